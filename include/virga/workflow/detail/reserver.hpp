// Room in a workflow whose size is known in advance.
#pragma once

#include <cstddef>

#include <virga/workflow/workflow.hpp>

namespace virga::detail {

/// An array that grows is held twice while it moves, and leaves holes in the heap.
class Reserver {
 public:
  static void reserve_tasks(Workflow<>& flow, std::size_t count) {
    flow.tasks_.reserve(count);
    flow.names_.reserve(count);
  }
  static void reserve_edges(Dag& dag, std::size_t count) { dag.edges_.reserve(count); }
};

}  // namespace virga::detail
