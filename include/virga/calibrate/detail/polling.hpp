// Finds an engine's polling period in the rhythm of its starts. No search could: a period that is a little
// off fits no better than one that is far off.
#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <numbers>
#include <vector>

#include <virga/calibrate/detail/simplex.hpp>

namespace virga::detail {

/// Each series holds distinct times, in order, that would all lie the same distance after a poll.
using StartSeries = std::vector<std::vector<double>>;

/// Rayleigh's statistic, scaled to 1 if the times of each series are whole periods apart, and to 0 for random
/// times.
inline double coherence(const StartSeries& all, double frequency) {
  double agreement = 0;
  double pairs = 0;
  for (const std::vector<double>& series : all) {
    std::complex<double> sum;
    for (const double time : series) sum += std::polar(1.0, 2 * std::numbers::pi * frequency * time);
    const auto count = static_cast<double>(series.size());
    agreement += std::norm(sum) - count;
    pairs += count * (count - 1);
  }
  return pairs > 0 ? agreement / pairs : 0;
}

/// The longest period up to `most` that the starts keep to, or 0 if there is none. They keep to its fractions
/// too.
inline double poll_period(const StartSeries& all, double most) {
  double span = 0;
  for (const std::vector<double>& series : all) span = std::max(span, series.back() - series.front());
  if (!(most > 0 && span > most)) return 0;
  const double step = 1 / (6 * span);
  const auto steps = static_cast<std::size_t>(std::min(4000.0, 20 / most / step));
  std::vector<double> scan(steps);
  for (std::size_t i = 0; i < steps; ++i) scan[i] = coherence(all, 1 / most + static_cast<double>(i) * step);
  const double highest = std::ranges::max(scan);
  if (highest < 0.3) return 0;
  const auto peak = std::ranges::find_if(scan, [&](double value) { return value > 0.8 * highest; });
  const auto frequency = [&](const SearchPoint& point) { return 1 / most + point[0] * step; };
  return 1 / frequency(
                 simplex_minimum([&](const SearchPoint& point) { return -coherence(all, frequency(point)); },
                                 {static_cast<double>(peak - scan.begin())}, 0.5, 60));
}

}  // namespace virga::detail
