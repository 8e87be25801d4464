// The greedy queue on slots that are all alike, with every task's time known in advance.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/engine/detail/dispatcher.hpp>
#include <virga/engine/detail/paths/slot_tree.hpp>
#include <virga/workflow/detail/flat_workflow.hpp>

namespace virga::detail {

/// The memory of one replication of the greedy queue.
struct SlotQueue {
  const FlatWorkflow& flow;
  SlotTree tree;
  std::vector<std::uint32_t> waiting;  ///< By task: its parents that have not finished.
  std::vector<std::uint32_t> queue;    ///< The roots stay at its front from run to run.
  std::vector<std::uint32_t> free_slots;
  std::vector<double> times;  ///< By task: its duration, and once it has started, how long it holds its slot.
  std::size_t roots = 0;

  [[gnu::cold]] SlotQueue(const FlatWorkflow& workflow, std::size_t slots)
      : flow(workflow), tree(slots), queue(flow.size() + 1), free_slots(slots), times(flow.size()) {
    for (const TaskId task : flow.ids()) {
      if (flow.parents[task].empty()) queue[roots++] = narrow(task);
    }
  }

  void restart(const std::vector<std::uint32_t>& parent_counts) {
    waiting = parent_counts;
    tree.clear();
    for (std::size_t slot = 0; slot < free_slots.size(); ++slot) free_slots[slot] = narrow(slot);
  }

  /// Queues the children that waited only for this task, and gives the queue's new end.
  std::uint32_t* release_children(std::size_t task, std::uint32_t* tail) {
    std::uint32_t* const counts = waiting.data();
    for (const TaskId child : flow.children[task]) {
      *tail = narrow(child);
      tail += static_cast<std::size_t>(--counts[child] == 0);
    }
    return tail;
  }
};

/// A replication under way. It is a local variable, so that its members can live in registers.
template <bool dispatches>
class SlotRun {
 public:
  /// `dispatcher` is used only if it `dispatches`.
  SlotRun(SlotQueue& memory, Dispatcher* dispatcher)
      : memory_(memory),
        dispatcher_(dispatcher),
        head_(memory.queue.data()),
        tail_(memory.queue.data() + memory.roots),
        free_(memory.free_slots.size()) {}

  /// Call it once for each task. A freed slot takes the next task at once, in one pass up the tree.
  [[gnu::always_inline]] void finish_next() {
    while (free_ > 0 && head_ < tail_) start_next(memory_.free_slots[--free_]);
    last_ = next_;
    tail_ = memory_.release_children(last_.task(), tail_);
    if (head_ < tail_) return start_next(last_.slot());
    memory_.free_slots[free_++] = narrow(last_.slot());
    next_ = memory_.tree.set(last_.slot(), SlotEnd());
  }

  [[nodiscard]] double now() const { return last_.time(); }

 private:
  [[gnu::always_inline]] void start_next(std::size_t slot) {
    const std::size_t task = *head_++;
    double& time = memory_.times[task];
    const double end =
        (dispatches ? dispatcher_->admit(now(), memory_.flow.input_bytes[task]) : now()) + time;
    time = end - now();
    std::uint64_t round = 0;
    if (end <= now()) [[unlikely]]
      round = last_.round() + 1;
    next_ = memory_.tree.set(slot, SlotEnd::of(end, round, task, slot));
  }

  SlotQueue& memory_;
  Dispatcher* dispatcher_;
  const std::uint32_t* head_;
  std::uint32_t* tail_;
  std::size_t free_;
  SlotEnd last_ = SlotEnd::of(0, 0, 0, 0);
  SlotEnd next_;
};

}  // namespace virga::detail
