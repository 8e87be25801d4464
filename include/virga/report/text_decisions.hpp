// Comparisons and plans as text for a terminal.
#pragma once

#include <string>
#include <vector>

#include <virga/report/detail/text/table.hpp>
#include <virga/report/verdicts.hpp>

namespace virga::detail {

inline std::string paragraph(const std::string& sentences) {
  return wrapped(printable(sentences), 100) + "\n";
}

template <class T, class Text>
std::string difference_text(const PairedDifference<T>& difference, Text text) {
  if (difference.samples.empty()) return "-";
  const T reach = difference.interval.width() / 2;
  return cat(difference.mean > T(0) ? "+" : "", text(difference.mean),
             reach > T(0) && bare(reach) < infinity ? " ± " + text(reach) : "",
             difference.is_clear() ? "  " : " ~");
}

inline std::string contenders_table(const Comparison& comparison) {
  using report::duration_text;
  TextTable table;
  table.row({"", "mean makespan", "sd", "95 % within", "mean cost", "finishes first"});
  for (const ContenderResult& one : comparison.contenders) {
    const Distribution<Seconds>& times = one.result.makespan;
    std::vector<std::string> cells{"-", "-"};
    if (!times.empty()) cells = {duration_text(times.mean()), duration_text(times.sd())};
    table.row({one.name, cells[0], cells[1], safe_deadline_text(safe_deadline(one.result, 0.95)),
               report::money_text(one.result.cost.mean()), report::percent_text(one.wins)});
  }
  return table.text();
}

inline std::string pairs_table(const Comparison& comparison) {
  using report::percent_text;
  TextTable table("llr");
  table.row({"A", "B", "makespan, B - A  ", "cost, B - A  ", "A first", "B first"});
  for (const PairedResult& pair : comparison.pairs) {
    table.row({comparison.contenders[pair.first].name, comparison.contenders[pair.second].name,
               difference_text(pair.makespan, report::duration_text),
               difference_text(pair.cost, report::money_text), percent_text(pair.first_wins),
               percent_text(pair.second_wins)});
  }
  return table.text();
}

inline std::string front_table(const FleetPlan& plan) {
  using report::duration_text;
  TextTable table("llr");
  const bool by_deadline = plan.options.deadline.has_value();
  table.row({"", "fleet", "mean cost", "mean makespan", confidence_text(plan.options.confidence) + " within",
             by_deadline ? "on time" : "within budget"});
  for (const FleetChoice& fleet : plan.front) {
    table.row({fleet.counts == plan.best.counts ? ">" : "", fleet.name,
               report::money_text(fleet.result.cost.mean()),
               fleet.result.makespan.empty() ? "-" : duration_text(fleet.result.makespan.mean()),
               safe_deadline_text(fleet.safe_deadline),
               report::percent_text((by_deadline ? fleet.on_time : fleet.within_budget).value)});
  }
  return table.text();
}

}  // namespace virga::detail

namespace virga::report {

inline std::string comparison_text(const Comparison& comparison) {
  return detail::cat(detail::paragraph(verdict_text(comparison)), "\n", detail::contenders_table(comparison),
                     "\n", detail::pairs_table(comparison), "± is the ",
                     detail::confidence_text(comparison.confidence),
                     " confidence interval of the mean, and ~ marks one that holds 0.\n");
}

inline std::string plan_text(const FleetPlan& plan) {
  return detail::cat(detail::paragraph(verdict_text(plan)), "\nThe cost/time front\n",
                     detail::front_table(plan), "\nTried ", plan.tried_all ? "all " : "",
                     count_text(plan.fleets_tried, "fleet"), " in ", count_text(plan.replications, "run"),
                     ", and dropped ", count_text(plan.fleets_dropped_early), " early.\n");
}

}  // namespace virga::report
