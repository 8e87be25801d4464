// A queue that takes tasks to their data.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/schedule/detail/in_order.hpp>
#include <virga/schedule/view.hpp>

namespace virga::scheduler {

/// First in, first out, each task onto the free VM that already holds most of its input. Only the `direct`
/// data model leaves files on VMs; in the others this is the greedy queue.
class DataAware {
 public:
  /// Sizes its tally of bytes for the cloud's VMs.
  void on_begin(BasicView& view) { held_.assign(view.vms().size(), Bytes()); }
  /// Puts the task at the back of the queue.
  void on_ready(TaskId task, BasicView&) { ready_.push(task); }

  /// Starts tasks from the front of the queue until one finds no room.
  void decide(BasicView& view) {
    detail::start_in_order(ready_, view, [&](TaskId task, VmId any) {
      view.start(task, best_holder(task, view).value_or(any));
    });
  }

 private:
  std::optional<VmId> best_holder(TaskId task, const BasicView& view) {
    const auto inputs = view.held_inputs(task);
    for (const HeldInput& input : inputs) held_[input.vm] += input.bytes;
    std::optional<VmId> best;
    Bytes most;
    for (const HeldInput& input : inputs) {
      const Bytes bytes = std::exchange(held_[input.vm], Bytes());
      const bool is_better = bytes > most || (best && bytes == most && input.vm < *best);
      if (!is_better || !view.can_start(task, input.vm)) continue;
      best = input.vm;
      most = bytes;
    }
    return best;
  }

  detail::Fifo<TaskId> ready_;
  std::vector<Bytes> held_;  ///< By VM. All zero between two tasks.
};

}  // namespace virga::scheduler
