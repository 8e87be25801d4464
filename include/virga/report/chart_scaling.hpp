// Makespan and cost against the number of VMs.
#pragma once

#include <optional>
#include <utility>

#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/band.hpp>
#include <virga/report/text_scaling.hpp>

namespace virga::report {

/// The mean makespan and its 95 % interval against the number of VMs, with the bottlenecks and any recorded
/// runs.
inline Chart scaling_makespan_chart(const ScalingCurve& curve, std::optional<Seconds> deadline = {}) {
  detail::svg::BandPlot plot{
      .x_name = "VMs", .y_name = "Makespan", .measure = detail::svg::Measure::time, .limit_name = "Deadline"};
  if (deadline) plot.limit = deadline->count();
  for (const auto& [vms, result, bottleneck] : curve.points) {
    if (result.makespan.empty()) continue;
    const auto [low, high] = result.makespan.interval();
    plot.columns.push_back({static_cast<double>(vms), low.count(), result.makespan.mean().count(),
                            high.count(), detail::bottleneck_text(bottleneck)});
  }
  for (const auto& [vms, makespan] : curve.recorded)
    plot.recorded.push_back({static_cast<double>(vms), makespan.count()});
  return {"Makespan against the number of VMs",
          "Each label names the bottleneck, from its fleet up to the next label.", std::move(plot)};
}

/// The mean cost and its 95 % interval against the number of VMs, with any recorded runs.
inline Chart scaling_cost_chart(const ScalingCurve& curve, std::optional<Money> budget = {}) {
  detail::svg::BandPlot plot{.x_name = "VMs",
                             .y_name = "Cost",
                             .measure = detail::svg::Measure::money,
                             .limit = budget,
                             .limit_name = "Budget"};
  for (const auto& [vms, result, bottleneck] : curve.points) {
    const auto [low, high] = result.cost.interval();
    plot.columns.push_back({static_cast<double>(vms), low, result.cost.mean(), high, ""});
  }
  for (const auto& [vms, makespan] : curve.recorded) {
    const auto count = static_cast<double>(vms);
    plot.recorded.push_back({count, count * curve.type.price_per_hour * makespan.count() / 3600});
  }
  return {"Cost against the number of VMs",
          curve.recorded.empty() ? "Where it rises, further VMs gain less than they cost."
                                 : "A recorded run's cost is its VM-hours at this type's price.",
          std::move(plot)};
}

}  // namespace virga::report
