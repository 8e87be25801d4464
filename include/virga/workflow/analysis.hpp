// What follows from a workflow alone: totals, levels, ranks and the critical path.
#pragma once

#include <cstddef>
#include <vector>

#include <virga/workflow/detail/flatten.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga {

/// The size, the levels and the critical path of a workflow, as `analyse` finds them without simulating.
/// Vectors are indexed by task. A task without a runtime counts as 0 s. Release times play no part.
struct Analysis {
  /// Without the joins, which also have no level of their own and no place on the path.
  std::size_t tasks = 0;
  std::size_t edges = 0;                  ///< Those declared, and not those that only a file implies.
  std::size_t tasks_without_runtime = 0;  ///< They have no estimate either. Joins are not counted.
  Seconds total_runtime{};                ///< The time on one core of speed 1, without transfers.
  Bytes data_bytes{};                     ///< All that tasks read: the edges' data and what is staged in.
  Bytes edge_bytes{};                     ///< The part of `data_bytes` that comes from parents.
  std::vector<Bytes> input_bytes{};       ///< What the task states, or its files and edges if they are more.
  std::vector<Bytes> output_bytes{};      ///< What the task states, or else its files and outgoing edges.

  std::vector<TaskId> topological_order{};  ///< Parents come before their children.
  std::vector<std::size_t> level{};         ///< The most edges between a root and the task.
  std::vector<std::size_t> level_widths{};  ///< The number of tasks on each level.

  std::vector<Seconds> upward_rank{};    ///< The longest path from the task's start to the end.
  std::vector<Seconds> downward_rank{};  ///< The longest path from the beginning to the task's start.
  Seconds critical_path{};               ///< The largest upward rank.
  std::vector<TaskId> critical_tasks{};  ///< From a root to an exit.
  std::size_t joins = 0;                 ///< The tasks with `Task::is_join`.
  std::size_t edges_without_data = 0;    ///< With neither a file nor bytes. Those of joins are not counted.
};

namespace detail {
VIRGA_DECL Analysis analyse(const FlatWorkflow& flat, BytesPerSecond bandwidth);
}  // namespace detail

/// Paths count each edge's data at `bandwidth`, so by default only runtimes. A cycle is an `InputError`.
template <TaskCandidate T>
Analysis analyse(const Workflow<T>& flow, BytesPerSecond bandwidth = BytesPerSecond::unlimited()) {
  return detail::analyse(detail::flatten(flow), bandwidth);
}

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/workflow/detail/analysis.ipp>
#endif
