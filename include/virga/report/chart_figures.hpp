// Charts of any figures of your own, drawn like virga's.
#pragma once

#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/plot.hpp>
#include <virga/report/detail/svg/rows.hpp>

namespace virga::report {

/// One line, or one set of dots, of an `xy_chart`.
struct ChartSeries {
  std::string name{};                               ///< Its entry in the legend.
  std::vector<std::pair<double, double>> points{};  ///< Each is x and y, which must be finite.
  bool joined = true;                               ///< Whether to draw a line through them, or else dots.
};

/// One row of a `bar_chart`.
struct ChartBar {
  std::string name{};  ///< The row's label.
  double value = 0;    ///< The bar's length, which must not be negative.
};

/// One row of a `range_chart`.
struct ChartRange {
  std::string name{};              ///< The row's label.
  double low = 0;                  ///< Where the range begins.
  double centre = 0;               ///< Marked on it, such as a mean.
  double high = 0;                 ///< Where the range ends.
  std::vector<double> observed{};  ///< Single values, drawn as ticks below the range.
};

}  // namespace virga::report

namespace virga::detail::svg {

inline double drawable(double value, const std::string& title) {
  if (!std::isfinite(value)) fail("chart '", title, "': ", value, " cannot be drawn");
  return value;
}

}  // namespace virga::detail::svg

namespace virga::report {

/// Lines or dots of your own figures. An axis's name should give its unit.
inline Chart xy_chart(std::string title, std::string x_name, std::string y_name,
                      const std::vector<ChartSeries>& series) {
  namespace svg = detail::svg;
  svg::Plot plot{std::move(x_name), svg::Measure::plain, std::move(y_name), svg::Measure::plain};
  for (const auto& [name, points, joined] : series) {
    const svg::Key key{name, svg::colour::of_series(plot.series.size()),
                       joined ? svg::Mark::line : svg::Mark::ring};
    plot.series.push_back({key, {}});
    for (const auto& [x, y] : points)
      plot.series.back().points.push_back({svg::drawable(x, title), svg::drawable(y, title)});
  }
  return {std::move(title), "", std::move(plot)};
}

/// Horizontal bars of your own figures, each with its value beside it.
inline Chart bar_chart(std::string title, std::string axis_name, const std::vector<ChartBar>& bars) {
  namespace svg = detail::svg;
  svg::StackedBars picture{std::move(axis_name), svg::Measure::plain, {{"", svg::colour::blue}}};
  for (const auto& [name, value] : bars) {
    detail::require_amount(value, "chart '" + title + "'", "a bar");
    picture.rows.push_back({name, {value}, number_text(value)});
  }
  return {std::move(title), "", std::move(picture)};
}

/// Intervals of your own figures, which the legend calls `range_name`. The axis always holds zero, so give
/// differences where the ranges are narrow.
inline Chart range_chart(std::string title, std::string axis_name, std::string range_name,
                         const std::vector<ChartRange>& ranges) {
  namespace svg = detail::svg;
  svg::IntervalRows picture{std::move(axis_name), svg::Measure::plain, std::move(range_name), "Centre"};
  for (const auto& [name, low, centre, high, observed] : ranges) {
    for (const double value : observed) svg::drawable(value, title);
    if (!observed.empty()) picture.points_name = "Observed";
    picture.rows.push_back({name, svg::drawable(low, title), svg::drawable(centre, title),
                            svg::drawable(high, title), number_text(centre), observed});
  }
  return {std::move(title), "", std::move(picture)};
}

}  // namespace virga::report
