// The workflow engine's one dispatcher, which tasks pass through in the order they got their slots.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include <virga/cloud/overheads.hpp>

namespace virga::detail {

class Dispatcher {
 public:
  /// `factor` is the replication's noise on all overheads.
  explicit Dispatcher(const Overheads& overheads, double factor = 1)
      : startup_(overheads.startup.count() * factor),
        gap_(overheads.dispatch_gap.count() * factor),
        period_(overheads.poll_period.count() * factor),
        bandwidth_(factor > 0 ? overheads.staging_bandwidth.count() / factor : infinity),
        per_poll_(overheads.dispatches_per_poll),
        free_at_(startup_) {}

  /// Whether one task's dispatch can hold up another's.
  [[nodiscard]] static bool queues(const Overheads& overheads) {
    return overheads.dispatch_gap.count() > 0 || overheads.poll_period.count() > 0 ||
           overheads.staging_bandwidth < BytesPerSecond::unlimited();
  }

  /// When a task that gets its slot `now` is through.
  [[gnu::always_inline]] double admit(double now, double input_bytes) {
    const double turn = std::max(period_ > 0 ? next_poll(now) : now, free_at_);
    free_at_ = turn + gap_;
    if (input_bytes == 0 || bandwidth_ == infinity) return turn;
    link_free_at_ = std::max(turn, link_free_at_) + input_bytes / bandwidth_;
    return link_free_at_;
  }

 private:
  double next_poll(double now) {
    // A task that is ready at a poll must not miss it because a sum was rounded up.
    const double first = std::ceil((now - startup_) / period_ - 1e-9);
    if (first > poll_ || (per_poll_ > 0 && picked_up_ == per_poll_)) {
      poll_ = std::max(first, poll_ + 1);
      picked_up_ = 0;
    }
    ++picked_up_;
    return std::max(now, startup_ + poll_ * period_);
  }

  double startup_;
  double gap_;
  double period_;
  double bandwidth_;
  std::size_t per_poll_;
  double free_at_;
  double link_free_at_ = 0;
  double poll_ = 0;
  std::size_t picked_up_ = 0;
};

}  // namespace virga::detail
