// Where each file is, in the `direct` data model.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <virga/engine/detail/loop/run_state.hpp>

namespace virga::detail {

/// A file is on the VM that made it, and on each VM that it has reached since, for as long as those live.
/// Once its maker is gone it is in storage.
class Files {
 public:
  explicit Files(RunState& run) : run_(run), tracked_(run.platform.network.data == DataModel::direct) {}

  [[nodiscard]] bool tracked() const { return tracked_; }

  void reset() {
    if (!tracked_) return;
    first_copy_.assign(run_.flow.items.size(), none);
    reads_done_.assign(run_.flow.items.size(), 0);
    last_finished_.assign(run_.fleet.size(), none);
    finished_before_.resize(run_.flow.size());
    copies_.clear();
  }

  /// The VM to fetch this task's products from, or `none` for storage.
  [[nodiscard]] std::uint32_t source(std::uint32_t producer) const {
    if (producer == none || run_.tasks[producer].state != TaskState::finished) return none;
    const TaskEntry& task = run_.tasks[producer];
    const VmEntry& vm = run_.vms[task.vm];
    return vm.lease == task.lease && (vm.state == VmState::running || vm.state == VmState::draining) ? task.vm
                                                                                                     : none;
  }

  [[nodiscard]] double missing_bytes(std::span<const Input> inputs, VmId vm) const {
    double bytes = 0;
    for (const Input& input : inputs) {
      if (source(input.producer) != vm && !has_copy(input.item, vm)) bytes += input.bytes;
    }
    return bytes;
  }

  std::span<const HeldInput> held_inputs(TaskId task) {
    held_.clear();
    if (!tracked_) return held_;
    for (const Input& input : run_.flow.inputs[task]) {
      const std::uint32_t maker = source(input.producer);
      if (maker != none) held_.push_back({VmId(maker), Bytes(input.bytes)});
      for (auto index = first_copy_[input.item]; index != none; index = copies_[index].next) {
        const Copy& copy = copies_[index];
        if (copy.arrived && copy.vm != maker && is_alive(copy))
          held_.push_back({VmId(copy.vm), Bytes(input.bytes)});
      }
    }
    return held_;
  }

  /// A file on a VM, on its way there, or neither.
  struct Copy {
    std::uint32_t vm;
    std::uint32_t lease;
    std::uint32_t next;             ///< Of the same file.
    std::uint32_t transfer = none;  ///< That is bringing it.
    std::uint32_t next_in_transfer = none;
    bool arrived = false;
  };

  /// The index of the file's entry for this running VM, which is made if need be.
  std::uint32_t copy_on(std::uint32_t item, VmId vm) {
    for (auto copy = first_copy_[item]; copy != none; copy = copies_[copy].next) {
      if (copies_[copy].vm == vm && is_alive(copies_[copy])) return copy;
    }
    copies_.push_back({narrow(vm), run_.vms[vm].lease, first_copy_[item]});
    return first_copy_[item] = narrow(copies_.size() - 1);
  }
  Copy& copy(std::uint32_t index) { return copies_[index]; }

  void on_transfer_end(std::uint32_t first_copy, bool completed) {
    for (auto copy = first_copy; copy != none; copy = copies_[copy].next_in_transfer) {
      copies_[copy].transfer = none;
      copies_[copy].arrived = completed;
    }
  }

  void on_finish(TaskId task, VmId vm) {
    if (!tracked_) return;
    for (const Input& input : run_.flow.inputs[task]) ++reads_done_[input.item];
    finished_before_[task] = std::exchange(last_finished_[vm], narrow(task));
  }

  /// What a VM has made that unfinished tasks read. The VM is about to go, so it is forgotten.
  double take_needed_bytes(VmId vm) {
    if (!tracked_) return 0;
    double bytes = 0;
    for (auto task = last_finished_[vm]; task != none; task = finished_before_[task]) {
      for (const std::uint32_t item : run_.flow.products[task]) {
        if (reads_done_[item] < run_.flow.items[item].readers) bytes += run_.flow.items[item].bytes;
      }
    }
    last_finished_[vm] = none;
    return bytes;
  }

 private:
  [[nodiscard]] bool is_alive(const Copy& copy) const {
    return copy.lease == run_.vms[copy.vm].lease && run_.vms[copy.vm].state == VmState::running;
  }

  [[nodiscard]] bool has_copy(std::uint32_t item, VmId vm) const {
    for (auto copy = first_copy_[item]; copy != none; copy = copies_[copy].next) {
      if (copies_[copy].vm == vm && is_alive(copies_[copy])) return copies_[copy].arrived;
    }
    return false;
  }

  RunState& run_;
  bool tracked_;
  std::vector<std::uint32_t> first_copy_;  ///< By item.
  std::vector<std::uint32_t> reads_done_;
  std::vector<std::uint32_t> last_finished_;    ///< By VM.
  std::vector<std::uint32_t> finished_before_;  ///< By task: the one before it on the same VM.
  std::vector<Copy> copies_;
  std::vector<HeldInput> held_;
};

}  // namespace virga::detail
