#include <virga/noise.hpp>
#include <virga/schedule.hpp>

#include "engine/cases.hpp"

namespace test::fast_paths {

using namespace virga;
using Path = detail::Workspace::Path;

/// Compares the fast path, under every choice of instructions that this processor has, with the event loop,
/// which then also asks the scheduler at every instant and counts all credits.
Path require_same_as_event_loop(const BasicSimulation& simulation, std::uint64_t seed) {
  const RepeatOptions options{.runs = 11, .seed = seed, .threads = 1};
  detail::Setup setup = *simulation.setup();
  setup.fast_paths = false;
  setup.instructions = detail::Instructions::baseline;
  const Result plain = BasicSimulation(setup).repeat(options);
  setup.fast_paths = true;
  for (int choice = 0; choice <= static_cast<int>(detail::best_instructions()); ++choice) {
    setup.instructions = static_cast<detail::Instructions>(choice);
    const Result fast = BasicSimulation(setup).repeat(options);
    for (std::size_t run = 0; run < options.runs; ++run) {
      CAPTURE(seed, choice, run, fast.outcomes[run].makespan.count(), plain.outcomes[run].makespan.count());
      REQUIRE(same_bits(fast.outcomes[run], plain.outcomes[run]));
    }
  }
  return detail::Workspace(simulation.setup()).path();
}

Cloud<> plain_cloud(Rng& rng, bool queues) {
  Cloud cloud(1 + rng.below(5),
              Vm{.cores = 1 + static_cast<int>(rng.below(3)), .bandwidth = 100_Mbps, .price_per_hour = 1});
  if (rng.chance(0.3)) cloud.groups()[0].vm.credits = Credits{6, 10, {.launch = rng.uniform(0, 20)}, 2min};
  if (rng.chance(0.3)) cloud.add(2, Vm{.speed = 2});
  if (rng.chance(0.4)) cloud.overheads = {.startup = 2s, .task_latency = 1s, .input_cost = 500ms};
  if (queues && rng.chance(0.3)) cloud.overheads.dispatch_gap = 1s;
  if (queues && rng.chance(0.2)) cloud.overheads.staging_bandwidth = 80_Mbps;
  if (queues && rng.chance(0.2)) cloud.overheads.poll_period = 3s;
  if (queues && rng.chance(0.3)) cloud.overheads.ready_delay = rng.chance(0.8) ? 1s : Seconds(1e-15);
  return cloud;
}

Simulation<> with_batched_noise(Simulation<> simulation, Rng& rng) {
  if (rng.chance(0.3)) simulation = simulation.noise(noise::Noisiness{0.1, 0.6, 0.2, 0.1});
  if (rng.chance(0.3)) simulation = simulation.noise(noise::Uniform{0.3, 0.2});
  if (rng.chance(0.3))
    simulation = simulation.noise(noise::Layered{.run = 0.1, .task = 0.2, .transfer = 0.1});
  if (rng.chance(0.3)) simulation = simulation.noise(noise::OnOverheads{noise::LogNormal(0.3)});
  return simulation;
}

TEST_CASE("The greedy path gives the event loop's bits") {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    Rng rng(seed);
    const auto flow = random_workflow(rng, 1, rng.chance(0.5));
    auto simulation = with_batched_noise(Simulation(flow, plain_cloud(rng, true)), rng);
    if (rng.chance(0.2)) simulation = simulation.noise(noise::Layered{.vm = 0.2});
    if (rng.chance(0.2)) simulation = simulation.noise(noise::Samples({0, 1, 2}));
    if (rng.chance(0.2)) simulation = simulation.scheduler(scheduler::Backfill());
    REQUIRE(require_same_as_event_loop(simulation, seed) >= Path::greedy);
  }
}

TEST_CASE("A hook without state is drawn ahead, until it asks where or when its task runs") {
  const auto anywhere = [](const BasicAttempt&, Rng& rng) { return rng.uniform(0.5, 2); };
  const auto rarely_by_vm = [](const BasicAttempt& attempt, Rng& rng) {
    return rng.chance(0.01) ? 1.0 + static_cast<double>(attempt.vm_id()) : 1;
  };
  const auto by_the_clock = [](const BasicAttempt& attempt, Rng&) {
    if (attempt.now() == 0s && !attempt.scene().parents(attempt.task_id()).empty())
      throw std::logic_error("too early");
    return 1 + attempt.now() / 1h;
  };
  const auto on_one_resource = [](Rng& rng) { return Slowdown(1, rng.chance(0.01) ? 50 : 1, 1); };
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Rng rng(seed);
    Workflow flow = random_workflow(rng, 1, false);
    for (const TaskId task : flow.ids()) flow[task].io_bytes = 10_MB;
    const Simulation base(flow, Cloud(rng.chance(0.5) ? 3 : 40, Vm{.io_bandwidth = 8_Mbps}));
    for (const Simulation<>& simulation : {base, base.scheduler(scheduler::Heft())}) {
      const Path batched = detail::Workspace(simulation.noise(noise::Uniform{0.1}).setup()).path();
      REQUIRE(require_same_as_event_loop(simulation.noise(anywhere), seed) == batched);
      require_same_as_event_loop(simulation.noise(noise::Uniform{0.1}, rarely_by_vm), seed);
      require_same_as_event_loop(simulation.noise(by_the_clock), seed);
      require_same_as_event_loop(simulation.noise(on_one_resource), seed);
    }
  }
}

