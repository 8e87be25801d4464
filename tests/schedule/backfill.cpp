// The queue in which small tasks pass a large one that finds no room.
#include <virga/schedule/backfill.hpp>

#include "engine/cases.hpp"

namespace test::backfill {

using namespace virga;

TEST_CASE("Backfilling starts the oldest task that fits") {
  Workflow flow;
  flow.add({.runtime = 10s, .memory = 3_GB});
  flow.add({.runtime = 10s, .memory = 2_GB});
  flow.add({.runtime = 20s, .memory = 1_GB});
  const Simulation simulation(flow, Cloud(1, Vm{.cores = 4, .memory = 4_GB}));
  CHECK(makespan(simulation) == 10 + 20);
  CHECK(makespan(simulation.scheduler(scheduler::Backfill())) == 20);
}

/// Tries every waiting task in turn.
struct PlainBackfill {
  std::vector<TaskId> waiting;

  void on_ready(TaskId task, BasicView&) { waiting.push_back(task); }
  void decide(BasicView& view) {
    for (const TaskId task : std::exchange(waiting, {})) {
      const auto vm = view.first_free(task);
      vm ? view.start(task, *vm) : waiting.push_back(task);
    }
  }
};

TEST_CASE("A queue for each shape starts the same tasks as one list of them all") {
  Rng rng(1);
  for (int round = 0; round < 100; ++round) {
    Workflow flow = random_workflow(rng, 3, rng.chance(0.5));
    for (const TaskId task : flow.ids()) flow[task].memory = 1_GB * static_cast<double>(1 + rng.below(3));
    const Simulation simulation(flow, random_cloud(rng));
    REQUIRE(same_bits(simulation.scheduler(scheduler::Backfill()).run(),
                      simulation.scheduler(PlainBackfill()).run()));
  }
}

TEST_CASE("With tasks of one shape, backfilling is the greedy queue") {
  Rng rng(1);
  for (int round = 0; round < 50; ++round) {
    Workflow flow = generate::layered({.tasks = 40, .layers = 1 + rng.below(8), .seed = rng()});
    const Simulation simulation(flow, Cloud(1 + rng.below(4), Vm{.cores = 2}));
    CHECK(makespan(simulation.scheduler(scheduler::Backfill())) == makespan(simulation));
    CHECK(makespan(simulation.scheduler(PlainBackfill())) == makespan(simulation));
  }
}

}  // namespace test::backfill
