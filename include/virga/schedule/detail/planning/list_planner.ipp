// Checks a user's ranks, and plans by them.
#pragma once

#include <cmath>

#include <virga/schedule/detail/planning/gap_filler.hpp>
#include <virga/schedule/list_planner.hpp>

namespace virga {

VIRGA_DECL Timetable ListPlanner::place_by(const std::vector<double>& ranks, const Penalty& penalty) const {
  const BasicView& view = costs_.view();
  if (ranks.size() != view.tasks().size())
    detail::fail<PolicyError>("the list planner got ", ranks.size(), " ranks for ", view.tasks().size(),
                              " tasks");
  for (const TaskId task : view.tasks()) {
    if (std::isnan(ranks[task]))
      detail::fail<PolicyError>("the rank of task '", view.name(task), "' is not a number");
  }
  if (!penalty) return detail::GapFiller(costs_).place_all(ranks, [](TaskId, std::size_t) { return 0.0; });
  const detail::CostTable by_vm(view, true);  // A penalty may tell any two VMs apart.
  return detail::GapFiller(by_vm).place_all(
      ranks, [&](TaskId task, std::size_t vm) { return penalty(task, VmId(vm)).count(); });
}

}  // namespace virga
