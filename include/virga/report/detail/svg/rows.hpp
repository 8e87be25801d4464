// Charts with a labelled row for each thing: stacked bars, and intervals.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

#include <virga/report/detail/svg/axis.hpp>

namespace virga::detail::svg {

/// Labels stand beside their rows in a wide chart, and above them in a narrow one.
class RowLayout {
 public:
  /// A row has a `label`, and a `note` that is shown at its right end.
  template <class Row>
  RowLayout(Canvas& canvas, const std::vector<Key>& keys, const std::vector<Row>& rows, Axis& axis,
            double thickness)
      : top_(canvas.legend(keys) + 2),
        beside_(canvas.width() >= 560),
        pitch_(thickness + (beside_ ? 8 : 24)) {
    double labels = 0;
    double notes = 0;
    for (const Row& row : rows) {
      labels = std::max(labels, std::min(text_width(row.label), canvas.width() / 3));
      notes = std::max(notes, text_width(row.note));
    }
    const double left = beside_ ? labels + 12 : 4;
    axis.place(left, canvas.width() - (beside_ ? notes + right_margin : 4));
    const double bottom = top_ + pitch_ * static_cast<double>(rows.size()) + 2;
    end_ = draw_bottom_axis(canvas, axis, top_, bottom, beside_);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double y = beside_ ? middle(i) : middle(i) - thickness / 2 - 9;
      if (beside_) {
        canvas.text(labels + 2, y, fitted(rows[i].label, labels), {.anchor = Anchor::end});
      } else {
        canvas.text(left, y, fitted(rows[i].label, canvas.width() - text_width(rows[i].note) - 20));
      }
      canvas.text(canvas.width() - 2, y, rows[i].note, {colour::muted, Anchor::end});
    }
  }

  [[nodiscard]] double middle(std::size_t row) const {
    return top_ + pitch_ * (static_cast<double>(row) + 0.5) + (beside_ ? 0 : 8);
  }
  /// Half the height of a line through a row that touches no label.
  [[nodiscard]] double reach() const { return pitch_ / 2 - (beside_ ? 0 : 11); }
  [[nodiscard]] double end() const { return end_; }

 private:
  double top_;
  bool beside_;
  double pitch_;
  double end_ = 0;
};

struct StackedBars {
  struct Row {
    std::string label;
    std::vector<double> values;  ///< One for each part.
    std::string note{};

    [[nodiscard]] double total() const { return std::accumulate(values.begin(), values.end(), 0.0); }
  };

  std::string axis_name;
  Measure measure;
  std::vector<Key> parts;  ///< A part without a label has no entry in the legend.
  std::vector<Row> rows{};

  double operator()(Canvas& canvas) const {
    Extent extent = Extent().add(0);
    std::vector<Key> keys;
    for (const Row& row : rows) extent.add(row.total());
    for (std::size_t part = 0; part < parts.size(); ++part) {
      const auto has_part = [part](const Row& row) { return row.values[part] > 0; };
      if (!parts[part].label.empty() && std::ranges::any_of(rows, has_part)) keys.push_back(parts[part]);
    }
    Axis axis(axis_name, measure, extent);
    const double thickness = rows.size() <= 3 ? 22 : 14;
    const RowLayout layout(canvas, keys, rows, axis, thickness);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      double from = 0;
      for (std::size_t part = 0; part < parts.size(); ++part) {
        const double value = rows[i].values[part];
        if (value <= 0) continue;
        canvas.begin_tip(cat(brief(parts[part].label.empty() ? rows[i].label : parts[part].label), ": ",
                             value_text(measure, value)));
        canvas.box(axis(from), layout.middle(i) - thickness / 2, axis(from + value),
                   layout.middle(i) + thickness / 2, parts[part].colour);
        canvas.end_tip();
        from += value;
      }
    }
    return layout.end();
  }
};

/// The axis always holds zero, which is marked.
struct IntervalRows {
  struct Row {
    std::string label;
    double low;
    double centre;
    double high;
    std::string note{};
    std::vector<double> points{};
  };

  std::string axis_name;
  Measure measure;
  std::string interval_name;
  std::string centre_name;
  std::string points_name{};
  std::vector<Row> rows{};

  double operator()(Canvas& canvas) const {
    Extent extent = Extent().add(0);
    for (const Row& row : rows) {
      extent.add(row.low).add(row.centre).add(row.high);
      for (const double point : row.points) extent.add(point);
    }
    if (extent.low == 0 && extent.high == 0) extent = {-1, 1};
    const double room = (extent.high - extent.low) * 0.06;
    Axis axis(axis_name, measure, {extent.low - room, extent.high + room});
    std::vector<Key> keys{{interval_name, colour::sky}, {centre_name, colour::ink, Mark::dot}};
    if (!points_name.empty()) keys.push_back({points_name, colour::vermilion, Mark::tick});
    const RowLayout layout(canvas, keys, rows, axis, points_name.empty() ? 14 : 22);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double y = layout.middle(i);
      const double bar = points_name.empty() ? y : y - 5;
      canvas.stroke(Path().move(axis(0), y - layout.reach()).upright(y + layout.reach()), colour::muted);
      canvas.box(axis(rows[i].low), bar - 5, axis(rows[i].high), bar + 5, colour::sky);
      canvas.mark(Mark::dot, axis(rows[i].centre), bar, colour::ink, 3.5);
      canvas.stroke(rug(axis, rows[i].points, y + 2, y + 11), colour::vermilion, 1.5);
    }
    return layout.end();
  }
};

}  // namespace virga::detail::svg
