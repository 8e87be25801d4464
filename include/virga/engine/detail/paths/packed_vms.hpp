// The VMs of the packing path: their room, their paces, shared storage, and when each attempt on them ends.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/engine/detail/equal_shares.hpp>
#include <virga/engine/detail/event_queue.hpp>
#include <virga/engine/detail/paces.hpp>
#include <virga/engine/detail/paths/slot_tree.hpp>
#include <virga/engine/detail/task_time.hpp>

namespace virga::detail {

/// It does for a fixed fleet what `Processors` does in the event loop, operation for operation.
class PackedVms {
 public:
  /// An attempt. Each VM has a slot for each core, of which a task takes one however many cores it needs.
  struct Slot {
    TaskId task{};
    VmId vm{};
    std::uint32_t place = 0;  ///< In `slot_order_`.
    std::uint32_t stamp = 0;
    bool doomed = false;
    bool computes = false;  ///< It is not waiting for storage, so it has an end.
    double start = 0;
    double shared_bytes = 0;
    Work left{};  ///< At `left_at`, on a VM that nothing slows.
    double left_at = 0;
  };

  static std::size_t slots_of(const Vm& vm, const FlatWorkflow& flow) {
    return std::min(static_cast<std::size_t>(vm.cores), flow.size());
  }

  [[gnu::cold]] PackedVms(const Setup& setup, NoiseDraws& draws, EventQueue& events, const double& now,
                          std::size_t slots)
      : flow_(setup.flow()),
        fleet_(setup.fleet()),
        draws_(draws),
        events_(events),
        now_(now),
        paces_(fleet_, draws),
        storage_(fleet_.platform.contention.io_bandwidth_with(fleet_.size()).count()),
        is_io_queue_(fleet_.platform.contention.io_queue),
        nodes_(fleet_.size()),
        slots_(slots),
        slot_order_(slots),
        ends_(slots) {
    for (std::uint32_t slot = 0; slot < slots; ++slot) slot_order_[slot] = slot;
  }

  void reset() {
    storage_.reset();
    ends_.clear();
    next_ = {};
    stamps_ = 0;
    has_overflowed_ = false;
    reloaded_.clear();
    free_vms_.reset(fleet_.size());
    std::uint32_t first = 0;
    for (const VmId vm : IdRange<VmId>(fleet_.size())) {
      const Vm& type = fleet_[vm];
      nodes_[vm] = {type.memory.count(), type.cores, first, first, draws_.vm(draws_.context(vm, 1, 0))};
      first += narrow(slots_of(type, flow_));
      for (std::size_t changer = 0; changer < draws_.changers(); ++changer) draw_change(vm, changer, true);
      retime(vm);
      free_vms_.join(vm);
    }
  }

  [[nodiscard]] bool shares_io() const { return storage_.exists(); }
  [[nodiscard]] bool any_core_free() const { return !free_vms_.empty(); }
  /// Whether some end is not a finite time, which is for the event loop to report.
  [[nodiscard]] bool has_overflowed() const { return has_overflowed_; }
  [[nodiscard]] const SlotEnd& next_end() const { return next_; }
  [[nodiscard]] double next_io_end() const { return storage_.next_end(); }

  /// Of the VMs with this much room, the one that has waited longest for a task, or `none`.
  [[nodiscard]] std::uint32_t first_free(int cores, double memory, std::uint32_t avoided) const {
    for (auto vm = free_vms_.first(); vm != free_vms_.end(); vm = free_vms_.next(vm)) {
      if (cores <= nodes_[vm].free_cores && memory <= nodes_[vm].free_memory && vm != avoided) return vm;
    }
    return none;
  }

  /// The attempt's `time` begins at `base`.
  void add(TaskId task, VmId vm, bool doomed, double base, const TaskTime<Work>& time, double shared_bytes) {
    Node& node = nodes_[vm];
    node.free_cores -= flow_.cores[task];
    node.free_memory -= flow_.memory[task];
    free_vms_.leave(vm);
    if (node.free_cores > 0) free_vms_.join(vm);
    if (paces_.follow_load()) reloaded_.push(vm);

    const std::uint32_t place = node.end_of_slots++;
    const std::uint32_t index = slot_order_[place];
    const bool computes = !(shared_bytes > 0);
    const Slot& slot = slots_[index] = {task,     vm,   place,        ++stamps_, doomed,
                                        computes, now_, shared_bytes, time.work, base + time.lead()};
    if (computes) return set_end(index, base + time.total(node.pace));
    if (slot.left_at <= now_) return on_io_start(index);
    events_.push(slot.left_at, EventKind::io_start, task, 0, index);
  }

