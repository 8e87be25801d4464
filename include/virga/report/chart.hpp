// A chart, which can be drawn at any width.
#pragma once

#include <functional>
#include <string>
#include <utility>

#include <virga/core/error.hpp>
#include <virga/report/detail/svg/canvas.hpp>

namespace virga::report {

/// A picture that can be drawn as SVG at any width. It owns what it shows. The SVG shows neither the title
/// nor the caption, since a paper sets its own.
class Chart {
 public:
  /// For virga's own use: get a chart from a function such as `xy_chart`. `draw` gives the height that it
  /// used.
  Chart(std::string name, std::string explanation, std::function<double(detail::svg::Canvas&)> draw)
      : title(std::move(name)), caption(std::move(explanation)), draw_(std::move(draw)) {}

  /// A whole SVG file, from 280 to 4000 pixels wide. It is laid out anew for that width, with text of one
  /// size.
  [[nodiscard]] std::string svg(double width = 680) const {
    if (!(width >= 280 && width <= 4000))
      detail::fail("a chart's width is ", width, "; it must be from 280 to 4000");
    detail::svg::Canvas canvas(width);
    const double height = draw_(canvas);
    return canvas.finish(height, title);
  }

  std::string title;    ///< The heading that a page sets above it.
  std::string caption;  ///< How to read it, and what it aggregates or leaves out.

 private:
  std::function<double(detail::svg::Canvas&)> draw_;
};

}  // namespace virga::report
