// The tests that decisions rest on: Student's for a mean, and the likelihood ratio for a chance.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include <virga/core/detail/student.hpp>
#include <virga/core/units.hpp>
#include <virga/study/result.hpp>

namespace virga::detail {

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
