// Autoscaling between two thresholds of utilisation (Al-Haboobi's ThresholdBasedVI).
#pragma once

#include <cstddef>

#include <virga/schedule/detail/leasing/by_utilisation.hpp>

namespace virga::autoscaler {

/// Releases every idle VM whose utilisation is under `low`. If it released none and the mean is over `high`,
/// it adds one.
struct Threshold {
  Seconds interval{120};    ///< The time between two checks.
  Seconds window{3600};     ///< How far back utilisation is measured.
  double low = 0.1;         ///< An idle VM under this may be released.
  double high = 0.85;       ///< A VM may be added when the running ones' mean is over this.
  std::size_t initial = 0;  ///< VMs to lease at time 0.
  /// The last VM stays until more checks than this in a row have found no task ready or running.
  std::size_t keep_checks = 30;
  detail::ByUtilisation scaling{};

  /// Throws an `InputError` unless the window is finite and above 0, and 0 ≤ `low` ≤ `high` ≤ 1.
  void validate() const { detail::ByUtilisation::validate("threshold autoscaler", window, low, high); }

  /// Releases or adds VMs by the thresholds, and leases one for any ready task that fits no leased VM.
  void on_check(BasicView& view) {
    if (!scaling.open_check(view, window, interval, initial)) return;
    if (!scaling.release_all_under(low, keep_checks, view)) scaling.grow_if_over(high, view);
  }
};

}  // namespace virga::autoscaler
