// Each VM's utilisation over a sliding window.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/schedule/view.hpp>

namespace virga::detail {

/// A ring of readings of each VM's busy time. The window is rounded up to a whole number of readings.
class RecentUse {
 public:
  /// Call it at every check, before any VM is leased or released.
  void read(const BasicView& view, Seconds window, Seconds interval) {
    if (times_.empty()) {
      const double checks = std::clamp(std::ceil(window / interval * (1 - 1e-12)), 1.0, 1e15);
      const double stride = std::ceil(checks / most_readings);
      stride_ = static_cast<std::size_t>(stride);
      times_.assign(static_cast<std::size_t>(std::ceil(checks / stride)) + 1, Seconds());
      ring_of_.assign(view.vms().size(), none);
    }
    if (checks_++ % stride_ != 0) return;
    times_[oldest_] = view.now();
    for (const VmId vm : view.vms()) {
      if (view.state(vm) != VmState::running) continue;
      if (ring_of_[vm] == none) {
        ring_of_[vm] = narrow(busy_.size() / times_.size());
        busy_.resize(busy_.size() + times_.size());
      }
      busy_[ring_of_[vm] * times_.size() + oldest_] = view.busy_time(vm);
    }
    oldest_ = (oldest_ + 1) % times_.size();
  }

  /// The share of its cores that tasks held, in the window or since it came up. It ran before this instant.
  [[nodiscard]] double of(VmId vm, const BasicView& view) const {
    const Seconds from = times_[oldest_];
    if (from <= view.ready_time(vm)) return view.busy_time(vm) / (view.now() - view.ready_time(vm));
    return (view.busy_time(vm) - busy_[ring_of_[vm] * times_.size() + oldest_]) / (view.now() - from);
  }

 private:
  /// With more checks than this in a window, only some are read.
  static constexpr double most_readings = 120;

  std::vector<Seconds> times_;
  std::vector<std::uint32_t> ring_of_;  ///< By VM. One that never runs needs none.
  std::vector<Seconds> busy_;
  std::size_t oldest_ = 0;
  std::size_t checks_ = 0;
  std::size_t stride_ = 1;
};

}  // namespace virga::detail
