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

/// Read-only, and cheap to copy. Ids must be those of `tasks()` and `vms()`.
class WorkflowOnCloud {
 public:
  explicit WorkflowOnCloud(detail::SceneData data) : data_(std::move(data)) {}

  [[nodiscard]] IdRange<TaskId> tasks() const { return flow().ids(); }
  /// Joins are among `tasks()`, but never ready or running. Where a plan puts one makes no difference.
  [[nodiscard]] bool is_join(TaskId task) const { return flow().is_join[task] != 0; }
  /// Without the joins.
  [[nodiscard]] std::size_t task_count() const { return flow().size() - flow().joins; }
  [[nodiscard]] const std::string& name(TaskId task) const { return flow().names[task]; }
  [[nodiscard]] const std::string& type(TaskId task) const { return flow().type_name(task); }
  [[nodiscard]] int cores(TaskId task) const { return flow().cores[task]; }
  [[nodiscard]] Bytes memory(TaskId task) const { return Bytes(flow().memory[task]); }
  /// The task's `release`, plus its workflow's start if it was merged. A view's `release` gives up a VM.
  [[nodiscard]] Seconds release_time(TaskId task) const { return Seconds(flow().release[task]); }
  [[nodiscard]] Bytes input_bytes(TaskId task) const { return Bytes(flow().input_bytes[task]); }
  [[nodiscard]] Bytes output_bytes(TaskId task) const { return Bytes(flow().output_bytes[task]); }
  [[nodiscard]] Bytes io_bytes(TaskId task) const { return Bytes(flow().io_bytes[task]); }
  [[nodiscard]] Bytes external_bytes(TaskId task) const { return Bytes(flow().external_bytes[task]); }

  [[nodiscard]] std::span<const TaskId> parents(TaskId task) const { return flow().parents[task]; }
  [[nodiscard]] std::span<const TaskId> children(TaskId task) const { return flow().children[task]; }
  /// The data on each edge, in the order of `parents` and of `children`.
  [[nodiscard]] std::span<const Bytes> parent_data(TaskId task) const { return flow().parent_data[task]; }
  [[nodiscard]] std::span<const Bytes> child_data(TaskId task) const { return flow().child_data[task]; }
  [[nodiscard]] std::span<const TaskId> topological_order() const { return flow().topological_order; }

  /// Every VM that the cloud can hold, leased or not.
  [[nodiscard]] IdRange<VmId> vms() const { return IdRange<VmId>(data_.fleet->size()); }
  [[nodiscard]] const Vm& vm_type(VmId vm) const { return (*data_.fleet)[vm]; }
  /// The position of its group in the cloud.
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
  [[nodiscard]] const Platform& platform() const { return data_.fleet->platform; }

  /// For virga's own use, like all that has a type from `detail`.
  [[nodiscard]] const detail::SceneData& data() const { return data_; }

 private:
  [[nodiscard]] const detail::FlatWorkflow& flow() const { return *data_.flow; }

  detail::SceneData data_;
};

/// A shorter name for it.
using Scene = WorkflowOnCloud;

}  // namespace virga
