// What the threshold and creation-priority autoscalers share: judging VMs by their recent utilisation.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/schedule/detail/leasing/scaling.hpp>
#include <virga/schedule/view.hpp>

namespace virga::detail {

/// Each VM's utilisation over a sliding window, from a ring of readings of its busy time. The window is
/// rounded up to a whole number of readings.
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

class ByUtilisation {
 public:
  static void validate(std::string_view owner, Seconds window, double low, double high) {
    require_positive(window.count(), owner, "window");
    require_amount(window.count(), owner, "window");
    require_fraction(low, owner, "low");
    require_fraction(high, owner, "high");
    if (low > high) fail(owner, ": low is ", low, ", which is above high, ", high);
  }

  /// As `Scaling::open_check`.
  bool open_check(BasicView& view, Seconds window, Seconds interval, std::size_t initial) {
    use_.read(view, window, interval);
    return scaling_.open_check(view, initial);
  }

  /// Asks for one more VM if the running ones' mean is over `high`. Says whether it was.
  bool grow_if_over(double high, BasicView& view) {
    double excess = 0;
    for (const VmId vm : view.vms()) {
      if (Scaling::is_settled(vm, view)) excess += use_.of(vm, view) - high;
    }
    if (excess > 0) scaling_.grow(view, 1);
    return excess > 0;
  }

  /// Says whether it released any.
  bool release_all_under(double low, std::size_t keep_checks, BasicView& view) {
    bool released = false;
    for (std::size_t index = view.vms().size(); index-- > 0;) {
      const VmId vm(index);
      if (scaling_.is_spare(vm, view) && use_.of(vm, view) < low && scaling_.shrink(view, vm, keep_checks))
        released = true;
    }
    return released;
  }

  void release_least_used_under(double low, std::size_t keep_checks, BasicView& view) {
    std::optional<VmId> chosen;
    double least = low;
    for (std::size_t index = view.vms().size(); index-- > 0;) {
      const VmId vm(index);
      if (!scaling_.is_spare(vm, view) || use_.of(vm, view) >= least) continue;
      least = use_.of(vm, view);
      chosen = vm;
    }
    if (chosen) scaling_.shrink(view, *chosen, keep_checks);
  }

 private:
  Scaling scaling_;
  RecentUse use_;
};

}  // namespace virga::detail
