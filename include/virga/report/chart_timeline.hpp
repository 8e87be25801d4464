// VMs, the queue and power over the course of one replication.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <virga/engine/time_series.hpp>
#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/axis.hpp>
#include <virga/report/detail/svg/use.hpp>

namespace virga::detail::svg {

/// Layers, stacked, of figures from a schedule's time series.
class Timeline {
 public:
  static constexpr double intervals = 360;

  Timeline(const Schedule& schedule, std::string name, Measure measure)
      : name_(std::move(name)), measure_(measure), until_(schedule.outcome.makespan) {
    if (until_ > Seconds(1e-300)) points_ = time_series(schedule, until_ / intervals);
    if (points_.empty()) points_.emplace_back();
  }

  Timeline& add(Key key, double (*figure)(const TimePoint&)) {
    Layer& layer = layers_.emplace_back(Layer{std::move(key), {}});
    for (const TimePoint& point : points_) layer.means.push_back(figure(point));
    return *this;
  }

  [[nodiscard]] std::string resolution() const {
    return cat("Means over intervals of ", duration_text(until_ / intervals), ".");
  }

  double operator()(Canvas& canvas) const {
    std::vector<Key> keys;
    std::vector<double> sums(points_.size());
    for (const Layer& layer : layers_) {
      if (layers_.size() > 1 && std::ranges::max(layer.means) > 1e-9) keys.push_back(layer.key);
      for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += layer.means[i];
    }
    const Frame frame(canvas, keys, {"Time", Measure::time, {0, until_.count()}},
                      {name_, measure_, {0, std::max(1.0, std::ranges::max(sums)) * 1.05}},
                      0.65 * plot_height(canvas));
    draw_stack(canvas, layers_, frame.left, frame.right, frame.y);
    return frame.end;
  }

 private:
  std::string name_;
  Measure measure_;
  Seconds until_;
  std::vector<TimePoint> points_;
  std::vector<Layer> layers_;
};

}  // namespace virga::detail::svg

namespace virga::report {

/// How many VMs are computing, idle and starting over the course of one replication.
inline Chart vm_chart(const Schedule& schedule) {
  namespace svg = detail::svg;
  svg::Timeline timeline(schedule, "Number of VMs", svg::Measure::count);
  timeline.add({"Computing", svg::colour::sky}, [](const TimePoint& p) { return p.vms * p.cpu_use; })
      .add({"Running, not computing", svg::colour::silver},
           [](const TimePoint& p) { return p.vms * (1 - p.cpu_use); })
      .add({"Starting", svg::colour::green}, [](const TimePoint& p) { return p.starting_vms; });
  const std::string caption =
      "The running VMs are split by the share of their cores that compute. " + timeline.resolution();
  return {"VMs over time", caption, std::move(timeline)};
}

/// How many tasks are ready and have no slot over the course of one replication.
inline Chart queue_chart(const Schedule& schedule) {
  namespace svg = detail::svg;
  svg::Timeline timeline(schedule, "Number of tasks", svg::Measure::count);
  timeline.add({"", svg::colour::grey}, [](const TimePoint& p) { return p.queue_length; });
  const std::string caption = "Tasks that are ready and have no slot. " + timeline.resolution();
  return {"Tasks waiting", caption, std::move(timeline)};
}

/// What all hosts together draw over the course of one replication. It is 0 for a cloud without hosts.
inline Chart power_chart(const Schedule& schedule) {
  namespace svg = detail::svg;
  svg::Timeline timeline(schedule, "Power", svg::Measure::power);
  timeline.add({"", svg::colour::sand}, [](const TimePoint& p) { return p.power.count(); });
  const std::string caption =
      detail::cat("All hosts together use ", number_text(schedule.outcome.energy.count()), " kWh. ",
                  timeline.resolution());
  return {"Power over time", caption, std::move(timeline)};
}

}  // namespace virga::report
