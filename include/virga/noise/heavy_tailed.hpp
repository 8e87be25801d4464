// Factors with a power-law tail: most are near 1, and a few are far above it.
#pragma once

#include <cmath>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/noise/drawn.hpp>

namespace virga::noise {

/// A distribution with mean 1: a lognormal, and with some chance a Pareto factor on that. By itself it is
/// noise on each computation; `PerVm{HeavyTailed{...}}` and the like put it elsewhere.
struct HeavyTailed {
  double sd = 0;         ///< The standard deviation of the lognormal.
  double chance = 0.05;  ///< The probability that a draw has a Pareto factor.
  double shape = 3;      ///< A Pareto factor exceeds x with the chance x to the power of minus this.

  /// Throws an `InputError` unless the chance is from 0 to 1, the shape is above 1, and `sd` is finite and
  /// not negative.
  void validate() const {
    if (!(chance >= 0 && chance <= 1)) throw InputError("heavy-tailed noise: the chance must be from 0 to 1");
    if (!(shape > 1)) throw InputError("heavy-tailed noise: the shape must be above 1, or there is no mean");
    if (!(sd >= 0 && std::isfinite(sd)))
      throw InputError("heavy-tailed noise: sd must be finite and not negative");
  }

  /// Draws one factor.
  double operator()(Rng& rng) const {
    const double rarity = 1 - rng.uniform();
    const double tail = rarity < chance ? std::pow(chance / rarity, 1 / shape) : 1;
    return LogNormal(sd)(rng) * tail / tail_mean();
  }

  /// The exact variance of a draw. With a `chance` above 0, it is infinite for a shape of 2 or less.
  [[nodiscard]] double variance() const {
    const double tail_square = chance == 0 ? 1 : 1 + 2 * chance / std::fmax(0.0, shape - 2);
    return (1 + sd * sd) * tail_square / (tail_mean() * tail_mean()) - 1;
  }

 private:
  [[nodiscard]] double tail_mean() const { return 1 + chance / (shape - 1); }
};

}  // namespace virga::noise
