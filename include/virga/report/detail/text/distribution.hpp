// Distributions on a terminal: a table of their summaries, and the parts of a histogram.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include <virga/core/distribution.hpp>
#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>

namespace virga::detail {

struct TimeUnit {
  const char* name;
  double seconds;
};

inline TimeUnit time_unit_for(Seconds typical) {
  if (typical.count() > 0 && typical.count() < 0.1) return {"ms", 1e-3};
  if (typical.count() < 10'000) return {"s", 1};
  return typical.count() < 36'000 ? TimeUnit{"min", 60} : TimeUnit{"h", 3600};
}

/// Whether the samples differ by more than the rounding of sums.
inline bool has_spread(double least, double most) { return most - least > 1e-9 * std::abs(most); }

/// The least of 1, 2, 5, 10, 20, ... that is at least `width`.
inline double round_width(double width) {
  const double power = std::pow(10.0, std::floor(std::log10(width)));
  for (const double multiple : {1.0, 2.0, 5.0}) {
    if (multiple * power >= width) return multiple * power;
  }
  return 10 * power;
}

/// The range of the samples within three times the width of the middle 80 % from the median.
inline Interval<Seconds> without_outliers(const Distribution<Seconds>& times) {
  const Seconds median = times.median();
  const Seconds reach = 3 * times.interval(0.8).width();
  Interval<Seconds> body{median, median};
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (std::chrono::abs(times[i] - median) > reach) continue;
    body = {std::min(body.low, times[i]), std::max(body.high, times[i])};
  }
  return has_spread(body.low.count(), body.high.count()) ? body : Interval<Seconds>{times.min(), times.max()};
}

/// Drawn to an eighth of a column. A bar that is not empty is always seen.
inline std::string bar_text(double columns) {
  constexpr std::array<const char*, 8> parts{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  const auto eighths = static_cast<std::size_t>(std::ceil(8 * columns));
  std::string bar;
  for (std::size_t i = 0; i < eighths / 8; ++i) bar += "█";
  return bar + parts[eighths % 8];
}

/// A row for each distribution: mean, sd, least, three quantiles and most. One without samples gets no row.
class SummaryTable {
 public:
  SummaryTable() { table_.row({"", "mean", "sd", "min", "5 %", "median", "95 %", "max"}); }

  /// The samples are multiplied by `scale`; `label` should name the unit that this gives.
  template <class T>
  SummaryTable& row(const std::string& label, const Distribution<T>& samples, double scale = 1) {
    if (samples.empty()) return *this;
    std::vector<double> figures;
    for (const T figure : {samples.mean(), samples.sd(), samples.min(), samples.quantile(0.05),
                           samples.median(), samples.quantile(0.95), samples.max()}) {
      figures.push_back(scale * bare(figure));
    }
    // Four digits of the mean, and up to two more where the spread would not show.
    const int least = decimals_for(figures[0], 4);
    const bool varies = has_spread(figures[2], figures[6]);
    const int decimals = std::clamp(varies ? decimals_for(figures[1], 2) : 0, least, least + 2);
    std::vector<std::string> cells{label};
    for (const double figure : figures) cells.push_back(fixed_text(figure, decimals));
    table_.row(cells);
    return *this;
  }

  /// Times get a unit that suits them, which is added to the label.
  SummaryTable& row(const std::string& label, const Distribution<Seconds>& times) {
    if (times.empty()) return *this;
    const TimeUnit unit = time_unit_for(times.median());
    return row(cat(label, " (", unit.name, ")"), times, 1 / unit.seconds);
  }

  [[nodiscard]] std::string text() const { return table_.text(); }

 private:
  TextTable table_;
};

}  // namespace virga::detail
