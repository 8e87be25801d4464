// Things that will happen, in the order of their exact times.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/core/units.hpp>

namespace virga::detail {

/// Events of one instant are handled in this order, and then by their subject.
enum class EventKind : std::uint8_t {
  host_switched,
  background_end,
  background_submit,
  begin,
  vm_back,
  vm_placed,
  vm_booted,
  speed_change,
  credit_check,
  transfer_done,
  fetch,
  compute_start,
  io_start,
  io_end,
  attempt_end,
  crash,
  task_ready,
  timer,
  autoscale,
};

/// An event is not removed when it is overtaken. Its `stamp` no longer matches its subject's, and it is
/// dropped.
struct Event {
  double time;
  std::uint64_t order;
  std::uint32_t slot;
  std::uint32_t stamp;

  [[nodiscard]] EventKind kind() const { return static_cast<EventKind>(order >> 32); }
  [[nodiscard]] std::uint32_t subject() const { return static_cast<std::uint32_t>(order); }
  [[nodiscard]] bool before(const Event& other) const {
    return time < other.time || (time == other.time && order < other.order);
  }
};

/// A binary heap. Most events cause one other, so `pop` leaves the root empty for the next `push` to fill:
/// one pass down the heap, where `std::pop_heap` and `std::push_heap` would make two.
class EventQueue {
 public:
  void clear() {
    size_ = 0;
    hole_ = false;
  }

  /// Infinite when there is no event.
  [[nodiscard]] double next_time() const {
    if (!hole_) return size_ == 0 ? infinity : heap_[0].time;
    if (size_ < 3) return size_ == 2 ? heap_[1].time : infinity;
    return heap_[1].time < heap_[2].time ? heap_[1].time : heap_[2].time;
  }

  [[gnu::noinline]] void push(double time, EventKind kind, std::size_t subject, std::uint32_t stamp = 0,
                              std::uint32_t slot = 0) {
    const Event event{time, static_cast<std::uint64_t>(kind) << 32 | subject, slot, stamp};
    if (hole_) return fill_hole(event);
    if (size_ == heap_.size()) grow();
    std::size_t place = size_++;
    for (; place > 0 && event.before(heap_[(place - 1) / 2]); place = (place - 1) / 2)
      heap_[place] = heap_[(place - 1) / 2];
    heap_[place] = event;
  }

  Event pop() {
    if (hole_) fill_hole(Event(heap_[--size_]));
    hole_ = true;
    return heap_[0];
  }

 private:
  [[gnu::noinline]] void grow() { heap_.emplace_back(); }

  void fill_hole(const Event& event) {
    Event* const heap = heap_.data();
    const std::size_t size = size_;
    std::size_t place = 0;
    for (std::size_t child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size) {
        const Event& left = heap[child];
        const Event& right = heap[child + 1];
        // Which child is earlier is a coin toss, so it is added rather than branched on.
        child += static_cast<std::size_t>(right.time == left.time ? right.order < left.order
                                                                  : right.time < left.time);
      }
      if (!heap[child].before(event)) break;
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = event;
    hole_ = false;
  }

  std::vector<Event> heap_;  ///< Its first `size_` events count.
  std::size_t size_ = 0;
  bool hole_ = false;
};

}  // namespace virga::detail
