// The greedy queue, which is the default scheduler.
#pragma once

#include <virga/core/detail/containers.hpp>
#include <virga/schedule/quiet_instants.hpp>
#include <virga/schedule/view.hpp>

namespace virga::scheduler {

/// First in, first out: the task that has been ready longest takes the VM that has waited longest.
/// A task that finds no room holds up those behind it.
class Greedy {
 public:
  /// Puts the task at the back of the queue.
  void on_ready(TaskId task, BasicView&) { ready_.push(task); }

  /// Starts tasks from the front of the queue until one finds no room.
  void decide(BasicView& view) {
    while (!ready_.empty()) {
      const auto vm = view.first_free(ready_.front());
      if (!vm) return;
      view.start(ready_.pop(), *vm);
    }
  }

 private:
  detail::Fifo<TaskId> ready_;
};

}  // namespace virga::scheduler

template <>
inline constexpr bool virga::decides_only_on_changes<virga::scheduler::Greedy> = true;
