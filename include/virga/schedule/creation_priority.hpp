// Thresholds that favour growth (Al-Haboobi's VMCreationPriorityBasedVI).
#pragma once

#include <cstddef>

#include <virga/schedule/detail/leasing/by_utilisation.hpp>

namespace virga::autoscaler {

/// Adds a VM if the mean utilisation is over `high`. Otherwise it releases one, the least used of the idle
/// VMs under `low`.
struct CreationPriority {
  Seconds interval{120};    ///< The time between two checks.
  Seconds window{3600};     ///< How far back utilisation is measured.
  double low = 0.1;         ///< An idle VM under this may be released.
  double high = 0.85;       ///< A VM may be added when the running ones' mean is over this.
  std::size_t initial = 0;  ///< VMs to lease at time 0.
  /// The last VM stays until more checks than this in a row have found no task ready or running.
  std::size_t keep_checks = 30;
  detail::ByUtilisation scaling{};

  /// Throws an `InputError` unless the window is finite and above 0, and 0 ≤ `low` ≤ `high` ≤ 1.
  void validate() const {
    detail::ByUtilisation::validate("creation-priority autoscaler", window, low, high);
  }

  /// Adds or releases a VM by the thresholds, and leases one for any ready task that fits no leased VM.
  void on_check(BasicView& view) {
    if (!scaling.open_check(view, window, interval, initial)) return;
    if (!scaling.grow_if_over(high, view)) scaling.release_least_used_under(low, keep_checks, view);
  }
};

}  // namespace virga::autoscaler
