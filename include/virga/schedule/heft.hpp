// Heterogeneous Earliest Finish Time (Topcuoglu, Hariri and Wu, 2002).
#pragma once

#include <virga/schedule/list_planner.hpp>

namespace virga::scheduler {

/// Heterogeneous Earliest Finish Time. It takes tasks by upward rank, the longest path of mean costs from
/// their start to the workflow's end, and gives each the gap in which it ends first. It knows each VM's speed
/// when leased, but no later change.
struct Heft {
  /// Whether each VM starts its tasks in the planned order. If false, only the mapping is kept, as in
  /// DynamicCloudSim: a late task then holds up none but its children.
  bool keep_order = true;

  /// The VM of each task, and with `keep_order` their order.
  [[nodiscard]] Plan plan(const BasicView& view) const { return timetable(view).plan(keep_order); }
  /// Where and when it expects each task to run.
  [[nodiscard]] Timetable timetable(const BasicView& view) const {
    const PlanningCosts costs(view);
    return ListPlanner(costs).place(costs.upward_ranks());
  }
};

}  // namespace virga::scheduler
