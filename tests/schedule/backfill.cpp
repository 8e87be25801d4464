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

TEST_CASE("With tasks of one shape, backfilling is the greedy queue") {
  Rng rng(1);
  for (int round = 0; round < 50; ++round) {
    Workflow flow = generate::layered({.tasks = 40, .layers = 1 + rng.below(8), .seed = rng()});
    const Simulation simulation(flow, Cloud(1 + rng.below(4), Vm{.cores = 2}));
    CHECK(makespan(simulation.scheduler(scheduler::Backfill())) == makespan(simulation));
  }
}

}  // namespace test::backfill
