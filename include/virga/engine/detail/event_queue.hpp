// Things that will happen, in the order of their exact times.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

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
  double time;
  std::uint64_t order;
  std::uint32_t slot;
  std::uint32_t stamp;

  [[nodiscard]] EventKind kind() const { return static_cast<EventKind>(order >> 32); }
  [[nodiscard]] std::uint32_t subject() const { return static_cast<std::uint32_t>(order); }
  [[nodiscard]] bool before(const Event& other) const {
    return comes_before(time, order, other.time, other.order);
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
    return next_time_ == event.time && heap_.top().order == event.order;
  }

  /// `time` is not negative, nor -0.
  [[gnu::noinline]] void push(double time, EventKind kind, std::size_t subject, std::uint32_t stamp = 0,
                              std::uint32_t slot = 0) {
    next_time_ = std::min(next_time_, time);
    heap_.push({time, static_cast<std::uint64_t>(kind) << 32 | subject, slot, stamp});
  }

  [[gnu::always_inline]] Event pop() {
    const Event event = heap_.pop();
    next_time_ = heap_.empty() ? infinity : heap_.top().time;
    return event;
  }

 private:
  Heap<Event> heap_;
  double next_time_ = infinity;
};

}  // namespace virga::detail
