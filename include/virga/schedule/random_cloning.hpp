// Speculation without progress reports (Bux and Leser, section 4.2.4).
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/schedule/detail/in_order.hpp>
#include <virga/schedule/view.hpp>

namespace virga::scheduler {

/// The greedy queue, but while no task waits, spare slots run copies of running tasks picked at random. An
/// attempt is copied at most once, and never onto its own VM.
class RandomCloning {
 public:
  /// Sizes its table of originals for the workflow's tasks.
  void on_begin(BasicView& view) { original_on_.assign(view.tasks().size(), detail::none); }
  /// Puts the task at the back of the queue.
  void on_ready(TaskId task, BasicView&) { ready_.push(task); }

  /// Starts waiting tasks in order. If none is left, it fills free slots with copies.
  void decide(BasicView& view) {
    const bool none_waits = detail::start_in_order(ready_, view, [&](TaskId task, VmId vm) {
      view.start(task, vm);
      if (original_on_[task] == detail::none) uncopied_.push_back(task);
      original_on_[task] = detail::narrow(vm);
    });
    while (none_waits && !uncopied_.empty() && view.any_core_free()) {
      const std::size_t pick = view.rng().below(uncopied_.size());
      const TaskId task = uncopied_[pick];
      if (view.state(task) == TaskState::running) {
        const auto vm = view.find_free(
            [&](VmId free) { return free != original_on_[task] && view.can_start(task, free); });
        if (!vm) return;  // The next event draws again.
        view.copy(task, *vm);
      }
      original_on_[task] = detail::none;
      uncopied_[pick] = uncopied_.back();
      uncopied_.pop_back();
    }
  }

 private:
  detail::Fifo<TaskId> ready_;
  std::vector<TaskId> uncopied_;            ///< One that has ended is dropped when it is drawn.
  std::vector<std::uint32_t> original_on_;  ///< By task: its VM while it is in `uncopied_`, else `none`.
};

}  // namespace virga::scheduler
