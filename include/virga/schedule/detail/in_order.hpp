// The greedy queue's rule, for schedulers that add to it.
#pragma once

#include <concepts>

#include <virga/core/detail/containers.hpp>
#include <virga/schedule/view.hpp>

namespace virga::detail {

/// Hands `start` each task in turn, with the first free VM that has room for it. Says whether none is left.
template <std::invocable<TaskId, VmId> Start>
bool start_in_order(Fifo<TaskId>& ready, const BasicView& view, Start start) {
  while (!ready.empty()) {
    const auto vm = view.first_free(ready.front());
    if (!vm) return false;
    start(ready.pop(), *vm);
  }
  return true;
}

}  // namespace virga::detail
