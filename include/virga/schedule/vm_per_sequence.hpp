// A new VM for each sequence of tasks, as Kecskemeti's enactor asks for one for each VMSEQ.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/schedule/detail/sequences.hpp>
#include <virga/schedule/view.hpp>

namespace virga::scheduler {

/// A sequence is a run of tasks in which each is the only child of its only parent, redundant edges aside. It
/// leases a VM when its first task is ready, has that VM to itself, and releases it after its last task. When
/// the cloud has no VM left to lease, sequences wait, first in, first out. One whose next task is too large
/// for its VM ends there, as does one whose next task a cap holds back.
class VmPerSequence {
 public:
  static constexpr bool leases_vms = true;  ///< The run begins with no VM.

  /// Finds the sequences.
  void on_begin(BasicView& view) {
    sequences_.find(view);
    vm_of_.assign(view.tasks().size(), std::nullopt);
    unused_.assign(view.group(VmId(view.vms().size() - 1)) + 1, {});
    for (std::size_t vm = view.vms().size(); vm-- > 0;) unused_[view.group(VmId(vm))].emplace_back(vm);
  }

  /// Queues the task on its sequence's VM, or lets it wait for one.
  void on_ready(TaskId task, BasicView& view) {
    if (const auto vm = vm_of_[task]) return view.queue(task, *vm);
    waiting_.push(task);
  }

  /// Keeps the VM for the next task of the sequence, or releases it.
  void on_finish(TaskId task, VmId vm, BasicView& view) {
    if (const auto next = sequences_.after(task); next && view.fits(*next, vm) && !may_be_held(*next, view)) {
      vm_of_[*next] = vm;
      return;
    }
    view.release(vm);
    unused_[view.group(vm)].push_back(vm);
  }

  /// Gives unused VMs to the waiting sequences, until one finds none that it fits.
  void decide(BasicView& view) {
    while (!waiting_.empty()) {
      const auto vm = take_vm(waiting_.front(), view);
      if (!vm) return;
      vm_of_[waiting_.front()] = vm;
      view.queue(waiting_.pop(), *vm);
    }
  }

 private:
  /// A VM that waited for such a task could be the one that the tasks in flight need.
  static bool may_be_held(TaskId task, const BasicView& view) {
    return !view.platform().caps.empty() && view.state(task) == TaskState::waiting;
  }

  std::optional<VmId> take_vm(TaskId task, const BasicView& view) {
    for (std::vector<VmId>& group : unused_) {
      if (group.empty() || !view.fits(task, group.back())) continue;
      const VmId vm = group.back();
      group.pop_back();
      return vm;
    }
    return std::nullopt;
  }

  std::vector<std::optional<VmId>> vm_of_;  ///< By task.
  std::vector<std::vector<VmId>> unused_;   ///< By group of the cloud.
  detail::Fifo<TaskId> waiting_;
  detail::Sequences sequences_;
};

}  // namespace virga::scheduler
