// The greedy queue of one-core tasks where a task's time depends on its VM or its start, so that VMs must
// take turns as they do in the event loop.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/engine/detail/dispatcher.hpp>
#include <virga/engine/detail/noise_draws.hpp>
#include <virga/engine/detail/paths/delayed_tasks.hpp>
#include <virga/engine/detail/paths/slot_queue.hpp>
#include <virga/engine/detail/task_time.hpp>

namespace virga::detail {

class VmTurns {
 public:
  [[gnu::cold]] VmTurns(const Setup& setup, NoiseDraws& draws, SlotQueue& memory)
      : setup_(setup),
        draws_(draws),
        memory_(memory),
        nominal_times_(setup.flow(), setup.fleet()),
        dispatcher_(setup.platform().overheads),
        free_cores_(setup.fleet().size()),
        paces_(setup.fleet().size()),
        vm_of_slot_(memory.free_slots.size()) {}

  /// The makespan of the replication that `draws` and `memory` have begun, or infinity if the event loop must
  /// do it.
  double run() {
    begin();
    return delay_ > 0 ? play<true>() : play<false>();
  }

 private:
  template <bool delays>
  [[gnu::noinline]] double play() {
    for (std::size_t left = setup_.flow().size(); left > 0;) {
      while (head_ < tail_ && !free_vms_.empty()) start_on_free_vm();
      now_ = delays && !free_vms_.empty() ? next_.time_or_earlier(delayed_.next_time()) : next_.time();
      if (!(now_ < infinity) || (delays && now_ + delay_ == now_)) return infinity;
      if (delays) tail_ = delayed_.take_due(now_);
      for (; next_.time() == now_; --left) {
        std::uint32_t* const released =
            memory_.release_children(next_.task(), delays ? delayed_.end() : tail_);
        delays ? delayed_.extend(released, now_ + delay_) : void(tail_ = released);
        // Mostly the one core that is free goes straight to the next task, in one pass up the tree.
        const bool passes_on = head_ < tail_ && free_vms_.empty() && !memory_.tree.is_tied(next_);
        passes_on ? start(next_.slot()) : free_slot();
      }
    }
    return now_;
  }

  void begin() {
    const Fleet& fleet = setup_.fleet();
    free_vms_.reset(fleet.size());
    for (const VmId vm : setup_.scene.vms()) {
      free_vms_.join(vm);
      free_cores_[vm] = fleet[vm].cores;
      paces_[vm] = draws_.run() * draws_.vm(draws_.context(vm, 1, 0));
    }
    dispatcher_ = Dispatcher(fleet.platform.overheads, draws_.overhead_factor());
    delay_ = fleet.platform.overheads.ready_delay.count() * draws_.overhead_factor();
    if (delay_ > 0) delayed_.reset(memory_.queue, memory_.roots);
    head_ = memory_.queue.data();
    tail_ = memory_.queue.data() + memory_.roots;
    free_slots_ = memory_.free_slots.size();
    now_ = 0;
    next_ = {};
  }

  [[gnu::always_inline]] void start_on_free_vm() {
    const VmId vm(free_vms_.first());
    free_vms_.leave(vm);
    if (--free_cores_[vm] > 0) free_vms_.join(vm);
    const std::uint32_t slot = memory_.free_slots[--free_slots_];
    vm_of_slot_[slot] = vm;
    start(slot);
  }

  [[gnu::always_inline]] void start(std::size_t slot) {
    const TaskId task(*head_++);
    const VmId vm = vm_of_slot_[slot];
    const BasicAttempt attempt = draws_.attempt(task, vm, 0, now_);
    const Slowdown on_compute = draws_.compute(attempt);
    const TaskTime<Work> nominal = nominal_times_(task, vm);
    const double on_transfer = nominal.fetch > 0 ? draws_.transfer(attempt) : 1;
    const double end =
        dispatcher_.admit(now_, memory_.flow.input_bytes[task]) +
        nominal.with_noise(draws_.overhead_factor(), on_transfer, on_compute).total(paces_[vm]);
    memory_.times[task] = end - now_;
    next_ = memory_.tree.set(slot, SlotEnd::of(end, 0, task, slot));
  }

  [[gnu::always_inline]] void free_slot() {
    const VmId vm = vm_of_slot_[next_.slot()];
    ++free_cores_[vm];
    free_vms_.join(vm);
    memory_.free_slots[free_slots_++] = narrow(next_.slot());
    next_ = memory_.tree.set(next_.slot(), SlotEnd());
  }

  const Setup& setup_;
  NoiseDraws& draws_;
  SlotQueue& memory_;
  NominalTimes nominal_times_;
  Dispatcher dispatcher_;
  IndexList free_vms_;
  std::vector<int> free_cores_;
  std::vector<Slowdown> paces_;
  std::vector<VmId> vm_of_slot_;
  DelayedTasks delayed_;
  double delay_ = 0;
  const std::uint32_t* head_ = nullptr;  ///< The ready tasks, in the queue of `memory_`.
  std::uint32_t* tail_ = nullptr;
  std::size_t free_slots_ = 0;
  double now_ = 0;
  SlotEnd next_;
};

}  // namespace virga::detail
