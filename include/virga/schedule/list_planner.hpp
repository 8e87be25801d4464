// The planner behind HEFT, for ranks of your own.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include <virga/schedule/planning_costs.hpp>
#include <virga/schedule/timetable.hpp>

namespace virga {

/// Makes a timetable from ranks of your own. Of the tasks whose parents are placed, it takes the one of
/// highest rank, and gives it the gap in which it ends first. Ties go to the lower index. It respects cores,
/// memory and `runs_on`.
class ListPlanner {
 public:
  /// A time that is added to a task's end on a VM when VMs are compared. `forever` keeps the task off that
  /// VM.
  using Penalty = std::function<Seconds(TaskId, VmId)>;

  /// Plans with these costs, which must outlive it.
  explicit ListPlanner(const PlanningCosts& costs) : costs_(costs.table_) {}
  explicit ListPlanner(const PlanningCosts&&) = delete;

  /// Finds a VM and a time for every task. `ranks` has a number or a duration for each task; another count,
  /// or a NaN, is a `PolicyError`.
  template <class Rank>
  [[nodiscard]] Timetable place(const std::vector<Rank>& ranks, const Penalty& penalty = {}) const {
    std::vector<double> numbers(ranks.size());
    std::transform(ranks.begin(), ranks.end(), numbers.begin(), detail::bare<Rank>);
    return place_by(numbers, penalty);
  }

 private:
  [[nodiscard]] VIRGA_DECL Timetable place_by(const std::vector<double>& ranks, const Penalty& penalty) const;

  const detail::CostTable& costs_;
};

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/schedule/detail/planning/list_planner.ipp>
#endif
