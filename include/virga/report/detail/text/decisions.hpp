// The sentences and tables that tell a comparison or a plan.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>
#include <virga/study/bottleneck.hpp>
#include <virga/study/compare.hpp>
#include <virga/study/detail/inference.hpp>
#include <virga/study/fleet_plan.hpp>

namespace virga::detail {

/// "95 %", "99.9 %".
inline std::string confidence_text(double confidence) { return number_text(100 * confidence, 6) + " %"; }

inline std::string safe_deadline_text(Seconds deadline) {
  return deadline == forever ? "never" : duration_text(deadline);
}

/// The clear winner, or else the one with the least mean makespan; and the next.
inline std::pair<std::size_t, std::size_t> front_runners(const Comparison& comparison) {
  std::vector<std::size_t> order(comparison.contenders.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::stable_sort(order, {}, [&](std::size_t place) {
    const Result& result = comparison.contenders[place].result;
    return std::pair(comparison.fastest != place, result.makespan.empty() ? forever : result.makespan.mean());
  });
  return {order[0], order[1]};
}

inline std::string speed_verdict(const Comparison& comparison) {
  const auto [best, next] = front_runners(comparison);
  const PairedResult& pair =
      *std::ranges::find(comparison.pairs, std::pair(std::min(best, next), std::max(best, next)),
                         [](const PairedResult& p) { return std::pair(p.first, p.second); });
  const PairedDifference<Seconds>& gap = pair.makespan;
  const ContenderResult& leader = comparison.contenders[best];
  const ContenderResult& other = comparison.contenders[next];
  if (gap.samples.empty())
    return cat("There is no run in which both ", leader.name, " and ", other.name, " finish.");
  if (pair.ties == 1)
    return cat(leader.name, " and ", other.name, " take the same time in every run",
               comparison.contenders.size() > 2 ? ", and none has a lower mean." : ".");
  const std::string basis = gap.samples.size() == comparison.runs
                                ? ""
                                : cat(" Makespans are compared on the ",
                                      count_text(gap.samples.size(), "run"), " in which both finish.");
  if (!gap.is_clear()) {
    const std::string opening =
        cat(count_text(gap.samples.size(), "run"), basis.empty() ? "" : " in which both finish",
            " cannot tell ", leader.name, " and ", other.name, " apart");
    if (gap.samples.size() < 2) return opening + ".";
    return cat(opening, ": their mean makespans differ by at most ",
               duration_text(std::max(-gap.interval.low, gap.interval.high)), ".");
  }
  const Seconds lead = std::chrono::abs(gap.mean);
  const Seconds reach = gap.interval.width() / 2;
  const bool second_leads = gap.mean < Seconds(0);
  const ContenderResult& faster = comparison.contenders[second_leads ? pair.second : pair.first];
  const ContenderResult& slower = comparison.contenders[second_leads ? pair.first : pair.second];
  return cat(faster.name, " is faster than ", slower.name,
             comparison.fastest && comparison.pairs.size() > 1 ? ", the next best," : "", " by ",
             duration_text(lead), reach > Seconds(0) ? " ± " + duration_text(reach) : "", " (",
             percent_text(lead / slower.result.makespan.mean()), ") on average, and ends before it in ",
             percent_text(second_leads ? pair.second_wins : pair.first_wins), " of runs.",
             comparison.fastest ? "" : " Even so, none is clearly the best.", basis);
}

/// "finishes within 10 min in 95 % of runs".
inline std::string goal_text(const FleetPlanOptions& options) {
  const std::string time = options.deadline ? "finishes within " + duration_text(*options.deadline) : "";
  const std::string money = options.budget ? "costs at most " + money_text(*options.budget) : "";
  return cat(time, options.deadline && options.budget ? " and " : "", money, " in ",
             confidence_text(options.confidence), " of runs");
}

inline std::string path_limit_text(const FleetPlan& plan) {
  std::string parts;
  for (const Activity activity : activities) {
    if (plan.criticality.time.share(activity) < 0.005) continue;
    parts += cat(parts.empty() ? ": " : ", ", name_of(activity), " ",
                 duration_text(plan.criticality.time[activity]));
  }
  if (const Bottleneck limit = bottleneck(plan.best.simulation);
      limit == Bottleneck::cap || limit == Bottleneck::storage)
    return cat("The limit is ",
               limit == Bottleneck::cap ? "the engine's cap on tasks in flight" : "the storage",
               ", which more VMs do not lift.");
  return cat("The limit is the chain of tasks that wait for one another, which more VMs do not shorten",
             parts, ".");
}

inline std::string limit_text(const FleetPlan& plan) {
  const FleetChoice& best = plan.best;
  switch (plan.limit) {
    case FleetPlanLimit::none: break;
    case FleetPlanLimit::critical_path: return path_limit_text(plan);
    case FleetPlanLimit::fleet_size:
      return cat("The limit is the size of the fleet: tasks wait for a slot for ",
                 duration_text(plan.criticality.queued), " of that.");
    case FleetPlanLimit::noise:
      if (best.on_time.value >= plan.options.confidence)
        return cat("It was on time in ", percent_text(best.on_time.value),
                   " of runs, which is too close to call; more runs may settle it.");
      return cat("The limit is the noise: it is on time in only ", percent_text(best.on_time.value),
                 " of runs.");
    case FleetPlanLimit::failures:
      return cat("The limit is failures: ", count_text(best.result.failed), " of ",
                 count_text(best.result.runs(), "run"), " used up a task's retries.");
    case FleetPlanLimit::budget:
      return cat("The limit is the budget: this one needs ",
                 money_text(best.result.cost.quantile(plan.options.confidence)), ".");
  }
  return "";
}

inline std::string wrapped_paragraph(const std::string& sentences) {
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
  TextTable table;
  table.row({"", "mean makespan", "sd", "95 % within", "mean cost", "finishes first"});
  for (const ContenderResult& one : comparison.contenders) {
    const Distribution<Seconds>& times = one.result.makespan;
    std::vector<std::string> cells{"-", "-"};
    if (!times.empty()) cells = {duration_text(times.mean()), duration_text(times.sd())};
    table.row({one.name, cells[0], cells[1], safe_deadline_text(safe_deadline(one.result, 0.95)),
               money_text(one.result.cost.mean()), percent_text(one.wins)});
  }
  return table.text();
}

inline std::string pairs_table(const Comparison& comparison) {
  TextTable table("llr");
  table.row({"A", "B", "makespan, B - A  ", "cost, B - A  ", "A first", "B first"});
  for (const PairedResult& pair : comparison.pairs) {
    table.row({comparison.contenders[pair.first].name, comparison.contenders[pair.second].name,
               difference_text(pair.makespan, duration_text), difference_text(pair.cost, money_text),
               percent_text(pair.first_wins), percent_text(pair.second_wins)});
  }
  return table.text();
}

inline std::string front_table(const FleetPlan& plan) {
  TextTable table("llr");
  const bool by_deadline = plan.options.deadline.has_value();
  table.row({"", "fleet", "mean cost", "mean makespan", confidence_text(plan.options.confidence) + " within",
             by_deadline ? "on time" : "within budget"});
  for (const FleetChoice& fleet : plan.front) {
    table.row({fleet.counts == plan.best.counts ? ">" : "", fleet.name, money_text(fleet.result.cost.mean()),
               fleet.result.makespan.empty() ? "-" : duration_text(fleet.result.makespan.mean()),
               safe_deadline_text(fleet.safe_deadline),
               percent_text((by_deadline ? fleet.on_time : fleet.within_budget).value)});
  }
  return table.text();
}

}  // namespace virga::detail
