// A workflow together with the cloud that it runs on: all that is fixed before a run.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/cloud/cloud.hpp>
#include <virga/cloud/detail/fleet.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/detail/flat_workflow.hpp>

namespace virga {
namespace detail {

/// The user's own objects are kept without their types, so that one compiled engine serves all types.
struct SceneData {
  std::shared_ptr<const FlatWorkflow> flow;
  std::shared_ptr<const Fleet> fleet;
  std::shared_ptr<const void> user_tasks;  ///< A `std::vector` of them, by task.
  std::shared_ptr<const void> user_vms;    ///< A `std::vector` of their groups.

  template <class T>
  [[nodiscard]] const T& user_task(TaskId task) const {
    return (*static_cast<const std::vector<T>*>(user_tasks.get()))[task];
  }
  template <class V>
  [[nodiscard]] const V& user_vm(VmId vm) const {
    return (*static_cast<const std::vector<VmGroup<V>>*>(user_vms.get()))[fleet->kind_of[vm]].vm;
  }
};

/// Seconds of work for each resource. The three overlap, so a computation takes the longest of them.
struct Work {
  double cpu = 0;
  double io = 0;
  double external = 0;

  [[nodiscard]] double longest() const { return std::max(cpu, std::max(io, external)); }
};

inline Work nominal_work(const FlatWorkflow& flow, TaskId task, double runtime, const Vm& vm) {
  return {runtime / vm.speed, flow.io_bytes[task] / vm.io_bandwidth.count(),
          flow.external_bytes[task] / vm.external_bandwidth.count()};
}

/// Mathá's f of Eq. 1.
inline double incoming_time(const FlatWorkflow& flow, TaskId task, const Vm& vm) {
  const double measured = flow.measured_transfer[task];
  return measured >= 0 ? measured : flow.input_bytes[task] / vm.bandwidth.count();
}

inline double slot_overhead(const FlatWorkflow& flow, TaskId task, const Overheads& overheads) {
  return overheads.task_latency.count() + overheads.input_cost.count() * flow.input_count[task];
}

/// From asking for a VM until it runs, as schedulers are told, while `starting` others are on their way up.
inline Seconds expected_start_up(const Vm& vm, const Network& network, std::size_t starting) {
  const Seconds alone = vm.image / std::min(vm.bandwidth, network.storage_bandwidth) + vm.boot;
  return vm.expected_boot.value_or(alone) + static_cast<double>(starting) * vm.expected_boot_per_booting_vm;
}

}  // namespace detail

/// Read-only, and cheap to copy. Ids must be those of `tasks()` and `vms()`.
class Scene {
 public:
  explicit Scene(detail::SceneData data) : data_(std::move(data)) {}

  [[nodiscard]] IdRange<TaskId> tasks() const { return flow().ids(); }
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
  /// Whether the VM, with nothing else on it, has the task's cores and memory.
  [[nodiscard]] bool fits(TaskId task, VmId vm) const {
    return cores(task) <= vm_type(vm).cores && memory(task) <= vm_type(vm).memory;
  }
  [[nodiscard]] const Platform& platform() const { return data_.fleet->platform; }

  /// For virga's own use, like all that has a type from `detail`.
  [[nodiscard]] const detail::SceneData& data() const { return data_; }

 private:
  [[nodiscard]] const detail::FlatWorkflow& flow() const { return *data_.flow; }

  detail::SceneData data_;
};

}  // namespace virga
