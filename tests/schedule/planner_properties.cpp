#include <virga/schedule/detail/planning/vm_timeline.hpp>
#include <virga/schedule/heft.hpp>
#include <virga/schedule/peft.hpp>
#include <virga/study/planned.hpp>
#include <virga/workflow/generators.hpp>

#include "random_problems.hpp"

namespace test::planner_properties {

using namespace random_problems;
using scheduler::Heft;
using scheduler::Peft;

struct Slot {
  TaskId task;
  VmId vm;
  Seconds start;
  Seconds end;
};

bool has_room(const Scene& scene, TaskId task, VmId vm, Seconds time, const std::vector<Slot>& on_vm) {
  int cores = scene.cores(task);
  Bytes memory = scene.memory(task);
  for (const Slot& other : on_vm) {
    if (time < other.start || time >= other.end) continue;
    cores += scene.cores(other.task);
    memory += scene.memory(other.task);
  }
  return cores <= scene.vm_type(vm).cores && memory <= scene.vm_type(vm).memory;
}

/// The earliest slot on a VM by brute force, with costs worked out from the data models' definitions.
Slot earliest_slot(const Workflow<>& flow, const Scene& scene, const Timetable& table,
                   const std::vector<Slot>& taken, TaskId task, VmId vm) {
  const Vm& type = scene.vm_type(vm);
  const DataModel data = scene.platform().network.data;
  Seconds length = *flow[task].runtime / type.speed;
  if (data != DataModel::direct) length += scene.input_bytes(task) / type.bandwidth;
  if (data == DataModel::storage) length += scene.output_bytes(task) / type.bandwidth;
  Seconds ready = flow[task].release;
  for (const TaskId parent : scene.parents(task)) {
    const BytesPerSecond link = std::min(type.bandwidth, scene.vm_type(table.vm[parent]).bandwidth);
    const bool moves = data == DataModel::direct && table.vm[parent] != vm;
    ready = std::max(ready, table.end[parent] + (moves ? flow.data(parent, task) / link : 0s));
  }
  std::vector<Slot> here;
  std::copy_if(taken.begin(), taken.end(), std::back_inserter(here),
               [&](const Slot& s) { return s.vm == vm; });
  Seconds best = forever;
  const auto try_start = [&](Seconds start) {
    if (start < ready || start >= best || !has_room(scene, task, vm, start, here)) return;
    for (const Slot& other : here) {
      if (other.start > start && other.start < start + length &&
          !has_room(scene, task, vm, other.start, here))
        return;
    }
    best = start;
  };
  try_start(ready);
  for (const Slot& other : here) try_start(other.end);
  return {task, vm, best, best + length};
}

TEST_CASE("Planners never overfill a VM nor miss a gap, and HEFT takes the earliest end of all") {
  std::size_t inserted = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Rng rng(seed);
    const Workflow flow = exact_workflow(rng, {.tasks = 50});
    const Simulation simulation(flow, exact_cloud(rng, data_models[seed % 3]));
    const bool is_heft = seed % 2 == 0;
    const Timetable table = is_heft ? planned(simulation, Heft{}) : planned(simulation, Peft{});
    REQUIRE(table.placed.size() == flow.size());
    std::vector<Slot> taken;
    for (const TaskId task : table.placed) {
      CAPTURE(seed, task.index());
      Slot best = earliest_slot(flow, simulation.scene(), table, taken, task, table.vm[task]);
      for (const VmId vm : simulation.scene().vms()) {
        const Slot slot = is_heft ? earliest_slot(flow, simulation.scene(), table, taken, task, vm) : best;
        if (std::pair(slot.end, slot.vm.index()) < std::pair(best.end, best.vm.index())) best = slot;
      }
      REQUIRE(table.vm[task].index() == best.vm.index());
      REQUIRE(table.start[task].count() == best.start.count());
      REQUIRE(table.end[task].count() == best.end.count());
      const auto is_later = [&](const Slot& other) { return other.vm == best.vm && other.start >= best.end; };
      if (std::any_of(taken.begin(), taken.end(), is_later)) ++inserted;
      taken.push_back(best);
    }
  }
  CHECK(inserted > 100);  // Or gaps would hardly have been tried.
}

