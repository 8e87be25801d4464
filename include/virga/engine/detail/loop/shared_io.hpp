// Storage whose bandwidth all the tasks that use it share equally.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <virga/engine/detail/loop/run_state.hpp>

namespace virga::detail {

/// Every user is served at the same rate, so one counter of the bytes that each has been served tells when
/// any is through.
class SharedIo {
 public:
  explicit SharedIo(RunState& run)
      : run_(run), bandwidth_(run.platform.contention.io_bandwidth_with(run.fleet.size()).count()) {}

  [[nodiscard]] bool exists() const { return bandwidth_ < infinity; }

  void reset() {
    waiting_.clear();
    users_ = served_ = since_ = 0;
    stamp_ = 0;
    has_changed_ = false;
  }

  /// The attempt is a user until it leaves, and so, unless the storage is a queue, also after its own bytes
  /// are through.
  void join(std::uint32_t index, double bytes) {
    advance();
    ++users_;
    run_.attempts[index].uses_io = true;
    waiting_.push_back({served_ + bytes, index, run_.attempts[index].stamp});
    std::ranges::push_heap(waiting_, is_later);
  }

  void leave(LiveAttempt& attempt) {
    if (!attempt.uses_io) return;
    advance();
    --users_;
    attempt.uses_io = false;
  }

  /// At an `io_end` event. Calls `through(index)` for each attempt whose bytes are through.
  template <class Through>
  void take_ended(const Event& event, Through through) {
    if (event.stamp != stamp_) return;
    advance();
    served_ = next_done_at_;  // Whatever was rounded on the way.
    for (; !waiting_.empty() && waiting_.front().done_at <= served_; pop()) {
      if (!is_current(waiting_.front())) continue;
      if (run_.platform.contention.io_queue) leave(run_.attempts[waiting_.front().attempt]);
      through(waiting_.front().attempt);
    }
  }

  /// At the end of an instant, so that many changes move the next end only once.
  void settle() {
    if (!has_changed_) return;
    has_changed_ = false;
    stamp_ = run_.new_stamp();
    while (!waiting_.empty() && !is_current(waiting_.front())) pop();
    if (waiting_.empty()) return;
    next_done_at_ = waiting_.front().done_at;
    const double end = run_.now + std::max(0.0, next_done_at_ - served_) * users_ / bandwidth_;
    if (!(end < infinity)) {
      fail(run_.flow.about(run_.attempts[waiting_.front().attempt].task),
           " waits too long for shared storage: its end is not a finite time");
    }
    run_.events.push(end, EventKind::io_end, 0, stamp_);
  }

 private:
  struct Waiting {
    double done_at;  ///< The value of `served_` at which it is through.
    std::uint32_t attempt;
    std::uint32_t stamp;
  };

  static bool is_later(const Waiting& a, const Waiting& b) {
    return a.done_at != b.done_at ? a.done_at > b.done_at : a.stamp > b.stamp;
  }
  [[nodiscard]] bool is_current(const Waiting& entry) const {
    return run_.attempts[entry.attempt].stamp == entry.stamp;
  }

  void pop() {
    std::ranges::pop_heap(waiting_, is_later);
    waiting_.pop_back();
  }

  void advance() {
    served_ = waiting_.empty() ? 0 : served_ + (run_.now - since_) * bandwidth_ / std::max(1.0, users_);
    since_ = run_.now;
    has_changed_ = true;
  }

  RunState& run_;
  double bandwidth_;
  std::vector<Waiting> waiting_;  ///< A heap, with the first to be through on top.
  double users_ = 0;
  double served_ = 0;
  double since_ = 0;
  double next_done_at_ = 0;
  std::uint32_t stamp_ = 0;  ///< Of the one `io_end` event that holds.
  bool has_changed_ = false;
};

}  // namespace virga::detail
