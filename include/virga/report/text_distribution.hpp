// A histogram of times, for a terminal.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include <virga/core/distribution.hpp>
#include <virga/report/detail/text/distribution.hpp>
#include <virga/report/human.hpp>

namespace virga::report {

/// A line for each bin, with round edges. Far outliers share a bin, so that they do not flatten the rest.
/// It is empty if the times do not vary.
inline std::string histogram_text(const Distribution<Seconds>& times) {
  if (times.empty() || !detail::has_spread(times.min().count(), times.max().count())) return "";
  const detail::TimeUnit unit = detail::time_unit_for(times.median());
  const Interval<Seconds> body = detail::without_outliers(times);
  const double low = body.low.count() / unit.seconds;
  const double high = body.high.count() / unit.seconds;
  const double most_bins = std::clamp(2 * std::sqrt(static_cast<double>(times.size())), 4.0, 18.0);
  const double width = detail::round_width(std::max((high - low) / most_bins, 1e-12));
  const double first = std::floor(low / width);
  const double bins = std::floor(high / width) - first + 1;

  // The first and the last count are of the samples outside the bins.
  std::vector<std::size_t> counts(static_cast<std::size_t>(bins) + 2);
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double bin = std::floor(times[i].count() / unit.seconds / width) - first;
    ++counts[static_cast<std::size_t>(std::clamp(bin, -1.0, bins) + 1)];
  }
  const auto edge = [&](std::size_t i) {
    return fixed_text((first + static_cast<double>(i)) * width, detail::decimals_for(width * 1.01, 1));
  };
  const auto tallest = static_cast<double>(*std::ranges::max_element(counts));
  detail::TextTable table("rrl");
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const bool outside = i == 0 || i + 1 == counts.size();
    if (outside && counts[i] == 0) continue;
    const std::string range = i == 0    ? "under " + edge(0)
                              : outside ? "from " + edge(i - 1)
                                        : edge(i - 1) + " to " + edge(i);
    table.row({detail::cat(range, " ", unit.name), count_text(counts[i]),
               detail::bar_text(44 * static_cast<double>(counts[i]) / tallest)});
  }
  return table.text();
}

}  // namespace virga::report
