// Shared storage, shared VMs and caps on tasks in flight.
#include <map>

#include <virga/noise/failures.hpp>
#include <virga/schedule.hpp>

#include "engine/cases.hpp"
#include "support/invariants.hpp"

namespace test::contention {

using namespace virga;

const BytesPerSecond ten_a_second = 10_MB / 1s;

Cloud<> with_storage(std::size_t vms, double growth = 0) {
  Cloud cloud(vms, Vm{.cores = 64});
  cloud.contention = {.io_bandwidth = ten_a_second, .io_growth = growth};
  return cloud;
}

std::vector<double> ends(const BasicSimulation& simulation) {
  std::vector<double> times(simulation.scene().tasks().size());
  for (const AttemptRecord& attempt : simulation.schedule().attempts)
    times[attempt.task] = attempt.end.count();
  return times;
}

TEST_CASE("Like tasks on shared storage take their own time and the crowd's bytes") {
  for (const std::size_t tasks : {1U, 3U, 19U}) {
    Workflow flow;
    for (std::size_t i = 0; i < tasks; ++i) flow.add({.runtime = 50s, .io_bytes = 100_MB});
    const double crowd = 10.0 * static_cast<double>(tasks);
    CHECK(makespan(Simulation(flow, with_storage(4))) == near(50 + crowd));
    CHECK(makespan(Simulation(flow, with_storage(4, 0.5))) == near(50 + crowd / 2));
    CHECK(makespan(Simulation(flow, with_storage(4)).noise([](Rng&) { return 2.0; })) ==
          near(100 + 2 * crowd));
    CHECK(Simulation(flow, with_storage(4)).schedule().attempts.front().shared_io.count() == near(crowd));
  }
}

TEST_CASE("In a queue for storage, a task has its share only while its bytes move") {
  Workflow flow;
  flow.add({.runtime = 10s, .io_bytes = 100_MB});
  flow.add({.runtime = 0s, .io_bytes = 300_MB});
  Cloud cloud = with_storage(1);
  cloud.contention.io_queue = true;
  // The storage is never idle, so all 400 MB are through after 40 s.
  CHECK(ends(Simulation(flow, cloud)) == std::vector<double>{20 + 10, 40});
}

TEST_CASE("A task has its share of the storage until it ends, and one without bytes has none") {
  Workflow flow;
  flow.add({.runtime = 10s, .io_bytes = 100_MB});
  flow.add({.runtime = 0s, .io_bytes = 300_MB});
  flow.add({.runtime = 99s});
  // The second has moved 150 MB at half the rate when the first ends, and moves the rest alone.
  const std::vector<double> times = ends(Simulation(flow, with_storage(1)));
  CHECK(times[0] == near(20 + 10));
  CHECK(times[1] == near(30 + 15));
  CHECK(times[2] == 99);
}

/// Tasks that start at their release times, in steps of a hundredth of a second.
std::vector<double> ends_by_ticks(const Workflow<>& flow) {
  constexpr double tick = 0.01;
  std::vector<Task> left = flow.tasks();
  std::vector<double> times(left.size(), detail::infinity);
  for (int step = 0; std::ranges::count(times, detail::infinity) > 0; ++step) {
    std::vector<std::size_t> running;
    for (std::size_t i = 0; i < left.size(); ++i) {
      if (left[i].release.count() <= step * tick && times[i] == detail::infinity) running.push_back(i);
    }
    for (const std::size_t i : running) {
      if (left[i].io_bytes > Bytes()) {
        left[i].io_bytes -= ten_a_second * Seconds(tick) / static_cast<double>(running.size());
      } else {
        *left[i].runtime -= Seconds(tick);
        if (*left[i].runtime <= 0s) times[i] = (step + 1) * tick;
      }
    }
  }
  return times;
}

TEST_CASE("Shared storage agrees with a simulation in small steps") {
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    Rng rng(seed);
    Workflow flow;
    for (int i = 0; i < 8; ++i) {
      flow.add({.runtime = 1s * rng.uniform(1, 20),
                .io_bytes = 1_MB * rng.uniform(5, 60),
                .release = 1s * rng.uniform(0, 40)});
    }
    const std::vector<double> exact = ends(Simulation(flow, with_storage(1)));
    const std::vector<double> stepped = ends_by_ticks(flow);
    for (const TaskId task : flow.ids()) CHECK(std::abs(exact[task] - stepped[task]) < 0.2);
  }
}

TEST_CASE("A VM's tasks are slower the more of its cores are taken") {
  Cloud cloud(1, Vm{.cores = 3});
  cloud.contention.node_slowdown = 1;
  // Two of three cores are half the load. The longer task has done 10 s when the shorter ends.
  CHECK(ends(Simulation(bag({10, 30}), cloud)) == std::vector<double>{15, 15 + 20});
  CHECK(makespan(Simulation(bag({10, 10, 10}), cloud)) == 20);
  CHECK(makespan(Simulation(bag({10}), cloud)) == 10);
}

