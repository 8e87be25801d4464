// Student's t distribution.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

#include <virga/core/units.hpp>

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

/// The chance that Student's t lies further from 0 than this.
inline double student_tails(double t, std::size_t degrees) {
  return 1 - student_coverage(std::atan(std::abs(t) / std::sqrt(static_cast<double>(degrees))), degrees);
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

/// The reach of a 95 % interval over the normal's, by two terms of its series. The degrees need not be whole.
inline double student_over_normal(double degrees) { return 1 + 1.21 / degrees + 1.44 / (degrees * degrees); }

}  // namespace virga::detail
