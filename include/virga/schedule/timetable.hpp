// A plan with the times that its planner expects.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <vector>

#include <virga/schedule/detail/keyed.hpp>
#include <virga/schedule/scheduler.hpp>

namespace virga {

/// Where and when a planner expects each task to run.
struct Timetable {
  std::vector<VmId> vm{};        ///< Where each task runs, by `TaskId`.
  std::vector<Seconds> start{};  ///< When each task takes its slot.
  std::vector<Seconds> end{};    ///< When each gives it back, after its overheads, transfers and computation.
  std::vector<TaskId> placed{};  ///< The order in which the planner took the tasks: parents before children.

  /// The latest `end`, or 0 if there are no tasks.
  [[nodiscard]] Seconds makespan() const {
    return end.empty() ? Seconds() : *std::max_element(end.begin(), end.end());
  }

  /// What the engine is to follow. With `keep_order`, each VM starts its tasks in the order of `start`;
  /// without, as they become ready.
  [[nodiscard]] Plan plan(bool keep_order = true) const {
    if (!keep_order) return {vm};
    std::vector<detail::Keyed> turns(placed.size());
    for (std::size_t turn = 0; turn < turns.size(); ++turn) turns[turn] = {start[placed[turn]].count(), turn};
    std::sort(turns.begin(), turns.end());
    Plan ordered{vm, placed};
    for (std::size_t turn = 0; turn < turns.size(); ++turn) ordered.order[turn] = placed[turns[turn].index];
    return ordered;
  }
};

/// A planner that can say when it expects each task to run.
template <class P, class AView = View<>>
concept TimedPlanner = Planner<P, AView> && requires(const P& planner, const AView& view) {
  { planner.timetable(view) } -> std::convertible_to<Timetable>;
};

}  // namespace virga
