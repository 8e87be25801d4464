// The paired differences of a comparison, and the cost/time front of a plan.
#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/front.hpp>
#include <virga/report/detail/svg/rows.hpp>
#include <virga/study/compare.hpp>
#include <virga/study/fleet_plan.hpp>

namespace virga::detail::svg {

inline constexpr std::size_t most_pairs = 28;

template <class T>
report::Chart difference_chart(const Comparison& comparison, PairedDifference<T> PairedResult::*figure,
                               const std::string& name, Measure measure) {
  IntervalRows rows{"Difference in " + name, measure,
                    cat(100 * comparison.confidence, " % confidence interval"), "Mean"};
  for (const PairedResult& pair : comparison.pairs) {
    const PairedDifference<T>& difference = pair.*figure;
    if (difference.samples.empty() || rows.rows.size() == most_pairs) continue;
    rows.rows.push_back(
        {cat(comparison.contenders[pair.second].name, " − ", comparison.contenders[pair.first].name),
         bare(difference.interval.low), bare(difference.mean), bare(difference.interval.high),
         signed_text(measure, bare(difference.mean))});
  }
  const std::size_t others = comparison.pairs.size() - rows.rows.size();
  return {
      "Paired differences in " + name,
      cat("Both of a pair have the same luck in each run. Left of zero, the one named first has the lower ",
          name, ". Where an interval covers zero, the runs cannot tell the two apart.",
          left_out(others, "pair")),
      std::move(rows)};
}

}  // namespace virga::detail::svg

namespace virga::report {

/// The mean difference in makespan and its confidence interval, for each of the first 28 pairs of contenders.
inline Chart makespan_difference_chart(const Comparison& comparison) {
  return detail::svg::difference_chart(comparison, &PairedResult::makespan, "makespan",
                                       detail::svg::Measure::time);
}

/// The mean difference in cost and its confidence interval, for each of the first 28 pairs of contenders.
inline Chart cost_difference_chart(const Comparison& comparison) {
  return detail::svg::difference_chart(comparison, &PairedResult::cost, "cost", detail::svg::Measure::money);
}

/// How often each of a pair finishes first.
inline Chart wins_chart(const Comparison& comparison) {
  namespace svg = detail::svg;
  svg::StackedBars bars{"Runs",
                        svg::Measure::share,
                        {{"The first is faster", svg::colour::blue},
                         {"Tie", svg::colour::silver},
                         {"The second is faster", svg::colour::orange}}};
  for (const PairedResult& pair : comparison.pairs) {
    if (bars.rows.size() == svg::most_pairs) break;
    bars.rows.push_back(
        {detail::cat(comparison.contenders[pair.second].name, " vs ", comparison.contenders[pair.first].name),
         {pair.second_wins, pair.ties, pair.first_wins},
         percent_text(pair.second_wins, 0)});
  }
  const std::size_t others = comparison.pairs.size() - bars.rows.size();
  return {"How often each wins",
          detail::cat("The figure is the share of runs that the one named first wins.",
                      svg::left_out(others, "pair")),
          std::move(bars)};
}

/// Cost against time for the fleets that no other beats in both.
inline Chart front_chart(const FleetPlan& plan) {
  return {
      "Cost against time",
      detail::cat(
          "The front: of the ", count_text(plan.fleets_tried, "fleet"),
          " tried, those that no other beats in both cost and time. A fleet is named where there is room."),
      detail::svg::FrontPicture(plan)};
}

}  // namespace virga::report
