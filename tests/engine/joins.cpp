// Joins, against the same workflow with an edge from each task before one to each task after it.
#include <virga/schedule.hpp>
#include <virga/study/deciding_path.hpp>
#include <virga/workflow/analysis.hpp>

#include "engine/cases.hpp"
#include "support/joined.hpp"

namespace test::joins {

using namespace virga;

TEST_CASE("A join takes no slot, no time and no overhead") {
  Workflow flow;
  const TaskId join = flow.add({.is_join = true});
  for (const Seconds time : {10s, 30s}) flow.connect(flow.add({.runtime = time}), join);
  for (const Seconds time : {5s, 7s}) flow.connect(join, flow.add({.runtime = time}));
  Cloud cloud(2);
  cloud.overheads = {.task_latency = 2s, .ready_delay = 1s};
  const Schedule schedule = Simulation(flow, cloud).schedule();
  CHECK(schedule.outcome.makespan == (2s + 30s) + 1s + (2s + 7s));
  CHECK(schedule.attempts.size() == 4);
  CHECK(schedule.scene.task_count() == 4);
  CHECK(deciding_path(schedule).tasks == std::vector{TaskId(2), TaskId(4)});
  CHECK(deciding_path(schedule).time[Activity::overhead] == 5s);
  const Analysis analysis = analyse(flow);
  CHECK(std::tuple(analysis.tasks, analysis.joins, analysis.tasks_without_runtime) == std::tuple(4U, 1U, 0U));
  CHECK(analysis.level_widths == std::vector<std::size_t>{2, 2});
  CHECK(analysis.critical_tasks == std::vector{TaskId(2), TaskId(4)});
}

TEST_CASE("Under every scheduler, a join holds tasks back as edges would") {
  const std::vector<scheduler::Any> schedulers{
      scheduler::Greedy(),       scheduler::Backfill(),      scheduler::RoundRobin(), scheduler::Heft(),
      scheduler::Peft(),         scheduler::MinMin(),        scheduler::MaxMin(),     scheduler::DataAware(),
      scheduler::Late(),         scheduler::RandomCloning(), scheduler::Asap(),       scheduler::Afap(),
      scheduler::VmPerSequence()};
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    CAPTURE(seed);
    const auto [joined, expanded] = joined_and_expanded(seed);
    Cloud cloud(3, Vm{.cores = 2});
    cloud.network.data = seed % 2 == 0 ? DataModel::direct : DataModel::incoming;
    CHECK(makespan(Simulation(joined, cloud)) == makespan(Simulation(expanded, cloud)));
    for (const scheduler::Any& policy : schedulers) {
      std::vector<Seconds> ends(expanded.size(), forever);
      for (const AttemptRecord& attempt : Simulation(joined, cloud).scheduler(policy).schedule().attempts) {
        for (const TaskId parent : expanded.parents(attempt.task)) REQUIRE(ends[parent] <= attempt.start);
        if (attempt.status == AttemptStatus::finished) ends[attempt.task] = attempt.end;
      }
      CHECK(std::ranges::max(ends) < forever);
    }
  }
}

TEST_CASE("A join that would have to run is refused") {
  for (const Task& join : {Task{.runtime = 1s}, Task{.cores = 2}, Task{.input_bytes = 1_kB}}) {
    Workflow flow;
    flow[flow.add(join)].is_join = true;
    CHECK_THROWS_WITH(analyse(flow), says("is a join, which can have no time"));
  }
  Workflow flow;
  flow.chain(flow.add({.name = "a", .is_join = true}), flow.add({.name = "b", .is_join = true}));
  CHECK_THROWS_WITH(analyse(flow), says("so is its parent"));
}

}  // namespace test::joins
