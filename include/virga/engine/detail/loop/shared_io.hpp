// The attempts that use shared storage.
#pragma once

#include <cstdint>

#include <virga/engine/detail/equal_shares.hpp>
#include <virga/engine/detail/loop/run_state.hpp>

namespace virga::detail {

class SharedIo {
 public:
  explicit SharedIo(RunState& run)
      : run_(run), shares_(run.platform.contention.io_bandwidth_with(run.fleet.size()).count()) {}

  [[nodiscard]] bool exists() const { return shares_.exists(); }
  void reset() { shares_.reset(); }

  /// The attempt is a user until it leaves, and so, unless the storage is a queue, also after its own bytes
  /// are through.
  void join(std::uint32_t index, double bytes) {
    run_.attempts[index].uses_io = true;
    shares_.join(run_.now, bytes, run_.attempts[index].stamp, index);
  }

  void leave(LiveAttempt& attempt) {
    if (!attempt.uses_io) return;
    attempt.uses_io = false;
    shares_.leave(run_.now);
  }

  /// It moves with every start and end, so it is kept out of the event queue.
  [[nodiscard]] double next_end() const { return shares_.next_end(); }

  /// At that time: calls `through(index)` for each attempt whose bytes are through.
  template <class Through>
  void take_ended(Through through) {
    shares_.take_ended(run_.now, [&](const EqualShares::Request& request) {
      if (!is_current(request)) return;
      if (run_.platform.contention.io_queue) leave(run_.attempts[request.attempt]);
      through(request.attempt);
    });
  }

  void settle() {
    const auto is_wanted = [&](const EqualShares::Request& request) { return is_current(request); };
    if (const auto* const endless = shares_.settle(run_.now, is_wanted)) {
      fail(run_.flow.about(run_.attempts[endless->attempt].task),
           " waits too long for shared storage: its end is not a finite time");
    }
  }

 private:
  [[nodiscard]] bool is_current(const EqualShares::Request& request) const {
    return run_.attempts[request.attempt].stamp == request.stamp;
  }

  RunState& run_;
  EqualShares shares_;
};

}  // namespace virga::detail
