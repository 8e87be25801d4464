// Noise that is correlated in time on each VM: a slow minute tends to follow a slow minute.
#pragma once

#include <cmath>
#include <optional>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/noise/attempt.hpp>

namespace virga::detail {

struct CorrelatedState {
  std::optional<double> level{};  ///< A standard normal, first drawn when the VM starts.
};

}  // namespace virga::detail

namespace virga::noise {

/// Each VM's speed wanders: its logarithm is an Ornstein-Uhlenbeck process, held constant for short steps.
/// The speed has mean 1, so a long task keeps its nominal time on average.
struct Correlated {
  double sd = 0.1;                ///< The standard deviation of the speed.
  Seconds correlation_time{600};  ///< After this, the correlation has fallen to 1/e.
  int steps = 4;  ///< The changes of speed in one correlation time. Each is an event on every VM.
  detail::CorrelatedState state{};

  static constexpr bool state_per_vm = true;  ///< Each VM wanders by itself.

  /// Throws an `InputError` if `sd` is negative or not finite, or the time or the steps are not above 0.
  void validate() const {
    if (!(sd >= 0 && std::isfinite(sd)))
      throw InputError("correlated noise: sd must be finite and not negative");
    if (!(correlation_time > Seconds(0)) || steps < 1)
      throw InputError("correlated noise: correlation_time and steps must be above 0");
  }

  /// Draws the VM's slowdown for the next step.
  SpeedChange on_change(const auto& /*vm*/, Rng& rng) {
    std::optional<double>& level = state.level;
    const double kept = std::exp(-1.0 / steps);
    level = level ? rng.normal(kept * *level, std::sqrt(1 - kept * kept)) : rng.normal();
    const double log_variance = std::log1p(sd * sd);
    return {std::exp(std::sqrt(log_variance) * *level + log_variance / 2), correlation_time / steps};
  }
};

}  // namespace virga::noise
