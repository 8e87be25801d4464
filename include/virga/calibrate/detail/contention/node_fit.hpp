// How much a full VM slows its tasks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/workflow/workflow.hpp>

namespace virga::detail {

/// One task in one run.
struct LoadedTime {
  TaskId task;
  std::size_t run;
  double time;
  double load;  ///< Its VM's `node_load`.
};

/// Holds each task against itself in the other runs of its experiment, where it met another load. What all
/// tasks of a type share in a run is taken out, since it can have any cause.
class NodeFit {
 public:
  void add(const Workflow<>& flow, const std::vector<LoadedTime>& times) {
    std::vector<Point> points;
    points.reserve(times.size());
    for (const LoadedTime& one : times) points.push_back({one.load, std::log(one.time), one.time});
    centre(points, [&](std::size_t i) { return times[i].task.index(); });
    centre(points, [&](std::size_t i) {
      return std::pair(times[i].run, std::string_view(flow[times[i].task].type));
    });
    for (std::size_t i = 0; i < points.size(); ++i) {
      load_ += points[i].weight * times[i].load;
      weight_ += points[i].weight;
      points_.push_back(points[i]);
    }
  }

  /// 0 unless the loads differed, and it is both clear and large enough to matter.
  [[nodiscard]] double slowdown() const {
    constexpr double least = 0.05;
    constexpr double least_t = 5;
    double xx = 0;
    double xy = 0;
    for (const auto& [x, y, weight] : points_) {
      xx += weight * x * x;
      xy += weight * x * y;
    }
    if (!(xx > least * least * weight_)) return 0;
    const double slope = xy / xx;
    double squares = 0;  // White's standard error, which assumes no spread.
    for (const auto& [x, y, weight] : points_) squares += std::pow(weight * x * (y - slope * x), 2);
    if (slope < least || xy < least_t * std::sqrt(squares)) return 0;
    return slope / std::max(0.5, 1 - slope * load_ / weight_);
  }

 private:
  struct Point {
    double x;
    double y;
    double weight;
  };

  /// Gives each point its group's mean weight, so that a slow run of a task counts no more than a fast one.
  template <class GroupOf>
  static void centre(std::vector<Point>& points, GroupOf group_of) {
    struct Sums {
      Point point{};
      double count = 0;
    };
    std::map<decltype(group_of(0)), Sums> groups;
    for (std::size_t i = 0; i < points.size(); ++i) {
      auto& [sum, count] = groups[group_of(i)];
      sum = {sum.x + points[i].x, sum.y + points[i].y, sum.weight + points[i].weight};
      ++count;
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
      const auto& [sum, count] = groups[group_of(i)];
      points[i] = {points[i].x - sum.x / count, points[i].y - sum.y / count, sum.weight / count};
    }
  }

  std::vector<Point> points_;
  double load_ = 0;
  double weight_ = 0;
};

}  // namespace virga::detail
