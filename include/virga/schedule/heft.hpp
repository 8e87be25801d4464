// Heterogeneous Earliest Finish Time (Topcuoglu, Hariri and Wu, 2002).
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <virga/schedule/detail/planning/list_planner.hpp>
#include <virga/schedule/timetable.hpp>

namespace virga::scheduler {

/// Takes tasks by upward rank, the longest path of mean costs from their start to the workflow's end, and
/// gives each the gap in which it ends first. It knows each VM's speed when leased, but no later change.
struct Heft {
  /// If false, only the mapping is kept, as in DynamicCloudSim: a late task then holds up none but its
  /// children.
  bool keep_order = true;

  [[nodiscard]] Plan plan(const BasicView& view) const { return timetable(view).plan(keep_order); }

  [[nodiscard]] Timetable timetable(const BasicView& view) const {
    const detail::PlanningCosts costs(view);
    std::vector<double> rank(view.tasks().size());
    const auto order = view.topological_order();
    for (auto task = order.rbegin(); task != order.rend(); ++task) {
      const auto children = view.children(*task);
      double rest = 0;
      for (std::size_t i = 0; i < children.size(); ++i)
        rest = std::max(rest, costs.mean_edge(children[i], view.child_data(*task)[i]) + rank[children[i]]);
      rank[*task] = rest + costs.mean([&](std::size_t of_class) { return costs.duration(*task, of_class); });
    }
    return detail::ListPlanner(costs).place_all(rank, [](TaskId, std::size_t) { return 0.0; });
  }
};

}  // namespace virga::scheduler
