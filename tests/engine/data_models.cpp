#include <fstream>
#include <map>

#include <nlohmann/json.hpp>
#include <virga/noise/failures.hpp>
#include <virga/schedule/round_robin.hpp>

#include <virga/engine/detail/loop/fair_share.hpp>

#include "engine/cases.hpp"

namespace test::moving_data {

using namespace virga;

/// VMs whose links move 1 MB a second.
Cloud<> slow_links(std::size_t vms, int cores, const Network& network) {
  Cloud cloud(vms, Vm{.cores = cores, .bandwidth = 8_Mbps});
  cloud.network = network;
  return cloud;
}

/// 2 MB are staged in, 3 MB passed on and 5 MB staged out. Each task computes for 10 s.
Workflow<> pipeline() {
  auto flow = bag({10, 10});
  flow.connect(TaskId(0), TaskId(1));
  flow.add_input(TaskId(0), {"in", 2_MB});
  flow.add_output(TaskId(0), {"middle", 3_MB});
  flow.add_input(TaskId(1), {"middle", 3_MB});
  flow.add_output(TaskId(1), {"out", 5_MB});
  return flow;
}

TEST_CASE("Each data model moves what it should") {
  const bool shared = GENERATE(false, true);
  const auto time = [&](DataModel model, const Given& planner,
                        BytesPerSecond storage = BytesPerSecond::unlimited()) {
    return makespan(Simulation(pipeline(), slow_links(2, 1, {model, shared, storage})).scheduler(planner));
  };
  CHECK(time(DataModel::incoming, on_vms({0, 0})) == near(20 + 2 + 3));
  CHECK(time(DataModel::direct, on_vms({0, 0})) == near(20 + 2 + 5));
  CHECK(time(DataModel::direct, on_vms({0, 1})) == near(20 + 2 + 3 + 5));
  CHECK(time(DataModel::direct, on_vms({0, 1}), 4_Mbps) == near(20 + 4 + 3 + 10));
  CHECK(time(DataModel::storage, on_vms({0, 0})) == near(20 + 2 + 3 + 3 + 5));
  CHECK(time(DataModel::storage, on_vms({0, 0}), 4_Mbps) == near(20 + 2 * 13));
}

TEST_CASE("Transfers appear in the schedule, and each is billed once") {
  auto cloud = slow_links(2, 1, {DataModel::direct});
  cloud.billing.price_per_gb_moved = 1000;
  const Schedule run = Simulation(pipeline(), cloud).scheduler(on_vms({0, 1})).schedule();
  REQUIRE(run.transfers.size() == 3);
  const TransferRecord& middle = run.transfers[1];
  CHECK((middle.from == VmId(0) && middle.to == VmId(1) && middle.task == TaskId(1)));
  CHECK((middle.bytes == 3_MB && middle.start == 12s && middle.end == 15s));
  CHECK((!run.transfers[0].from && !run.transfers[2].to));
  CHECK(run.outcome.bill.transfer == near(2 + 3 + 5));
}

TEST_CASE("In the direct model a file that has reached a VM is free there") {
  auto flow = bag({1, 1});
  flow.connect(TaskId(0), TaskId(1));
  for (const TaskId task : flow.ids()) flow.add_input(task, {"database", 9_MB});
  CHECK(makespan(Simulation(flow, slow_links(1, 1, {DataModel::direct}))) == near(9 + 2));
  CHECK(makespan(Simulation(flow, slow_links(1, 1, {DataModel::storage}))) == near(18 + 2));
}

/// Four tasks of 1 s that each read the same 9 MB, which a fifth has written.
Workflow<> fan_out() {
  auto flow = bag({1, 1, 1, 1, 1});
  flow.add_output(TaskId(0), {"index", 9_MB});
  for (std::size_t reader = 1; reader < 5; ++reader) {
    flow.connect(TaskId(0), TaskId(reader));
    flow.add_input(TaskId(reader), {"index", 9_MB});
  }
  return flow;
}

TEST_CASE("A file that is on its way to a VM is waited for, not sent again") {
  auto cloud = slow_links(1, 1, {DataModel::direct, GENERATE(false, true)});
  cloud.add(1, Vm{.cores = 4}).billing.price_per_gb_moved = 1000;
  const Simulation greedy(fan_out(), cloud);
  for (const BasicSimulation& simulation : {greedy, greedy.scheduler(on_vms({0, 1, 1, 1, 1}))}) {
    CHECK(makespan(simulation) == near(1 + 9 + 1));
    CHECK(simulation.run().bill.transfer == near(9));
  }
}

struct SecondVmCrashesOnce {
  int leases = 0;
  std::optional<Crash> on_crash(const Vm&, Rng&) {
    return ++leases == 2 ? std::optional(Crash{"crash", 4s, 2s}) : std::nullopt;
  }
};

TEST_CASE("What was on its way to a VM that is lost is neither waited for nor billed") {
  auto cloud = slow_links(2, 4, {DataModel::direct, GENERATE(false, true)});
  cloud.billing.price_per_gb_moved = 1000;
  const Outcome outcome =
      Simulation(fan_out(), cloud).scheduler(on_vms({0, 1, 1, 1, 1})).noise(SecondVmCrashesOnce{}).run();
  CHECK(outcome.makespan.count() == near(4 + 2 + 9 + 1));
  CHECK(outcome.bill.transfer == near(9));
}

TEST_CASE("The bill is for the transfers in the schedule, and no VM gets a file twice") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Rng rng(seed);
    auto cloud = rng.chance(0.2) ? Cloud(2) : random_cloud(rng);
    cloud.billing.price_per_gb_moved = 1e9;
    auto simulation = Simulation(generate::montage(4), cloud)
                          .noise(noise::Crashes{rng.uniform(0, 60), 5s}, noise::Failures{0.1, 1});
    if (rng.chance(0.5)) simulation = simulation.scheduler(scheduler::RoundRobin{});
    const Schedule run = simulation.schedule({seed, 0});
    Bytes moved;
    Bytes received;
    for (const TransferRecord& transfer : run.transfers) {
      if (transfer.completed) moved += transfer.bytes;
      if (transfer.completed && transfer.to) received += transfer.bytes;
    }
    REQUIRE(run.outcome.bill.transfer == near(moved.count()));
    Bytes all_files;
    for (const detail::Item& item : run.scene.data().flow->items) all_files += Bytes(item.bytes);
    if (cloud.network.data == DataModel::direct)
      REQUIRE(received <= all_files * static_cast<double>(run.leases.size()));
  }
}

