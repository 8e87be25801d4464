// A bandwidth that depends on the size of a file, which Mathá et al. leave as future work (section 5.3.3).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// The rate that a file reaches at best. Between two points it follows a straight line on logarithmic axes,
/// and beyond them it stays as at the nearest. Without points there is no limit.
struct FileBandwidth {
  /// One measurement on the curve.
  struct Point {
    Bytes size{};                ///< The size of a file, above 0.
    BytesPerSecond bandwidth{};  ///< The rate that such a file reaches.

    bool operator==(const Point&) const = default;
  };

  std::vector<Point> points{};  ///< The curve, in order of rising size.

  /// The best rate for one file of this size.
  [[nodiscard]] BytesPerSecond at(Bytes size) const {
    if (points.empty()) return BytesPerSecond::unlimited();
    const auto above = std::ranges::lower_bound(points, size, {}, &Point::size);
    if (above == points.begin()) return above->bandwidth;
    const Point& below = above[-1];
    if (above == points.end()) return below.bandwidth;
    const double way = std::log(size / below.size) / std::log(above->size / below.size);
    return below.bandwidth * std::pow(above->bandwidth / below.bandwidth, way);
  }

  /// The least time that one file takes.
  [[nodiscard]] Seconds time(Bytes size) const { return points.empty() ? Seconds() : size / at(size); }

  bool operator==(const FileBandwidth&) const = default;
};

namespace detail {

[[gnu::cold]] inline void validate(const FileBandwidth& curve, std::string_view owner) {
  Bytes previous;
  for (const auto& [size, bandwidth] : curve.points) {
    require_positive(size.count(), owner, "a size");
    require_amount(size.count(), owner, "a size");
    require_positive(bandwidth.count(), owner, "a bandwidth");
    require_amount(bandwidth.count(), owner, "a bandwidth");
    if (size <= previous)
      fail(owner, ": the sizes must rise, but ", size.count(), " bytes follow ", previous.count());
    previous = size;
  }
}

}  // namespace detail
}  // namespace virga