TEST_CASE("Caps hold tasks back, overall and by type") {
  Workflow flow;
  for (int i = 0; i < 6; ++i) flow.add({.type = "a", .runtime = 10s});
  for (int i = 0; i < 6; ++i) flow.add({.type = "b", .runtime = 1s});
  const auto with = [&](TaskCaps caps) {
    Cloud cloud(100);
    cloud.caps = std::move(caps);
    return makespan(Simulation(flow, cloud));
  };
  CHECK(with({}) == 10);
  CHECK(with({.overall = 3}) == 2 * 10 + 2 * 1);
  CHECK(with({.by_type = {{"a", 2}, {"absent", 1}}}) == 3 * 10);
  CHECK(with({.by_type = {{"b", 1}}}) == 10);
  // Tasks that wait for their type's cap leave the overall places to others.
  CHECK(with({.overall = 2, .by_type = {{"a", 1}}}) == 6 * 10);
}

/// A task is in flight from when it is first ready until it has finished.
std::size_t most_in_flight(const Schedule& schedule, const std::string& type = "") {
  std::map<TaskId, std::pair<Seconds, Seconds>> spans;
  for (const AttemptRecord& attempt : schedule.attempts) {
    if (!type.empty() && schedule.scene.type(attempt.task) != type) continue;
    auto& [from, to] = spans.try_emplace(attempt.task, attempt.ready, attempt.end).first->second;
    from = std::min(from, attempt.ready);
    to = std::max(to, attempt.end);
  }
  std::size_t most = 0;
  for (const auto& entry : spans) {
    const Seconds time = entry.second.first;
    const auto holds = [&](const auto& other) {
      return other.second.first <= time && time < other.second.second;
    };
    most = std::max(most, static_cast<std::size_t>(std::ranges::count_if(spans, holds)));
  }
  return most;
}

TEST_CASE("Every scheduler finishes under contention, caps and failures, and keeps the caps") {
  const std::vector<scheduler::Any> schedulers{
      scheduler::Greedy(),        scheduler::Backfill(), scheduler::RoundRobin(), scheduler::Heft(),
      scheduler::Peft(),          scheduler::MinMin(),   scheduler::DataAware(),  scheduler::Late(),
      scheduler::RandomCloning(), scheduler::Asap(),     scheduler::Afap(),       scheduler::VmPerSequence()};
  for (std::uint64_t seed = 1; seed <= 25; ++seed) {
    Rng rng(seed);
    Workflow flow = random_workflow(rng, 4, false);
    for (const TaskId task : flow.ids()) {
      flow[task].type = rng.chance(0.5) ? "a" : "b";
      flow[task].io_bytes = rng.chance(0.7) ? 1_MB * rng.uniform(0, 300) : Bytes();
    }
    Cloud cloud = random_cloud(rng);
    cloud.contention = {ten_a_second, rng.uniform(0, 1), rng.uniform(0, 0.5)};
    cloud.caps = {1 + rng.below(6), {{"a", 1 + rng.below(3)}}};
    const auto simulation = Simulation(flow, cloud).noise(noise::Failures{0.1, 0.5}).retries({.limit = 50});
    for (std::size_t policy = 0; policy < schedulers.size(); ++policy) {
      CAPTURE(seed, policy);
      const Schedule schedule = simulation.scheduler(schedulers[policy]).schedule({seed, 1});
      CHECK(!schedule.outcome.failed);
      CHECK(broken_invariant(schedule).empty());
      CHECK(most_in_flight(schedule) <= cloud.caps.overall);
      CHECK(most_in_flight(schedule, "a") <= cloud.caps.by_type["a"]);
      // A workspace that has run before must give the same.
      CHECK(same_bits(simulation.scheduler(schedulers[policy]).repeat({2, seed, 1}).outcomes[1],
                      schedule.outcome));
    }
  }
}

struct ByFleet {
  double vms = 0;
  void prepare_for(const WorkflowOnCloud& scene) { vms = static_cast<double>(scene.vms().size()); }
  double on_run(Rng&) const { return vms; }
};

TEST_CASE("A noise policy is told which fleet it runs on") {
  const auto simulation = Simulation(bag({10}), Cloud(2)).noise(ByFleet());
  CHECK(makespan(simulation) == 20);
  CHECK(makespan(simulation.cloud(Cloud(5))) == 50);
}

TEST_CASE("Contention that cannot be is refused") {
  for (const Contention& wrong :
       {Contention{.io_bandwidth = {}}, Contention{.io_growth = 2}, Contention{.node_slowdown = -1}}) {
    Cloud cloud(1);
    cloud.contention = wrong;
    CHECK_THROWS_WITH(Simulation(bag({1}), cloud), says("contention"));
  }
}

}  // namespace test::contention
