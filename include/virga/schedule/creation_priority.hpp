// Thresholds that favour growth (Al-Haboobi's VMCreationPriorityBasedVI).
#pragma once

#include <cstddef>

#include <virga/schedule/detail/leasing/by_utilisation.hpp>

namespace virga::autoscaler {

/// Adds a VM if the mean utilisation is over `high`. Otherwise it releases one, the least used of the idle
/// VMs under `low`.
struct CreationPriority {
  Seconds interval{120};
  Seconds window{3600};          ///< Over which utilisation is taken.
  double low = 0.1;              ///< An idle VM under this may be released.
  double high = 0.85;            ///< A VM may be added when the running ones' mean is over this.
  std::size_t initial = 0;       ///< VMs to lease at time 0.
  std::size_t keep_checks = 30;  ///< The idle checks for which the last VM is kept.
  detail::ByUtilisation scaling{};

  void validate() const {
    detail::ByUtilisation::validate("creation-priority autoscaler", window, low, high);
  }

  void on_check(BasicView& view) {
    if (!scaling.open_check(view, window, interval, initial)) return;
    if (!scaling.grow_if_over(high, view)) scaling.release_least_used_under(low, keep_checks, view);
  }
};

}  // namespace virga::autoscaler
