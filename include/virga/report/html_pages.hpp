// The reports of a comparison and of a plan. That of a simulation comes with them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <virga/report/chart_scaling.hpp>
#include <virga/report/chart_study.hpp>
#include <virga/report/html_simulation.hpp>
#include <virga/report/verdicts.hpp>
#include <virga/study/detail/inference.hpp>

namespace virga::detail::html {

inline void add_contenders(report::Page& page, const Comparison& comparison, std::optional<Seconds> deadline,
                           bool priced) {
  std::vector<std::string> columns{"", "Mean makespan", "95 % done by", "Runs won"};
  if (deadline) columns.emplace_back("On time");
  if (priced) columns.emplace_back("Mean cost");
  Cells rows;
  for (const ContenderResult& contender : comparison.contenders) {
    const Result& result = contender.result;
    add_failures(page, result, contender.name);
    rows.push_back({svg::brief(contender.name), mean_text(result.makespan),
                    safe_deadline_text(safe_deadline(result, 0.95)), percent_text(contender.wins)});
    if (deadline) rows.back().push_back(percent_text(result.on_time(*deadline).value));
    if (priced) rows.back().push_back(money_text(result.cost.mean()));
  }
  add_table(page, columns, std::move(rows));
}

/// The first few contenders, each in the replication that is typical of the first: all with the same luck.
inline void add_paired_runs(report::Page& page, const Comparison& comparison) {
  constexpr std::size_t most = 3;
  const std::size_t shown = std::min(most, comparison.contenders.size());
  const Replication replication = typical_replication(comparison.contenders.front().result);
  report::GanttOptions scale;
  for (std::size_t i = 0; i < shown; ++i)
    scale.until = std::max(scale.until, comparison.contenders[i].result.outcomes[replication.index].makespan);
  page.section("Schedules")
      .paragraph(
          cat("One replication, with the same luck and on the same scale",
              shown < comparison.contenders.size() ? cat(", for the first ", shown, " contenders.") : "."));
  for (std::size_t i = 0; i < shown; ++i) {
    const ContenderResult& contender = comparison.contenders[i];
    page.chart(titled(report::gantt_chart(contender.simulation.schedule(replication), scale),
                      svg::brief(contender.name)));
  }
}

inline void add_front(report::Page& page, const FleetPlan& plan) {
  page.section("Front").chart(report::front_chart(plan));
  std::vector<std::string> columns{"Fleet", "Mean cost", "Mean makespan",
                                   cat(100 * plan.options.confidence, " % done by")};
  if (plan.options.deadline) columns.emplace_back("On time");
  if (plan.options.budget) columns.emplace_back("Within budget");
  Cells rows;
  for (const FleetChoice& fleet : plan.front) {
    rows.push_back({fleet.name + (fleet.counts == plan.best.counts ? " (chosen)" : ""),
                    money_text(fleet.result.cost.mean()), mean_text(fleet.result.makespan),
                    safe_deadline_text(fleet.safe_deadline)});
    if (plan.options.deadline) rows.back().push_back(percent_text(fleet.on_time.value));
    if (plan.options.budget) rows.back().push_back(percent_text(fleet.within_budget.value));
  }
  add_table(page, columns, std::move(rows));
}

inline void add_scaling(report::Page& page, const ScalingCurve& curve, const FleetPlanOptions& goal) {
  if (curve.points.empty()) return;
  page.section("Number of VMs").chart(report::scaling_makespan_chart(curve, goal.deadline));
  if (curve.type.price_per_hour > 0) page.chart(report::scaling_cost_chart(curve, goal.budget));
  Cells rows = scaling_rows(curve);
  const std::vector<std::string> columns = rows.front();
  rows.erase(rows.begin());
  add_table(page, columns, std::move(rows));
}

}  // namespace virga::detail::html

namespace virga::report {

/// The report of `virga compare`: the verdict, the paired differences and some schedules. It needs two
/// contenders.
inline Page comparison_page(const Comparison& comparison, std::optional<Seconds> deadline = {}) {
  namespace html = detail::html;
  const std::vector<ContenderResult>& contenders = comparison.contenders;
  if (contenders.size() < 2) detail::fail("comparison_page: the comparison has fewer than two contenders");
  const bool priced =
      std::ranges::any_of(contenders, [](const ContenderResult& c) { return c.result.cost.max() > 0; });
  Page page(contenders.size() == 2 ? detail::cat(detail::svg::brief(contenders[0].name), " against ",
                                                 detail::svg::brief(contenders[1].name))
                                   : "Comparison of " + count_text(contenders.size(), "contender"),
            html::runs_text(contenders.front().result) + ", the same for each");
  page.paragraph(verdict_text(comparison));
  html::add_contenders(page, comparison, deadline, priced);
  page.section("Differences").chart(makespan_difference_chart(comparison));
  if (std::ranges::any_of(comparison.pairs, [](const PairedResult& pair) { return pair.cost.mean != 0; }))
    page.chart(cost_difference_chart(comparison));
  page.chart(wins_chart(comparison));
  page.section("Makespan").chart(finish_chart(comparison, deadline));
  html::add_paired_runs(page, comparison);
  return page;
}

/// The report of `virga plan`: the fleet to take, the cost/time front, and the pictures of `curve` if it has
/// points.
inline Page plan_page(const FleetPlan& plan, const ScalingCurve& curve) {
  namespace html = detail::html;
  const FleetChoice& best = plan.best;
  Page page(detail::cat(plan.met() ? "Plan: " : "No fleet meets the goal. The nearest: ", best.name),
            detail::cat(count_text(plan.fleets_tried, "fleet"), " tried. The figures are from ",
                        html::runs_text(best.result), " that played no part in the search."));
  if (plan.met()) {
    page.paragraph(verdict_text(plan));
  } else {
    page.warning(verdict_text(plan));
  }
  page.headlines(html::headlines_of(best.result, plan.options.deadline));
  html::add_failures(page, best.result);
  html::add_scaling(page, curve, plan.options);
  html::add_front(page, plan);
  page.section("Makespan");
  if (!best.result.makespan.empty())
    page.chart(distribution_chart(best.result.makespan, {.deadline = plan.options.deadline}));
  html::add_summaries(page, best.result);
  html::add_criticality(page, best.simulation.scene(), plan.criticality);
  html::add_runs(page, best.simulation, best.result);
  return page;
}

/// The report of a plan, without the pictures against the number of VMs.
inline Page plan_page(const FleetPlan& plan) { return plan_page(plan, {}); }

}  // namespace virga::report