TEST_CASE("Without noise the engine ends every task when its planner said, in each data model") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    Rng rng(seed);
    Workflow flow = exact_workflow(rng, {.empty_tasks = true});
    Cloud cloud = exact_cloud(rng, data_models[seed % 3]);
    if (rng.chance(0.5)) {
      cloud.overheads = {.startup = 2.3s, .task_latency = 0.7s, .input_cost = 0.1s, .ready_delay = 1.1s};
      cloud.network.storage_bandwidth = BytesPerSecond(3);
      for (auto& group : cloud.groups()) group.vm.boot = Seconds(rng.uniform(0, 2.3));
      for (const TaskId task : flow.ids()) {
        if (rng.chance(0.2)) flow.add_input(task, {"in " + flow.name(task), 5_B});
        if (rng.chance(0.2)) flow.add_output(task, {"out " + flow.name(task), 7_B});
        if (rng.chance(0.1)) flow[task].transfer = 1.9s;
      }
    }
    const Simulation simulation(flow, cloud);
    const bool is_heft = seed % 2 == 0;
    const Timetable table = is_heft ? planned(simulation, Heft{}) : planned(simulation, Peft{});
    const Schedule schedule = simulation.scheduler(is_heft ? scheduler::Any(Heft{}) : Peft{}).schedule();
    for (const AttemptRecord& attempt : schedule.attempts) {
      CAPTURE(seed, attempt.task.index());
      REQUIRE(attempt.vm.index() == table.vm[attempt.task].index());
      REQUIRE(attempt.end.count() == near(table.end[attempt.task].count()));
    }
    CHECK(schedule.outcome.makespan.count() == near(table.makespan().count()));
  }
}

TEST_CASE("A file that a VM has fetched before makes the run no longer than its plan") {
  Cloud cloud(4, Vm{.bandwidth = 10_Mbps});
  cloud.network.data = DataModel::direct;
  const Simulation simulation(generate::pegasus_montage(100), cloud);
  CHECK(simulation.scheduler(Heft{}).run().makespan <= planned(simulation, Heft{}).makespan() * (1 + 1e-9));
}

TEST_CASE("A VM's timeline agrees with a table of every second, through hundreds of gaps") {
  for (const detail::Demand capacity : {detail::Demand{1, 100}, detail::Demand{5, 100}}) {
    Rng rng(7);
    detail::VmTimeline timeline(capacity);
    std::vector<detail::Demand> used(10'000);
    for (int i = 0; i < 900; ++i) {
      const detail::Demand demand{1 + static_cast<int>(rng.below(capacity.cores == 1 ? 1 : 3)),
                                  whole(rng, 0, 70)};
      const std::size_t from = rng.below(2500);
      const std::size_t length = 1 + rng.below(8);
      std::size_t start = from;
      for (std::size_t second = from; second < start + length; ++second) {
        if (used[second].cores + demand.cores > capacity.cores || used[second].memory + demand.memory > 100)
          start = second + 1;
      }
      const double found = timeline.earliest(static_cast<double>(from), static_cast<double>(length), demand);
      REQUIRE(found == static_cast<double>(start));
      timeline.take(found, static_cast<double>(length), demand);
      for (std::size_t second = start; second < start + length; ++second)
        used[second] = {used[second].cores + demand.cores, used[second].memory + demand.memory};
    }
  }
}

TEST_CASE("A gap that a task fills exactly is found, though its length was rounded down") {
  const double start = 1e6;
  const double length = 0.1;
  REQUIRE((start + length) - start < length);
  detail::Gaps gaps;
  gaps.take(0, start);
  gaps.take(start + length, 2e6);
  CHECK(gaps.earliest(0, length) == start);
}

}  // namespace test::planner_properties
