// A workflow together with the cloud that it runs on: all that is fixed before a run.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <utility>

#include <virga/cloud/cloud.hpp>
#include <virga/cloud/detail/scene_data.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// The tasks and VMs of a simulation, as policies see them. It is read-only and cheap to copy. Ids must be
/// those of `tasks()` and `vms()`.
class WorkflowOnCloud {
 public:
  explicit WorkflowOnCloud(detail::SceneData data) : data_(std::move(data)) {}

  /// The ids of all tasks, joins included.
  [[nodiscard]] IdRange<TaskId> tasks() const { return flow().ids(); }
  /// Whether the task only waits for its parents, as `Task::is_join` says. Joins are never ready or running,
  /// and where a plan puts one makes no difference.
  [[nodiscard]] bool is_join(TaskId task) const { return flow().is_join[task] != 0; }
  /// The number of tasks without the joins.
  [[nodiscard]] std::size_t task_count() const { return flow().size() - flow().joins; }
  /// What the workflow calls the task, or `#` and its index if it gave no name.
  [[nodiscard]] const std::string& name(TaskId task) const { return flow().names[task]; }
  /// The program that the task runs.
  [[nodiscard]] const std::string& type(TaskId task) const { return flow().type_name(task); }
  /// The slots that the task takes on one VM.
  [[nodiscard]] int cores(TaskId task) const { return flow().cores[task]; }
  /// What the task needs of its VM's memory.
  [[nodiscard]] Bytes memory(TaskId task) const { return Bytes(flow().memory[task]); }
  /// The task's `release`, plus its workflow's start if it was merged. A view's `release` gives up a VM.
  [[nodiscard]] Seconds release_time(TaskId task) const { return Seconds(flow().release[task]); }
  /// All that the task reads, from parents and from storage.
  [[nodiscard]] Bytes input_bytes(TaskId task) const { return Bytes(flow().input_bytes[task]); }
  /// All that the task writes.
  [[nodiscard]] Bytes output_bytes(TaskId task) const { return Bytes(flow().output_bytes[task]); }
  /// The task's disk traffic.
  [[nodiscard]] Bytes io_bytes(TaskId task) const { return Bytes(flow().io_bytes[task]); }
  /// The task's Internet traffic while it computes.
  [[nodiscard]] Bytes external_bytes(TaskId task) const { return Bytes(flow().external_bytes[task]); }

  /// The tasks that must finish before this one is ready.
  [[nodiscard]] std::span<const TaskId> parents(TaskId task) const { return flow().parents[task]; }
  /// The tasks that wait for this one.
  [[nodiscard]] std::span<const TaskId> children(TaskId task) const { return flow().children[task]; }
  /// The data on each incoming edge, in the order of `parents`.
  [[nodiscard]] std::span<const Bytes> parent_data(TaskId task) const { return flow().parent_data[task]; }
  /// The data on each outgoing edge, in the order of `children`.
  [[nodiscard]] std::span<const Bytes> child_data(TaskId task) const { return flow().child_data[task]; }
  /// Every task, parents before children.
  [[nodiscard]] std::span<const TaskId> topological_order() const { return flow().topological_order; }

  /// Every VM that the cloud can hold, leased or not.
  [[nodiscard]] IdRange<VmId> vms() const { return IdRange<VmId>(data_.fleet->size()); }
  /// The VM's cores, speed, price and so on.
  [[nodiscard]] const Vm& vm_type(VmId vm) const { return (*data_.fleet)[vm]; }
  /// The position of the VM's group in the cloud.
  [[nodiscard]] std::size_t group(VmId vm) const { return data_.fleet->kind_of[vm]; }
  /// What the `runs_on` of the user's task says of this VM. It is true for a type that has none.
  [[nodiscard]] bool runs_on(TaskId task, VmId vm) const {
    return !data_.eligibility || data_.eligibility->allows(task, group(vm));
  }
  /// Tasks with the same number get the same answers from `runs_on`.
  [[nodiscard]] std::size_t placement_class(TaskId task) const {
    return data_.eligibility ? data_.eligibility->class_of[task] : 0;
  }
  /// Whether the task `runs_on` the VM, and that has its cores and memory when nothing else is on it.
  [[nodiscard]] bool fits(TaskId task, VmId vm) const {
    return cores(task) <= vm_type(vm).cores && memory(task) <= vm_type(vm).memory && runs_on(task, vm);
  }
  /// The cloud's network, billing, overheads and hosts.
  [[nodiscard]] const Platform& platform() const { return data_.fleet->platform; }

  /// For virga's own use, like all that has a type from `detail`.
  [[nodiscard]] const detail::SceneData& data() const { return data_; }

 private:
  [[nodiscard]] const detail::FlatWorkflow& flow() const { return *data_.flow; }

  detail::SceneData data_;
};

/// A shorter name for `WorkflowOnCloud`.
using Scene = WorkflowOnCloud;

}  // namespace virga
