// A mean with its interval as a band, against a count, and recorded values as dots.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <virga/report/detail/svg/axis.hpp>

namespace virga::detail::svg {

struct BandPlot {
  struct Column {
    double x;
    double low;
    double mean;
    double high;
    std::string note;  ///< Written above the band where it differs from the column before.
  };

  std::string x_name;
  std::string y_name;
  Measure measure;
  std::vector<Column> columns{};
  std::vector<Point> recorded{};
  std::optional<double> limit{};
  std::string limit_name{};

  double operator()(Canvas& canvas) const {
    Extent across;
    Extent up;
    for (const Column& column : columns) {
      across.add(column.x);
      up.add(column.low).add(column.high);
    }
    for (const Point point : recorded) {
      across.add(point.x);
      up.add(point.y);
    }
    std::vector<Key> keys{{"Mean", colour::blue, Mark::line}, {"95 % of runs", colour::tint}};
    if (!recorded.empty()) keys.push_back({"Recorded", colour::vermilion, Mark::dot});
    if (limit) keys.push_back({limit_name, colour::ink, Mark::dashes});
    up.add(limit.value_or(infinity));
    const Frame frame(canvas, keys, Axis::for_spread(x_name, Measure::count, across),
                      Axis::for_spread(y_name, measure, {up.low, up.high * 1.08}),
                      1.15 * plot_height(canvas));
    draw_band(canvas, frame);
    if (limit)
      canvas.stroke(Path().move(frame.left, frame.y(*limit)).across(frame.right), colour::ink, 1.2, true);
    for (const Point point : recorded)
      canvas.mark(Mark::dot, frame.x(point.x), frame.y(point.y), colour::vermilion, 3.5);
    draw_notes(canvas, frame);
    return frame.end;
  }

 private:
  void draw_band(Canvas& canvas, const Frame& frame) const {
    Path band;
    Path mean;
    for (const Column& column : columns) {
      band.line(frame.x(column.x), frame.y(column.high));
      mean.line(frame.x(column.x), frame.y(column.mean));
    }
    for (auto column = columns.rbegin(); column != columns.rend(); ++column)
      band.line(frame.x(column->x), frame.y(column->low));
    canvas.fill(band, colour::sky, 0.25);
    canvas.stroke(mean, colour::blue, 2);
    for (const Column& column : columns) {
      canvas.begin_tip(cat(column.x, ": ", value_text(measure, column.mean), column.note.empty() ? "" : ", ",
                           column.note));
      canvas.mark(Mark::ring, frame.x(column.x), frame.y(column.mean), colour::blue, 2.5);
      canvas.end_tip();
    }
  }

  /// One that has no room goes without.
  void draw_notes(Canvas& canvas, const Frame& frame) const {
    double taken = -infinity;
    std::string_view last;
    for (const Column& column : columns) {
      const double width = text_width(column.note, 11);
      const double left = std::min(frame.x(column.x), canvas.width() - width);
      if (column.note == last || left < taken) continue;
      canvas.text(left, frame.y(column.high) - 9, column.note, {colour::muted, Anchor::start, 11});
      taken = left + width + 6;
      last = column.note;
    }
  }
};

}  // namespace virga::detail::svg