TEST_CASE("Shared links give max-min fair rates") {
  auto flow = bag({0, 0, 0});
  flow[TaskId(0)].input_bytes = 1_MB;
  flow[TaskId(1)].input_bytes = 3_MB;
  flow[TaskId(2)].input_bytes = 6_MB;
  const auto ends = [&](const Network& network) {
    std::vector<double> times(3);
    for (const auto& attempt :
         Simulation(flow, slow_links(2, 2, network)).scheduler(on_vms({0, 0, 1})).schedule().attempts) {
      times[attempt.task] = std::round(attempt.end.count() * 1e6) / 1e6;
    }
    return times;
  };
  CHECK(ends({DataModel::storage, false, 14_Mbps}) == std::vector<double>{1, 3, 6});
  CHECK(ends({DataModel::incoming, true}) == std::vector<double>{2, 4, 6});
  // The third gets the 0.75 MB/s that the first VM leaves, then half of 1.75 until the second ends, then 1.
  CHECK(ends({DataModel::storage, true, 14_Mbps}) == std::vector<double>{2, 4.285714, 6.785714});
}

/// Progressive filling from scratch, over flows that are pairs of links.
std::vector<double> max_min_rates(std::vector<double> spare,
                                  const std::vector<std::array<std::uint32_t, 2>>& flows) {
  std::vector<double> rates(flows.size());
  for (std::vector<bool> fixed(flows.size()); std::count(fixed.begin(), fixed.end(), false) > 0;) {
    std::vector<double> users(spare.size());
    for (std::size_t i = 0; i < flows.size(); ++i) {
      for (const std::uint32_t link : flows[i]) users[link] += fixed[i] ? 0 : 1;
    }
    double step = detail::infinity;
    for (std::size_t link = 0; link < spare.size(); ++link)
      step = users[link] > 0 ? std::min(step, spare[link] / users[link]) : step;
    for (std::size_t link = 0; link < spare.size(); ++link) spare[link] -= step * users[link];
    for (std::size_t i = 0; i < flows.size(); ++i) {
      rates[i] += fixed[i] ? 0 : step;
      fixed[i] = spare[flows[i][0]] < 1e-9 || spare[flows[i][1]] < 1e-9;
    }
  }
  return rates;
}

