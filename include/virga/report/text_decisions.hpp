// Comparisons and plans as text for a terminal.
#pragma once

#include <string>

#include <virga/report/verdicts.hpp>

namespace virga::report {

/// What `virga compare` prints: the verdict, and tables of the contenders and of their pairs.
inline std::string comparison_text(const Comparison& comparison) {
  return detail::cat(detail::wrapped_paragraph(verdict_text(comparison)), "\n",
                     detail::contenders_table(comparison), "\n", detail::pairs_table(comparison), "± is the ",
                     detail::confidence_text(comparison.confidence),
                     " confidence interval of the mean, and ~ marks one that holds 0.\n");
}

/// What `virga plan` prints: the verdict, the cost/time front, and how much was searched.
inline std::string plan_text(const FleetPlan& plan) {
  return detail::cat(detail::wrapped_paragraph(verdict_text(plan)), "\nThe cost/time front\n",
                     detail::front_table(plan), "\nTried ", plan.tried_all ? "all " : "",
                     count_text(plan.fleets_tried, "fleet"), " in ", count_text(plan.replications, "run"),
                     ", and dropped ", count_text(plan.fleets_dropped_early), " early.\n");
}

}  // namespace virga::report
