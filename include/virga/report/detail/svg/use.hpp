// What VMs spend their time on, as the Gantt chart colours it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include <virga/engine/records.hpp>
#include <virga/report/detail/svg/canvas.hpp>
#include <virga/study/deciding_path.hpp>

namespace virga::detail::svg {

/// In the order that they are stacked and listed.
enum class Use : std::uint8_t { computing, transfer, overhead, failed, cancelled, booting, no_host, idle };
inline constexpr std::size_t use_count = 8;

inline Key key_of(Use use) {
  switch (use) {
    case Use::computing: return {"Computing", colour::sky};
    case Use::transfer: return {"Transfer", colour::orange};
    case Use::overhead: return {"Overhead", colour::purple};
    case Use::failed: return {"Failed", colour::ink};
    case Use::cancelled: return {"Cancelled", colour::grey};
    case Use::booting: return {"Booting", colour::green};
    case Use::no_host: return {"Waiting for a host", colour::yellow};
    default: return {"Idle", colour::wash};
  }
}

/// The colours are those of the Gantt chart.
inline Key key_of(Activity activity) {
  switch (activity) {
    case Activity::computation: return {"Computation", colour::blue};
    case Activity::transfer: return {"Transfer", colour::orange};
    case Activity::overhead: return {"Overhead", colour::purple};
    case Activity::boot: return {"Boot", colour::green};
    case Activity::retry: return {"Retry", colour::ink};
    default: return {"Waiting", colour::grey};
  }
}

inline Use use_of(Activity activity) {
  switch (activity) {
    case Activity::computation: return Use::computing;
    case Activity::transfer: return Use::transfer;
    case Activity::overhead: return Use::overhead;
    case Activity::boot: return Use::booting;
    case Activity::retry: return Use::failed;
    default: return Use::idle;
  }
}

struct Stretch {
  Use use;
  Seconds start;
  Seconds end;
};

/// Those that take any time. An attempt that did not finish is one stretch: all of it was lost.
inline std::vector<Stretch> stretches_of(const AttemptRecord& attempt) {
  if (attempt.status != AttemptStatus::finished) {
    return {
        {attempt.status == AttemptStatus::failed ? Use::failed : Use::cancelled, attempt.start, attempt.end}};
  }
  std::vector<Stretch> stretches{{Use::overhead, attempt.start, attempt.fetch_start},
                                 {Use::transfer, attempt.fetch_start, attempt.compute_start},
                                 {Use::computing, attempt.compute_start, attempt.compute_end},
                                 {Use::transfer, attempt.compute_end, attempt.end}};
  std::erase_if(stretches, [](const Stretch& stretch) { return stretch.end <= stretch.start; });
  return stretches;
}

/// Booting includes fetching the image. The idle stretch is all the time that the VM runs, behind its tasks.
inline std::vector<Stretch> stretches_of(const LeaseRecord& lease) {
  std::vector<Stretch> stretches{{Use::no_host, lease.requested, lease.placed},
                                 {Use::booting, lease.placed, lease.running},
                                 {Use::idle, lease.running, lease.end}};
  std::erase_if(stretches, [](const Stretch& stretch) { return stretch.end <= stretch.start; });
  return stretches;
}

/// Extends a path along equal columns from `left` to `right`, with one step for each change of height.
inline Path& add_steps(Path& path, double left, double right, const std::vector<double>& heights) {
  const double width = (right - left) / static_cast<double>(heights.size());
  path.line(left, heights.front());
  for (std::size_t i = 1; i < heights.size(); ++i) {
    if (std::round(heights[i] * 10) != std::round(heights[i - 1] * 10))
      path.across(left + static_cast<double>(i) * width).upright(heights[i]);
  }
  return path.across(right);
}

struct Layer {
  Key key;
  std::vector<double> means;  ///< In equal columns of time.
};

/// Draws each layer on top of those before it. `y` gives the pixel of a sum.
inline void draw_stack(Canvas& canvas, const std::vector<Layer>& layers, double left, double right,
                       const std::function<double(double)>& y) {
  if (layers.empty()) return;
  std::vector<double> sums(layers.front().means.size());
  std::vector<std::pair<Colour, Path>> areas;
  for (const auto& [key, means] : layers) {
    if (std::ranges::all_of(means, [](double mean) { return mean <= 0; })) continue;
    std::vector<double> heights(sums.size());
    for (std::size_t i = 0; i < sums.size(); ++i) heights[i] = y(sums[i] += means[i]);
    Path area = Path().move(left, y(0.0));
    areas.emplace_back(key.colour, add_steps(area, left, right, heights).upright(y(0.0)));
  }
  // Each area reaches down to the base, so the tallest goes first. That leaves no seams between layers.
  for (auto area = areas.rbegin(); area != areas.rend(); ++area) canvas.fill(area->second, area->first);
}

}  // namespace virga::detail::svg
