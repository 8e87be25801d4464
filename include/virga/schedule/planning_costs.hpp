// What tasks and edges cost in a plan, and the ranks that follow from that.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <virga/schedule/detail/planning/cost_table.hpp>
#include <virga/schedule/view.hpp>

namespace virga {

/// The times that a planner reckons with. They count what the engine counts, but for the exceptions that
/// docs/schedulers.md lists, such as shared links. The symbols are those of Topcuoglu, Hariri and Wu (2002).
class PlanningCosts {
 public:
  /// Takes the times from the view, which must outlive it.
  explicit PlanningCosts(const BasicView& view) : table_(view) {}

  /// w: how long the task holds its slot on this VM, with overheads and staging. `forever` if it does not
  /// fit.
  [[nodiscard]] Seconds duration(TaskId task, VmId vm) const { return Seconds(table_.duration_on(task, vm)); }
  /// The mean of `duration` over the VMs that the task fits.
  [[nodiscard]] Seconds mean_duration(TaskId task) const {
    return Seconds(table_.mean([&](std::size_t of_class) { return table_.duration(task, of_class); }));
  }

  /// From a parent's end until its child can start on the same VM.
  [[nodiscard]] Seconds local_edge() const { return Seconds(table_.local_edge()); }
  /// c: from a parent's end until its child can start on another VM, for an edge with this data, as a mean
  /// over all pairs of VMs.
  [[nodiscard]] Seconds mean_edge(TaskId child, Bytes data) const {
    return Seconds(table_.mean_edge(child, data));
  }

  /// By task: the longest path of mean costs from its start to the workflow's end.
  [[nodiscard]] std::vector<Seconds> upward_ranks() const {
    const BasicView& view = table_.view();
    std::vector<Seconds> rank(view.tasks().size());
    const auto order = view.topological_order();
    for (auto task = order.rbegin(); task != order.rend(); ++task) {
      const auto children = view.children(*task);
      Seconds rest{};
      for (std::size_t i = 0; i < children.size(); ++i)
        rest = std::max(rest, mean_edge(children[i], view.child_data(*task)[i]) + rank[children[i]]);
      rank[*task] = rest + mean_duration(*task);
    }
    return rank;
  }

  /// By task: the longest path of mean costs from the workflow's beginning to its start.
  [[nodiscard]] std::vector<Seconds> downward_ranks() const {
    const BasicView& view = table_.view();
    std::vector<Seconds> rank(view.tasks().size());
    for (const TaskId task : view.topological_order()) {
      const Seconds end = rank[task] + mean_duration(task);
      const auto children = view.children(task);
      for (std::size_t i = 0; i < children.size(); ++i)
        rank[children[i]] =
            std::max(rank[children[i]], end + mean_edge(children[i], view.child_data(task)[i]));
    }
    return rank;
  }

 private:
  friend class ListPlanner;

  detail::CostTable table_;
};

}  // namespace virga
