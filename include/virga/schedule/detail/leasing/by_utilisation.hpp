// What the threshold and creation-priority autoscalers share: judging VMs by their recent utilisation.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include <virga/core/error.hpp>
#include <virga/schedule/detail/leasing/recent_use.hpp>
#include <virga/schedule/detail/leasing/scaling.hpp>

namespace virga::detail {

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
