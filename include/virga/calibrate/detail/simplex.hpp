// Nelder and Mead's search, which needs no derivatives: a makespan has kinks and flats.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

namespace virga::detail {

using SearchPoint = std::vector<double>;

/// The least point found from `start`, in about `budget` calls of `loss`.
inline SearchPoint simplex_minimum(const std::function<double(const SearchPoint&)>& loss,
                                   const SearchPoint& start, double step, std::size_t budget) {
  using Corner = std::pair<double, SearchPoint>;
  std::size_t calls = 0;
  const auto corner_at = [&](SearchPoint point) {
    ++calls;
    const double value = loss(point);
    return Corner(value, std::move(point));
  };
  const auto along = [](SearchPoint from, const SearchPoint& to, double share) {
    for (std::size_t i = 0; i < from.size(); ++i) from[i] += share * (to[i] - from[i]);
    return from;
  };

  const std::size_t size = start.size();
  std::vector<Corner> corners;
  for (std::size_t axis = 0; axis <= size; ++axis) {
    SearchPoint point = start;
    if (axis < size) point[axis] += step;
    corners.push_back(corner_at(std::move(point)));
  }
  while (true) {
    std::sort(corners.begin(), corners.end());
    double extent = 0;
    for (const Corner& corner : corners) {
      for (std::size_t i = 0; i < size; ++i)
        extent = std::max(extent, std::abs(corner.second[i] - corners[0].second[i]));
    }
    if (calls >= budget || extent < 1e-3) return corners[0].second;

    SearchPoint centre = corners[0].second;
    for (std::size_t i = 1; i < size; ++i)
      centre = along(centre, corners[i].second, 1 / static_cast<double>(i + 1));
    Corner& worst = corners.back();
    const Corner mirrored = corner_at(along(centre, worst.second, -1));
    if (mirrored.first < corners[0].first) {
      worst = std::min(mirrored, corner_at(along(centre, worst.second, -2)));
    } else if (mirrored.first < corners[size - 1].first) {
      worst = mirrored;
    } else if (Corner inner = corner_at(along(centre, std::min(mirrored, worst).second, 0.5));
               inner.first < std::min(mirrored.first, worst.first)) {
      worst = std::move(inner);
    } else {
      for (std::size_t i = 1; i <= size; ++i)
        corners[i] = corner_at(along(corners[0].second, corners[i].second, 0.5));
    }
  }
}

}  // namespace virga::detail
