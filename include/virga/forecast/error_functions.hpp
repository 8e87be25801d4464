// How far the times of some tasks lie from those that were expected (Kecskemeti, Eq. 1 to 4).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>

#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga::forecast {

/// Measures how far observed times are from expected ones. It gets two lists of one length, never empty, in
/// the order in which the tasks were planned to end. It must give 0 for equal lists, and more the more they
/// differ, in either direction. Several threads call it at once.
using ErrorFunction =
    std::function<double(std::span<const Seconds> expected, std::span<const Seconds> observed)>;

}  // namespace virga::forecast

namespace virga::detail {

inline void require_pairs(std::span<const Seconds> expected, std::span<const Seconds> observed) {
  if (expected.size() != observed.size())
    fail("error function: there are ", expected.size(), " expected times and ", observed.size(), " observed");
}

/// The root of the weighted mean square difference. Task i, counted from 1, weighs `1 + slope * (i - 1)`.
inline double root_mean_square(std::span<const Seconds> expected, std::span<const Seconds> observed,
                               double slope) {
  require_pairs(expected, observed);
  double squares = 0;
  double weights = 0;
  double weight = 1;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double difference = (expected[i] - observed[i]).count();
    squares += weight * difference * difference;
    weights += weight;
    weight += slope;
  }
  return weights > 0 ? std::sqrt(squares / weights) : 0;
}

}  // namespace virga::detail

namespace virga::forecast {

/// The paper's average distance (Eq. 1): the root mean square difference, in seconds.
inline double sqd(std::span<const Seconds> expected, std::span<const Seconds> observed) {
  return detail::root_mean_square(expected, observed, 0);
}

/// Mean absolute percentage error (Eq. 2). A task that was expected to take no time has none, and is left
/// out.
inline double mape(std::span<const Seconds> expected, std::span<const Seconds> observed) {
  detail::require_pairs(expected, observed);
  double sum = 0;
  double count = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    if (expected[i].count() <= 0) continue;
    sum += std::abs(1 - observed[i].count() / expected[i].count());
    ++count;
  }
  return count > 0 ? 100 * sum / count : 0;
}

/// Time-adjusted distance (Eq. 3), in seconds: of k tasks, the i-th weighs i / k.
inline double time_adjusted_sqd(std::span<const Seconds> expected, std::span<const Seconds> observed) {
  return detail::root_mean_square(expected, observed, 1);
}

/// E: the error of the first `finished` tasks, or 0 if that is none.
inline double past_error(const ErrorFunction& error, std::span<const Seconds> expected,
                         std::span<const Seconds> observed, std::size_t finished) {
  detail::require_pairs(expected, observed);
  if (finished > expected.size())
    detail::fail("error function: ", finished, " of ", expected.size(), " tasks cannot have finished");
  if (finished == 0) return 0;
  const double value = error(expected.first(finished), observed.first(finished));
  if (!detail::is_amount(value))
    detail::fail<PolicyError>("the error function gave ", value, "; it must be finite and not negative");
  return value;
}

/// F (Eq. 4): the error of the tasks after the first `finished`, as if they were a workflow of their own.
inline double future_error(const ErrorFunction& error, std::span<const Seconds> expected,
                           std::span<const Seconds> observed, std::size_t finished) {
  detail::require_pairs(expected, observed);
  const std::size_t first = std::min(finished, expected.size());
  return past_error(error, expected.subspan(first), observed.subspan(first), expected.size() - first);
}

}  // namespace virga::forecast
