// The queue that Nextflow, Snakemake and Kubernetes keep.
#pragma once

#include <optional>

#include <virga/schedule/detail/shape_queues.hpp>
#include <virga/schedule/quiet_instants.hpp>
#include <virga/schedule/view.hpp>

namespace virga::scheduler {

/// Like the greedy queue, but a task that finds no room holds up none behind it: the oldest task that fits
/// goes first. Nothing is reserved, so small tasks can keep a large one waiting.
class Backfill {
 public:
  /// Puts the task at the back of the queue.
  void on_ready(TaskId task, BasicView& view) {
    waiting_.push(task,
                  {view.memory(task).count(), view.cores(task), detail::narrow(view.placement_class(task))});
  }

  /// Starts every waiting task that finds room, oldest first.
  void decide(BasicView& view) {
    const auto start = [&](TaskId task) {
      const std::optional<VmId> vm = view.first_free(task);
      if (vm) view.start(task, *vm);
      return vm.has_value();
    };
    waiting_.offer([&] { return view.any_core_free(); }, start);
  }

 private:
  detail::ShapeQueues waiting_;
};

}  // namespace virga::scheduler

template <>
inline constexpr bool virga::decides_only_on_changes<virga::scheduler::Backfill> = true;
