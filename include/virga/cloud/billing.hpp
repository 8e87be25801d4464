// What a provider charges for, and the bill of one run.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>

#include <virga/cloud/vm.hpp>
#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// A provider's rules for charging. A VM is billed from when it has a host until it is gone.
struct Billing {
  Seconds period{1};  ///< The unit of time that is sold. Each one begun is paid in full.
  /// The least time that a lease pays for. If missing, the VM type's `minimum_billed`.
  std::optional<Seconds> minimum{};
  /// How long before its paid time ends `scheduler::Asap` and `scheduler::Afap` give up an idle VM.
  Seconds shutdown_margin{};
  Money price_per_gb_moved = 0;  ///< For each 10⁹ bytes of files that reach or leave a VM, counted once.
  Money price_per_gb_hour_stored = 0;  ///< For keeping 10⁹ bytes in storage for an hour.
  /// A spot VM that is taken back this early costs nothing, as on EC2.
  Seconds free_if_interrupted_within{3600};

  /// The periods paid for a lease of this length; at least one. If the provider `interrupted` it, only
  /// whole periods are paid, and no minimum.
  [[nodiscard]] double periods(const Vm& vm, Seconds length, bool interrupted = false) const {
    // A lease that ends on a period's end must not pay for the next because a sum was rounded up. Its length
    // is a difference of two times, so the rounding is that of the clock, however short the lease.
    const Seconds slack = length * 1e-12 + std::min(Seconds(1e-7), period * 1e-6);
    if (interrupted)
      return length + slack < free_if_interrupted_within ? 0 : std::floor((length + slack) / period);
    return std::max(
        1.0,
        std::ceil((std::max(length, minimum.value_or(vm.minimum_billed)) * (1 - 1e-12) - slack) / period));
  }

  /// What that many periods cost at the VM's `price_per_hour`.
  [[nodiscard]] Money price(const Vm& vm, double periods) const {
    return periods * period.count() / 3600 * vm.price_per_hour;
  }

  bool operator==(const Billing&) const = default;
};

/// What one replication cost, by item.
struct Bill {
  Money vms = 0;              ///< For the leases of all VMs, `surplus_credits` included.
  Money transfer = 0;         ///< For the files that reached or left a VM.
  Money storage = 0;          ///< For the files that were kept in storage.
  double periods = 0;         ///< The billing periods paid, summed over all VMs.
  Money surplus_credits = 0;  ///< The part of `vms` that burstable VMs paid for going beyond their credits.

  /// The sum of `vms`, `transfer` and `storage`.
  [[nodiscard]] Money total() const { return vms + transfer + storage; }
};

namespace detail {

[[gnu::cold]] inline void validate(const Billing& billing, std::string_view owner) {
  require_positive(billing.period.count(), owner, "period");
  require_amount(billing.period.count(), owner, "period");
  require_amount(billing.minimum.value_or(Seconds(0)).count(), owner, "minimum");
  require_amount(billing.shutdown_margin.count(), owner, "shutdown_margin");
  require_amount(billing.price_per_gb_moved, owner, "price_per_gb_moved");
  require_amount(billing.price_per_gb_hour_stored, owner, "price_per_gb_hour_stored");
  require_amount(billing.free_if_interrupted_within.count(), owner, "free_if_interrupted_within");
  if (billing.shutdown_margin >= billing.period) {
    fail(owner, ": the shutdown_margin of ", billing.shutdown_margin.count(),
         " s must be shorter than the period of ", billing.period.count(), " s");
  }
}

}  // namespace detail
}  // namespace virga