/// With joins, release times, three types, few shapes, and bytes for shared storage.
Workflow<> random_pipeline(Rng& rng) {
  const bool ties = rng.chance(0.5);
  const Workflow plain = random_workflow(rng, 4, ties);
  Workflow flow = plain;
  for (const TaskId id : flow.ids()) {
    Task& task = flow[id];
    task.type = std::string(1, static_cast<char>('a' + rng.below(3)));
    if (rng.chance(0.7)) task.memory = 1_GB * static_cast<double>(rng.below(3));
    if (rng.chance(0.6))
      task.io_bytes = 10_MB * (ties ? static_cast<double>(rng.below(3)) : rng.uniform(0, 50));
    if (rng.chance(0.05)) task.release = 5s;
  }
  for (std::size_t joins = plain.size() > 2 ? rng.below(4) : 0; joins > 0; --joins) {
    const TaskId join = flow.add({.type = "a", .is_join = true});
    const std::size_t split = 1 + rng.below(plain.size() - 1);
    for (int edge = 0; edge < 2; ++edge)
      flow.chain(TaskId(rng.below(split)), join, TaskId(split + rng.below(plain.size() - split)));
  }
  flow.add({.type = "b", .runtime = 1s, .cores = 2});
  return flow;
}

Cloud<> pipeline_cloud(Rng& rng) {
  Cloud cloud = plain_cloud(rng, true);
  cloud.add(1 + rng.below(3), Vm{.cores = 4 + static_cast<int>(rng.below(4)),
                                 .memory = 4_GB,
                                 .threads_per_core = rng.chance(0.3) ? 2 : 1});
  if (rng.chance(0.6)) cloud.contention = {.io_bandwidth = 80_Mbps, .io_queue = rng.chance(0.3)};
  if (rng.chance(0.4)) cloud.contention.node_slowdown = 0.5;
  if (rng.chance(0.4)) cloud.caps.overall = 1 + rng.below(6);
  if (rng.chance(0.3)) cloud.caps.by_type["b"] = 1 + rng.below(2);
  return cloud;
}

TEST_CASE("The packing path gives the event loop's bits") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Rng rng(seed);
    const Workflow flow = random_pipeline(rng);
    auto simulation = with_batched_noise(Simulation(flow, pipeline_cloud(rng)), rng);
    if (rng.chance(0.6)) simulation = simulation.scheduler(scheduler::Backfill());
    if (rng.chance(0.3))
      simulation = simulation.noise(noise::Instability{.changes_per_hour = 60, .failures = 0.05});
    if (rng.chance(0.3)) simulation = simulation.noise(noise::Failures{0.2, 0.5});
    if (rng.chance(0.2))
      simulation = simulation.noise(noise::for_types({"b"}, noise::Layered{0.1, 0.1, 0.1}));
    simulation = simulation.retries({.limit = 2 + rng.below(5), .delay = rng.chance(0.3) ? 2s : 0s});
    REQUIRE(require_same_as_event_loop(simulation, seed) == Path::packing);
  }
}

TEST_CASE("Skipping quiet instants and credits leaves the event loop's bits as they are") {
  const std::array<scheduler::Any, 6> schedulers{scheduler::Greedy(), scheduler::Backfill(),
                                                 scheduler::Late(),   scheduler::MinMin(),
                                                 scheduler::MaxMin(), scheduler::Heft()};
  std::size_t throttled = 0;
  for (std::uint64_t seed = 0; seed < 180; ++seed) {
    Rng rng(seed);
    const Workflow flow = random_workflow(rng, 2, rng.chance(0.3));
    Cloud cloud = random_cloud(rng);
    cloud.add(2, Vm{.cores = 2,
                    .bandwidth = 80_Mbps,
                    .boot = 1s,
                    .credits = Credits{6, 10, {.launch = rng.uniform(0, 12)}, 2min}});
    auto simulation =
        with_batched_noise(Simulation(flow, cloud), rng).scheduler(schedulers[seed % schedulers.size()]);
    if (rng.chance(0.3))
      simulation = simulation.noise(noise::Instability{.changes_per_hour = 60}, noise::Crashes{2});
    REQUIRE(require_same_as_event_loop(simulation, seed) == Path::event_loop);
    if (simulation.run().throttled > 0s) ++throttled;
  }
  CHECK((throttled > 10 && throttled < 170));
}

