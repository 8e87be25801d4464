// HEFT's upward ranks.
#pragma once

#include <algorithm>

#include <virga/schedule/detail/planning/list_planner.hpp>
#include <virga/schedule/heft.hpp>

namespace virga::scheduler {

VIRGA_DECL Timetable Heft::timetable(const BasicView& view) const {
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

}  // namespace virga::scheduler
