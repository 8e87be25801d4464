// CPU credits of burstable VMs. A credit is one core for one minute.
#pragma once

#include <chrono>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>

#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// The credits that a burstable VM holds. A credit is one core for one minute.
struct CreditBalance {
  double launch = 0;  ///< Given to a new VM. They are spent first, and do not count towards `max_accrued`.
  double earned = 0;  ///< Saved up over time. Negative while the VM is in debt.

  bool operator==(const CreditBalance&) const = default;
};

/// How a burstable VM earns and spends credits. With none left, a busy VM comes down to its baseline,
/// `per_hour` / 60 cores, over `fall_time`. What it uses on the way is a debt that later earnings pay first.
struct Credits {
  double per_hour = 0;                           ///< The credits that it earns in an hour, busy or idle.
  double max_accrued = 0;                        ///< The most earned credits that it can hold.
  CreditBalance balance{};                       ///< What a new VM begins with.
  Seconds fall_time = std::chrono::minutes(15);  ///< From running out of credits to the baseline.
  /// The most VMs, of all types that set it, that get their launch credits within 24 hours. 0 for no limit.
  std::size_t launches_per_day = 0;
  /// The price of a core-hour beyond the credits. If set, the VM is never held back. It runs up a debt
  /// instead, and pays for what passes `max_accrued` and for what is left at its end.
  std::optional<Money> surplus_price{};

  bool operator==(const Credits&) const = default;
};

namespace detail {

[[gnu::cold]] inline void validate(const Credits& credits, std::string_view owner) {
  require_positive(credits.per_hour, owner, "credits per_hour");
  require_amount(credits.per_hour, owner, "credits per_hour");
  require_amount(credits.max_accrued, owner, "credits max_accrued");
  require_amount(credits.balance.launch, owner, "launch credits");
  require_amount(std::abs(credits.balance.earned), owner, "earned credits");
  require_amount(credits.fall_time.count(), owner, "credits fall_time");
  require_amount(credits.surplus_price.value_or(0), owner, "credits surplus_price");
  if (credits.balance.earned > credits.max_accrued) {
    fail(owner, ": ", credits.balance.earned, " earned credits are more than max_accrued, ",
         credits.max_accrued);
  }
}

}  // namespace detail
}  // namespace virga