TEST_CASE("Of a task and its copy that end together, the same one wins whether or not credits are counted") {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    Rng rng(seed);
    const double per_hour = seed % 2 == 0 ? 6 : 120;  // The second can never run out.
    const Vm burstable{.cores = 2, .credits = Credits{per_hour, 10, {.launch = 20}, 2min}};
    Cloud cloud(2 + rng.below(3), burstable);
    cloud.add(2, Vm{.speed = 2});
    cloud.overheads = {.task_latency = 1s};
    const Simulation simulation =
        Simulation(random_workflow(rng, 1, true), cloud)
            .scheduler(scheduler::Late({.copy_share = 1, .slow_tasks = 1, .slow_vms = 0}));
    REQUIRE(same_bits(simulation.run(), simulation.schedule().outcome));
  }
}

TEST_CASE("A user's scheduler or autoscaler sees a run once, even if credits run out in it") {
  struct Finishes {
    std::size_t* count;
    static void on_ready(TaskId task, BasicView& view) { view.queue(task, VmId(0)); }
    void on_finish(TaskId, VmId, BasicView&) const { ++*count; }
  };
  struct Leases {
    std::size_t* count;
    Seconds interval = 24h;
    void on_check(BasicView& view) const {
      ++*count;
      view.lease(VmId(0));
    }
  };
  const Simulation simulation(generate::chain(10, 60s),
                              Cloud(1, Vm{.credits = Credits{6, 10, {.launch = 5}, 2min}}));
  std::size_t finishes = 0;
  std::size_t checks = 0;
  CHECK(simulation.scheduler(Finishes{&finishes}).run().throttled > 0s);
  CHECK(simulation.autoscaler(Leases{&checks}).run().throttled > 0s);
  CHECK(finishes == 10);
  CHECK(checks == 1);
}

TEST_CASE("A planner that also has a hook is told of every run") {
  struct Listening : scheduler::Heft {
    std::size_t* finishes = nullptr;
    void on_finish(TaskId, VmId, BasicView&) const { ++*finishes; }
  };
  std::size_t finishes = 0;
  const auto simulation = Simulation(generate::chain(3, 1s), Cloud(2)).scheduler(Listening{{}, &finishes});
  CHECK(simulation.noise([](Rng&) { return 2.0; }).repeat({.runs = 9, .threads = 1}).makespan.max() == 6s);
  CHECK(finishes == 27);
}

TEST_CASE("A scheduler that derives from a shipped one is still asked at every instant") {
  struct Counting : scheduler::Greedy {
    std::size_t* calls = nullptr;
    void decide(BasicView& view) {
      ++*calls;
      Greedy::decide(view);
    }
  };
  Workflow flow;
  flow.add({.runtime = 10s, .input_bytes = 1_MB});
  Cloud cloud(1, Vm{.bandwidth = 8_Mbps});
  cloud.network.data = DataModel::storage;
  std::size_t calls = 0;
  Simulation(flow, cloud).scheduler(Counting{{}, &calls}).run();
  CHECK(calls == 2);  // At the start, and when the input has arrived.
}

TEST_CASE("The vector path gives the event loop's bits") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Rng rng(seed);
    const auto flow = random_workflow(rng, 1, rng.chance(0.5));
    const bool planned = rng.chance(0.7);
    auto simulation =
        with_batched_noise(Simulation(flow, planned ? plain_cloud(rng, false) : Cloud<>::unlimited()), rng);
    if (planned) {
      Given planner;
      for (const TaskId task : simulation.scene().topological_order()) {
        planner.given.order.push_back(task);
        planner.given.vm.emplace_back(rng.below(simulation.scene().vms().size()));
      }
      simulation = simulation.scheduler(planner);
    }
    REQUIRE(require_same_as_event_loop(simulation, seed) == Path::lanes);
  }
}

TEST_CASE("A time that overflows is an error on every path") {
  const auto flow = generate::chain(4, Seconds(1e308));
  for (const auto& cloud : {Cloud(1), Cloud<>::unlimited(), Cloud(1).add(1, Vm{.speed = 0.5})}) {
    const Simulation simulation(flow, cloud);
    for (const auto& noisy : {simulation, simulation.noise(noise::Failures{0})})
      CHECK_THROWS_WITH(noisy.repeat({.runs = 9, .threads = 1}), says("too long") && says("step"));
  }
}

TEST_CASE("A time that is not a number ends every path as it ends the event loop") {
  Workflow flow = generate::fork_join(3, Seconds(1e308));
  const Simulation base = Simulation(flow, Cloud(2, Vm{.speed = 0.1})).noise([](Rng&) { return 0.0; });
  const auto by_vm = [](const BasicAttempt& attempt, Rng&) {
    return 1 + static_cast<double>(attempt.vm_id());
  };
  for (const auto& simulation : {base, base.without_noise().noise(by_vm),
                                 base.noise(noise::Layered{.vm = 0.1}), base.noise(noise::Failures{0})})
    CHECK_THROWS_WITH(simulation.repeat({.runs = 9, .threads = 1}), says("too long"));
}

}  // namespace test::fast_paths
