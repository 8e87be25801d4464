// PEFT's table of optimistic costs.
#pragma once

#include <algorithm>

#include <virga/schedule/detail/planning/gap_filler.hpp>
#include <virga/schedule/peft.hpp>

namespace virga::scheduler {

VIRGA_DECL Timetable Peft::timetable(const BasicView& view) const {
  const detail::CostTable costs(view);
  const std::size_t classes = costs.classes().size();
  std::vector<double> optimistic(view.tasks().size() * classes);
  const auto row = [&](TaskId task) { return &optimistic[task * classes]; };
  std::vector<double> rank(view.tasks().size());
  std::vector<double> from_start(classes);  // The task's own time and its optimistic cost.

  // Children come first, so a task's row is complete when it is passed on to its parents.
  const auto order = view.topological_order();
  for (auto task = order.rbegin(); task != order.rend(); ++task) {
    const double* const own = row(*task);
    for (std::size_t i = 0; i < classes; ++i) from_start[i] = costs.duration(*task, i) + own[i];
    rank[*task] =
        costs.mean([&](std::size_t i) { return from_start[i] < detail::infinity ? own[i] : from_start[i]; });
    const double best = *std::min_element(from_start.begin(), from_start.end());
    const auto parents = view.parents(*task);
    for (std::size_t edge = 0; edge < parents.size(); ++edge) {
      const double moved = costs.mean_edge(*task, view.parent_data(*task)[edge]) + best;
      double* const of_parent = row(parents[edge]);
      for (std::size_t i = 0; i < classes; ++i)
        of_parent[i] = std::max(of_parent[i], std::min(costs.local_edge() + from_start[i], moved));
    }
  }
  return detail::GapFiller(costs).place_all(rank, [&](TaskId task, std::size_t i) { return row(task)[i]; });
}

}  // namespace virga::scheduler
