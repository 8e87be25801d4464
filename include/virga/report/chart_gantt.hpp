// One replication as a Gantt chart.
#pragma once

#include <string>
#include <utility>

#include <virga/engine/schedule.hpp>
#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/gantt.hpp>

namespace virga::report {

/// How a schedule is drawn.
struct GanttOptions {
  Seconds until{};           ///< The time axis goes at least this far, so that two charts can share a scale.
  bool is_recorded = false;  ///< Set it for a real run, of which the deciding path cannot be traced.
};

/// What each VM does over the course of one replication.
inline Chart gantt_chart(Schedule schedule, const GanttOptions& options = {}) {
  detail::svg::GanttPicture gantt(std::move(schedule), options.until, options.is_recorded);
  const std::string caption = gantt.caption();
  return {"Schedule", caption, std::move(gantt)};
}

}  // namespace virga::report
