// A topological order from the graph alone. Flattening gives one too, but takes as much memory again.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/workflow/dag.hpp>

namespace virga::detail {

/// By the declared edges. The tasks on a cycle, and all that wait for them, are missing.
inline std::vector<TaskId> parents_first(const Dag& flow) {
  const EdgeLists& edges = flow.edge_lists();
  std::vector<std::uint32_t> parents_seen(flow.size());
  std::vector<TaskId> order;
  for (const TaskId task : flow.ids()) {
    if (edges.into(task).size == 0) order.push_back(task);
  }
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (const auto& edge : edges.out_of(order[i])) {
      if (++parents_seen[edge.child] == edges.into(edge.child).size) order.push_back(edge.child);
    }
  }
  return order;
}

}  // namespace virga::detail