  /// Ends the attempt of `next_end()`. What it gives is valid until the next `add`.
  const Slot& take_ended() {
    const Slot& slot = slots_[next_.slot()];
    Node& node = nodes_[slot.vm];
    const std::uint32_t last = slot_order_[--node.end_of_slots];
    std::swap(slot_order_[slot.place], slot_order_[node.end_of_slots]);
    slots_[last].place = slot.place;
    next_ = ends_.set(next_.slot(), SlotEnd());

    if (slot.shared_bytes > 0 && !is_io_queue_) storage_.leave(now_);
    node.free_cores += flow_.cores[slot.task];
    const bool is_empty = node.end_of_slots == node.first_slot;
    node.free_memory = is_empty ? fleet_[slot.vm].memory.count() : node.free_memory + flow_.memory[slot.task];
    free_vms_.join(slot.vm);
    if (paces_.follow_load()) reloaded_.push(slot.vm);
    return slot;
  }

  void on_io_start(std::uint32_t index) {
    const Slot& slot = slots_[index];
    storage_.join(now_, slot.shared_bytes * nodes_[slot.vm].pace.io, slot.stamp, index);
  }

  void on_io_end() {
    storage_.take_ended(now_, [&](const EqualShares::Request& request) {
      if (is_io_queue_) storage_.leave(now_);
      Slot& slot = slots_[request.attempt];
      slot.computes = true;
      slot.left_at = now_;
      set_end(request.attempt, now_ + (slot.left * nodes_[slot.vm].pace).longest());
    });
  }

  void on_speed_change(VmId vm, std::size_t changer) {
    draw_change(vm, changer, false);
    retime(vm);
  }

  /// At the end of an instant.
  void settle() {
    while (!reloaded_.empty()) retime(reloaded_.pop());
    if (storage_.settle(now_, [](const EqualShares::Request&) { return true; }) != nullptr)
      has_overflowed_ = true;
  }

 private:
  struct Node {
    double free_memory = 0;
    int free_cores = 0;
    std::uint32_t first_slot = 0;  ///< The range of `slot_order_` that is in use. Its free slots follow.
    std::uint32_t end_of_slots = 0;
    Slowdown own{};
    Slowdown pace{};
  };

  void draw_change(VmId vm, std::size_t changer, bool is_first) {
    const Seconds lasts = paces_.change(changer, draws_.context(vm, 1, now_), is_first);
    if (lasts != forever) events_.push(now_ + lasts.count(), EventKind::speed_change, vm, 0, narrow(changer));
  }

  [[gnu::noinline]] void retime(VmId vm) {
    Node& node = nodes_[vm];
    const Slowdown pace = paces_.of(vm, node.own, node.free_cores);
    if (pace == node.pace) return;
    for (std::uint32_t place = node.first_slot; place < node.end_of_slots; ++place) {
      Slot& slot = slots_[slot_order_[place]];
      if (!slot.computes) continue;
      slot.left = left_after(slot.left, now_ - slot.left_at, node.pace);
      slot.left_at = std::max(slot.left_at, now_);
      set_end(slot_order_[place], slot.left_at + (slot.left * pace).longest());
    }
    node.pace = pace;
  }

  void set_end(std::uint32_t index, double end) {
    if (!(end < infinity)) has_overflowed_ = true;
    next_ = ends_.set(index, SlotEnd::of(end, 0, slots_[index].task, index));
  }

  const FlatWorkflow& flow_;
  const Fleet& fleet_;
  NoiseDraws& draws_;
  EventQueue& events_;
  const double& now_;
  Paces paces_;
  EqualShares storage_;
  bool is_io_queue_;
  std::vector<Node> nodes_;
  IndexList free_vms_;
  Fifo<VmId> reloaded_;
  std::vector<Slot> slots_;
  std::vector<std::uint32_t> slot_order_;
  SlotTree ends_;
  SlotEnd next_;
  std::uint32_t stamps_ = 0;
  bool has_overflowed_ = false;
};

}  // namespace virga::detail
