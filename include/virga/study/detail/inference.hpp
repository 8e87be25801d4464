// The tests that decisions rest on: Student's for a mean, and the likelihood ratio for a chance.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

#include <virga/core/units.hpp>
#include <virga/study/result.hpp>

namespace virga::detail {

/// P(|T| <= √degrees × tan(angle)), a finite series for whole degrees of freedom (Abramowitz and Stegun,
/// 26.7.3 and 26.7.4).
inline double student_coverage(double angle, std::size_t degrees) {
  const bool odd = degrees % 2 == 1;
  const double cosine = std::cos(angle);
  double term = odd ? cosine : 1;
  double sum = 0;
  for (std::size_t power = odd ? 1 : 0; power + 2 <= degrees; power += 2) {
    sum += term;
    term *= cosine * cosine * static_cast<double>(power + 1) / static_cast<double>(power + 2);
  }
  return odd ? (angle + std::sin(angle) * sum) * 2 / std::numbers::pi : std::sin(angle) * sum;
}

/// How many standard errors a two-sided interval of this confidence reaches to each side.
inline double student_reach(double confidence, std::size_t degrees) {
  if (degrees == 0) return infinity;
  degrees = std::min<std::size_t>(degrees, 2000);  // More would narrow a 95 % interval by under 0.1 %.
  double low = 0;
  double high = std::numbers::pi / 2;
  for (int step = 0; step < 44; ++step) {
    const double middle = (low + high) / 2;
    (student_coverage(middle, degrees) < confidence ? low : high) = middle;
  }
  return std::sqrt(static_cast<double>(degrees)) * std::tan(high);
}

/// By how many standard errors `hits` of `trials` speak for a chance above `chance`; negative, for one below.
/// It is the root of the likelihood-ratio statistic, which holds up with few trials and chances near 1.
inline double sigmas_above(std::size_t hits, std::size_t trials, double chance) {
  const auto part = [](double seen, double expected) {
    return seen > 0 ? seen * std::log(seen / expected) : 0;
  };
  const auto n = static_cast<double>(trials);
  const auto k = static_cast<double>(hits);
  const double statistic = 2 * (part(k, n * chance) + part(n - k, n * (1 - chance)));
  return std::copysign(std::sqrt(std::max(0.0, statistic)), k - n * chance);
}

/// The time by which this share of all runs have finished; `forever` if too many of them fail.
inline Seconds safe_deadline(const Result& result, double share) {
  const double finished = 1 - Chance::of(result.failed, result.runs()).value;
  return finished < share ? forever : result.makespan.quantile(share / finished);
}

/// `second` less `first`. Sums taken in another order differ in their last bits, which counts as no
/// difference.
inline double beyond_rounding(double first, double second) {
  const double difference = second - first;
  return std::abs(difference) <= 1e-12 * std::min(std::abs(first), std::abs(second)) ? 0 : difference;
}

}  // namespace virga::detail
