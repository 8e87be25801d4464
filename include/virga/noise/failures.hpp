// Attempts and VMs that fail.
#pragma once

#include <optional>
#include <string>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/noise/attempt.hpp>

namespace virga::noise {

/// Attempts that fail at random (Bux and Leser, section 3.5). A failed attempt goes unnoticed for a while,
/// and holds its slot until then.
struct Failures {
  double chance = 0.002;    ///< The probability that any one attempt fails.
  double time_factor = 20;  ///< It fails after this multiple of the time that its computation would take.
  std::string cause = "task failure";  ///< What the records of failed attempts say.

  /// Throws an `InputError` unless the chance is from 0 to 1 and the factor is finite and not negative.
  void validate() const {
    detail::require_fraction(chance, "failures", "the chance");
    detail::require_amount(time_factor, "failures", "time_factor");
  }
  /// Draws whether this attempt fails.
  std::optional<Failure> on_failure(const BasicAttempt&, Rng& rng) const {
    if (!rng.chance(chance)) return std::nullopt;
    return Failure{cause, time_factor};
  }
};

/// VMs that fail at random, at a constant rate.
struct Crashes {
  double per_hour = 0;               ///< The mean rate for each running VM.
  Seconds downtime{};                ///< The time until a new VM can be had in place of a lost one.
  std::string cause = "VM failure";  ///< What the records of lost VMs say.

  /// Throws an `InputError` if the rate or the downtime is negative or not finite.
  void validate() const {
    detail::require_amount(per_hour, "crashes", "per_hour");
    detail::require_amount(downtime.count(), "crashes", "downtime");
  }
  /// Draws the VM's lifetime, which is exponential. At a rate of 0 it gives nothing.
  std::optional<Crash> on_crash(const auto&, Rng& rng) const {
    if (per_hour == 0) return std::nullopt;
    return Crash{cause, rng.exponential(Seconds(3600 / per_hour)), downtime};
  }
};

}  // namespace virga::noise