TEST_CASE("Sharing only what a change touches gives the rates of sharing everything anew") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    Rng rng(seed);
    detail::FairShare links;
    std::vector<double> capacities(8);
    for (std::size_t link = 0; link < 8; ++link)
      links.set_capacity(link, capacities[link] = 1 << rng.below(5));
    std::vector<std::array<std::uint32_t, 2>> flows;
    std::vector<std::uint32_t> ids;
    std::vector<std::uint32_t> routes;
    std::vector<double> left;
    const auto forget = [&](std::uint32_t id) {
      const auto place = std::find(ids.begin(), ids.end(), id) - ids.begin();
      flows.erase(flows.begin() + place);
      ids.erase(ids.begin() + place);
    };
    for (double now = 0; left.size() < 60;) {
      if (flows.empty() || rng.chance(0.5)) {
        flows.push_back({detail::narrow(rng.below(4)), detail::narrow(4 + rng.below(4))});
        ids.push_back(detail::narrow(left.size()));
        routes.push_back(links.add(now, ids.back(), left.emplace_back(rng.uniform(1, 10)), flows.back()[0],
                                   flows.back()[1]));
      } else if (rng.chance(0.2)) {
        links.remove(now, ids.front(), routes[ids.front()]);
        forget(ids.front());
      }
      const double next = std::min(links.share(now), now + rng.uniform(0, 1));
      const auto rates = max_min_rates(capacities, flows);
      for (std::size_t i = 0; i < ids.size(); ++i) REQUIRE((left[ids[i]] -= rates[i] * (next - now)) > -1e-9);
      links.take_ended(now = next, [&](std::uint32_t id) {
        REQUIRE(left[id] < 1e-9);
        forget(id);
      });
    }
  }
}

TEST_CASE("Link sharing gives SimGrid's finish times", "[data]") {
  const auto reference = nlohmann::json::parse(std::ifstream(data("reference/max-min-flows.json")));
  REQUIRE(reference["scenarios"].size() == 6);
  for (const auto& scenario : reference["scenarios"]) {
    detail::FairShare links;
    std::map<std::string, std::uint32_t> index;
    for (const auto& [name, capacity] : scenario["links"].items()) {
      links.set_capacity(index.emplace(name, index.size()).first->second, capacity.get<double>());
    }
    const auto& flows = scenario["flows"];
    std::size_t ended = 0;
    for (double now = 0; now < detail::infinity;) {
      links.take_ended(now, [&](std::uint32_t flow) {
        CHECK(std::abs(now - flows[flow]["finish"].get<double>()) < 1e-6);
        ++ended;
      });
      double next_start = detail::infinity;
      for (std::uint32_t flow = 0; flow < flows.size(); ++flow) {
        const auto start = flows[flow]["start"].get<double>();
        const auto route = flows[flow]["links"].get<std::vector<std::string>>();
        REQUIRE(route.size() == 2);
        if (start == now)
          links.add(now, flow, flows[flow]["bytes"].get<double>(), index[route[0]], index[route[1]]);
        if (start > now) next_start = std::min(next_start, start);
      }
      now = std::min(links.share(now), next_start);
    }
    CHECK(ended == flows.size());
  }
}

}  // namespace test::moving_data
