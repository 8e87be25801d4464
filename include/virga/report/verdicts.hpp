// What a comparison or a plan comes to, in a few plain sentences. Names in them are the user's own text.
#pragma once

#include <algorithm>
#include <string>

#include <virga/report/detail/text/decisions.hpp>
#include <virga/study/compare.hpp>
#include <virga/study/fleet_plan.hpp>

namespace virga::report {

/// Who is fastest and who is cheapest, or that the runs cannot tell.
inline std::string verdict_text(const Comparison& comparison) {
  std::string text = detail::speed_verdict(comparison);
  const auto& all = comparison.contenders;
  if (comparison.cheapest) {
    text += detail::cat(" ", all[*comparison.cheapest].name, " is the cheapest.");
  } else if (std::ranges::any_of(all,
                                 [](const ContenderResult& one) { return one.result.cost.mean() > 0; })) {
    text += " None is clearly the cheapest.";
  }
  for (const ContenderResult& one : all) {
    if (one.result.failed > 0)
      text += detail::cat(" ", one.name, " fails in ", count_text(one.result.failed, "run"), ".");
  }
  return text;
}

/// The fleet to take, or the nearest one and what stands in the way.
inline std::string verdict_text(const FleetPlan& plan) {
  using detail::cat;
  const FleetChoice& best = plan.best;
  const std::string goal = detail::goal_text(plan.options);
  const std::string time =
      best.result.makespan.empty() ? "" : cat("takes ", duration_text(best.result.makespan.mean()), " and ");
  const std::string figures =
      cat(best.name, ". On average it ", time, "costs ", money_text(best.result.cost.mean()), ".");
  if (!plan.met()) {
    const char* const nearest = plan.limit == FleetPlanLimit::failures ? "The most reliable"
                                : plan.limit != FleetPlanLimit::budget ? "The fastest"
                                : plan.options.deadline                ? "The cheapest that is on time"
                                                                       : "The cheapest";
    return cat("No fleet was found that ", goal, ". ", nearest, " is ", figures, " ",
               detail::limit_text(plan));
  }
  const std::string deadline =
      plan.options.deadline ? "the deadline in " + percent_text(best.on_time.value) : "";
  const std::string budget =
      plan.options.budget ? "the budget in " + percent_text(best.within_budget.value) : "";
  return cat("The ", plan.options.deadline ? "cheapest" : "fastest", " fleet ",
             plan.tried_all ? "" : "found ", "that ", goal, " is ", figures, " In ",
             count_text(best.result.runs(), "fresh run"), " it kept ", deadline,
             deadline.empty() || budget.empty() ? "" : " and ", budget, ".");
}

}  // namespace virga::report
