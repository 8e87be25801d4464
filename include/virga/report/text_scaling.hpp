// Contention, caps, a prediction beyond the recorded runs and a scaling curve, as text.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include <virga/calibrate/reach.hpp>
#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>
#include <virga/study/scaling_curve.hpp>

namespace virga::detail {

inline std::string bottleneck_text(Bottleneck bottleneck) {
  constexpr std::array names{
      "cores", "memory", "storage", "the engine's cap", "the engine's overheads", "the critical path"};
  return names[static_cast<std::size_t>(bottleneck)];
}

/// The headings, and then a row for each point.
inline std::vector<std::vector<std::string>> scaling_rows(const ScalingCurve& curve) {
  std::vector<std::vector<std::string>> rows{
      {"VMs", "Mean makespan", "95 % of runs", "Mean cost", "Bottleneck"}};
  if (!curve.recorded.empty()) rows.front().emplace_back("Recorded");
  for (const auto& [vms, result, bottleneck] : curve.points) {
    const bool has_ended = !result.makespan.empty();
    rows.push_back({count_text(vms), has_ended ? duration_text(result.makespan.mean()) : "-",
                    has_ended ? range_text(result.makespan.interval()) : "-", money_text(result.cost.mean()),
                    bottleneck_text(bottleneck)});
    std::vector<Seconds> recorded;
    for (const ScalingCurve::Recorded& run : curve.recorded) {
      if (run.vms == vms) recorded.push_back(run.makespan);
    }
    if (!curve.recorded.empty())
      rows.back().push_back(recorded.empty() ? "" : duration_text(Distribution<Seconds>(recorded).mean()));
  }
  return rows;
}

}  // namespace virga::detail

namespace virga::report {

/// A phrase such as "shared storage of 210 MB/s; a full VM is 12 % slower", or "none".
inline std::string contention_text(const Contention& contention) {
  std::string text;
  if (contention.shares_io()) {
    text = (contention.io_queue ? "a queue for shared storage of " : "shared storage of ") +
           bandwidth_text(contention.io_bandwidth);
    if (std::abs(contention.io_growth) >= 0.005) text += " × VMs^" + fixed_text(contention.io_growth, 2);
  }
  if (contention.node_slowdown > 0)
    text += detail::cat(text.empty() ? "" : "; ", "a full VM is ", percent_text(contention.node_slowdown, 0),
                        " slower");
  return text.empty() ? "none" : text;
}

/// A phrase such as "100 tasks in flight, 4 of ALIGN", or "none".
inline std::string caps_text(const TaskCaps& caps) {
  std::string text = caps.overall > 0 ? count_text(caps.overall, "task") + " in flight" : "";
  for (const auto& [type, cap] : caps.by_type) {
    if (cap > 0) text += detail::cat(text.empty() ? "" : ", ", count_text(cap), " of ", type);
  }
  return text.empty() ? "none" : text;
}

/// Says how far a prediction is from the recorded runs, and which run to record next. It is empty for one
/// within their range.
inline std::string reach_text(const Reach& reach) {
  if (!reach.is_beyond) return "";
  std::string ratios;
  const auto add = [&](double run, double nearest, const char* what) {
    if (std::abs(detail::log_ratio(run, nearest)) > 0.05)
      ratios +=
          detail::cat(ratios.empty() ? "" : " and ", number_text(run / nearest, 2), " times the ", what);
  };
  add(reach.run.cores, reach.nearest.cores, "cores");
  add(static_cast<double>(reach.run.tasks), static_cast<double>(reach.nearest.tasks), "tasks");
  if (reach.run.tasks == reach.nearest.tasks)
    add(reach.run.input.count(), reach.nearest.input.count(), "bytes");
  const RunSize next = reach.next_run();
  // Only the cores that tasks can use are counted, and there may be fewer of those than VMs.
  const auto cores = static_cast<std::size_t>(next.cores);
  const std::string with_cores =
      cores < next.vms ? "" : detail::cat(" with ", count_text(cores, "core"), next.vms > 1 ? " in all" : "");
  return detail::cat(
      "This extrapolates to ", ratios, " of the nearest recorded run, so the interval is wider. One run of ",
      reach.by_fleet < reach.by_input ? "this" : "the recorded", " input (", count_text(next.tasks, "task"),
      ") on ", count_text(next.vms, "VM"), with_cores, " would narrow it most.");
}

/// A table of the makespan, the cost and the bottleneck for each number of VMs.
inline std::string scaling_text(const ScalingCurve& curve) {
  detail::TextTable table("rrrrlr");
  for (const std::vector<std::string>& row : detail::scaling_rows(curve)) table.row(row);
  return detail::cat("By the number of VMs", curve.type.name.empty() ? "" : " of type ",
                     detail::printable(curve.type.name), "\n", table.text());
}

}  // namespace virga::report
