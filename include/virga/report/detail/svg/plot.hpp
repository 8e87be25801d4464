// Lines and dots against two axes.
#pragma once

#include <cmath>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <virga/report/detail/svg/axis.hpp>

namespace virga::detail::svg {

/// Points that the picture could not tell apart are drawn once, which bounds its size.
struct Plot {
  struct Series {
    Key key;  ///< Its mark says whether the points are joined.
    std::vector<Point> points;
  };

  std::string x_name;
  Measure x_measure;
  std::string y_name;
  Measure y_measure;
  std::vector<Series> series{};

  double operator()(Canvas& canvas) const {
    Extent across;
    Extent up;
    std::vector<Key> keys;
    for (const Series& one : series) {
      if (!one.points.empty()) keys.push_back(one.key);
      for (const Point point : one.points) {
        across.add(point.x);
        up.add(point.y);
      }
    }
    const Frame frame(canvas, keys, {x_name, x_measure, across.padded(0.02)},
                      {y_name, y_measure, up.padded()}, 1.15 * plot_height(canvas));
    for (const Series& one : series) draw(canvas, frame, one);
    return frame.end;
  }

 private:
  static void draw(Canvas& canvas, const Frame& frame, const Series& one) {
    const bool joined = one.key.mark == Mark::line || one.key.mark == Mark::dashes;
    const double cell = joined ? 1 : 4;
    std::set<std::pair<double, double>> taken;
    Path path;
    for (const Point point : one.points) {
      const Point at{frame.x(point.x), frame.y(point.y)};
      if (!taken.emplace(std::floor(at.x / cell), std::floor(at.y / cell)).second) continue;
      if (joined) {
        path.line(at.x, at.y);
      } else {
        canvas.mark(one.key.mark, at.x, at.y, one.key.colour, 3);
      }
    }
    canvas.stroke(path, one.key.colour, 2, one.key.mark == Mark::dashes);
  }
};

}  // namespace virga::detail::svg
