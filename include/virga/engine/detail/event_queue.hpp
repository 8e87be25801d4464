// Things that will happen, in the order of their exact times.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>

#include <virga/core/detail/heap.hpp>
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
  attempt_end,
  crash,
  task_ready,
  timer,
  autoscale,
};

/// Whether it only moves an attempt on from one phase to the next, or changes how fast it goes.
constexpr bool is_quiet(EventKind kind) {
  return kind >= EventKind::speed_change && kind <= EventKind::io_start;
}

/// An event is not removed when it is overtaken. Its `stamp` no longer matches its subject's, and it is
/// dropped.
struct Event {
  std::int64_t rank;  ///< Its time, as an integer that sorts the same way and compares faster.
  std::uint64_t order;
  std::uint32_t slot;
  std::uint32_t stamp;

  /// A background load begins before time 0, and the bits of negative numbers sort backwards. Adding 0 turns
  /// -0 into 0.
  static std::int64_t rank_of(double time) {
    return flip_if_negative(std::bit_cast<std::int64_t>(time + 0.0));
  }
  static std::int64_t flip_if_negative(std::int64_t bits) {
    return bits < 0 ? bits ^ std::numeric_limits<std::int64_t>::max() : bits;
  }

  [[nodiscard]] double time() const { return std::bit_cast<double>(flip_if_negative(rank)); }
  [[nodiscard]] EventKind kind() const { return static_cast<EventKind>(order >> 32); }
  [[nodiscard]] std::uint32_t subject() const { return static_cast<std::uint32_t>(order); }
  [[nodiscard]] bool before(const Event& other) const {
    return rank < other.rank + static_cast<std::int64_t>(order < other.order);
  }
};

class EventQueue {
 public:
  void clear() {
    heap_.clear();
    next_time_ = infinity;
  }

  /// Infinite when there is no event.
  [[nodiscard]] double next_time() const { return next_time_; }

  [[nodiscard]] EventKind next_kind() const { return heap_.top().kind(); }
  [[nodiscard]] bool next_ties_with(const Event& event) const {
    return next_time_ == event.time() && heap_.top().order == event.order;
  }

  [[gnu::noinline]] void push(double time, EventKind kind, std::size_t subject, std::uint32_t stamp = 0,
                              std::uint32_t slot = 0) {
    next_time_ = std::min(next_time_, time);
    heap_.push({Event::rank_of(time), static_cast<std::uint64_t>(kind) << 32 | subject, slot, stamp});
  }

  [[gnu::always_inline]] Event pop() {
    const Event event = heap_.pop();
    next_time_ = heap_.empty() ? infinity : heap_.top().time();
    return event;
  }

 private:
  Heap<Event> heap_;
  double next_time_ = infinity;
};

}  // namespace virga::detail
