// Comparisons and plans as JSON. Times are seconds; docs/decisions.md lists the keys.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include <nlohmann/json.hpp>

#include <virga/io/result_json.hpp>
#include <virga/study/compare.hpp>
#include <virga/study/fleet_plan.hpp>
#include <virga/study/scaling_curve.hpp>

namespace virga::detail::formats {

template <class T>
nlohmann::json difference_json(const PairedDifference<T>& difference) {
  nlohmann::json json;
  if (difference.samples.empty()) return json;
  json["mean"] = bare(difference.mean);
  json["interval"] = {bare(difference.interval.low), bare(difference.interval.high)};
  json["unpaired_interval"] = {bare(difference.unpaired.low), bare(difference.unpaired.high)};
  json["clear"] = difference.is_clear();
  return json;
}

inline nlohmann::json makespan_and_cost_json(const Result& result) {
  nlohmann::json json;
  json["runs"] = result.runs();
  json["failed"] = result.failed;
  json["makespan"] = io::summary_json(result.makespan);
  json["cost"] = io::summary_json(result.cost);
  return json;
}

inline nlohmann::json fleet_json(const FleetChoice& fleet) {
  nlohmann::json json = makespan_and_cost_json(fleet.result);
  json["cloud"] = fleet.name;
  json["on_time"] = fleet.on_time.value;
  json["on_time_error"] = fleet.on_time.error;
  json["within_budget"] = fleet.within_budget.value;
  json["safe_deadline"] = fleet.safe_deadline.count();
  return json;
}

}  // namespace virga::detail::formats

namespace virga::io {

/// What `virga compare --json` prints. What is infinite is written as null.
inline nlohmann::json comparison_json(const Comparison& comparison) {
  namespace formats = detail::formats;
  const auto name = [&](std::optional<std::size_t> place) {
    return place ? nlohmann::json(comparison.contenders[*place].name) : nlohmann::json();
  };
  nlohmann::json json;
  json["runs"] = comparison.runs;
  json["seed"] = comparison.seed;
  json["confidence"] = comparison.confidence;
  json["fastest"] = name(comparison.fastest);
  json["cheapest"] = name(comparison.cheapest);
  for (const ContenderResult& contender : comparison.contenders) {
    nlohmann::json& entry =
        json["contenders"].emplace_back(formats::makespan_and_cost_json(contender.result));
    entry["name"] = contender.name;
    entry["wins"] = contender.wins;
  }
  for (const PairedResult& pair : comparison.pairs) {
    nlohmann::json& entry = json["pairs"].emplace_back();
    entry["first"] = name(pair.first);
    entry["second"] = name(pair.second);
    entry["makespan"] = formats::difference_json(pair.makespan);
    entry["cost"] = formats::difference_json(pair.cost);
    entry["first_wins"] = pair.first_wins;
    entry["second_wins"] = pair.second_wins;
    entry["ties"] = pair.ties;
  }
  return json;
}

/// What `virga plan --json` prints under the key `scaling`: makespan and cost by the number of VMs.
inline nlohmann::json scaling_json(const ScalingCurve& curve) {
  nlohmann::json json = {
      {"type", curve.type.name}, {"points", nlohmann::json::array()}, {"recorded", nlohmann::json::array()}};
  for (const auto& [vms, result, bottleneck] : curve.points) {
    json["points"].push_back({{"vms", vms},
                              {"makespan", summary_json(result.makespan)},
                              {"cost", summary_json(result.cost)},
                              {"bottleneck", name_of(bottleneck)}});
  }
  for (const auto& [vms, makespan] : curve.recorded)
    json["recorded"].push_back({{"vms", vms}, {"makespan", makespan.count()}});
  return json;
}

/// What `virga plan --json` prints of the search. A deadline or a budget that was not set is written as null.
inline nlohmann::json plan_json(const FleetPlan& plan) {
  constexpr std::array limits{"", "critical_path", "fleet_size", "noise", "failures", "budget"};
  nlohmann::json json;
  json["deadline"] = plan.options.deadline.value_or(forever).count();
  json["budget"] = plan.options.budget.value_or(detail::infinity);
  json["confidence"] = plan.options.confidence;
  json["seed"] = plan.options.seed;
  json["met"] = plan.met();
  json["limit"] =
      plan.met() ? nlohmann::json() : nlohmann::json(limits[static_cast<std::size_t>(plan.limit)]);
  json["best"] = detail::formats::fleet_json(plan.best);
  for (const FleetChoice& fleet : plan.front) json["front"].push_back(detail::formats::fleet_json(fleet));
  json["criticality"] = criticality_json(plan.criticality);
  json["search"]["fleets"] = plan.fleets_tried;
  json["search"]["dropped_early"] = plan.fleets_dropped_early;
  json["search"]["runs"] = plan.replications;
  json["search"]["tried_all"] = plan.tried_all;
  if (!plan.shortlist.empty()) json["search"]["shortlist"] = plan.shortlist;
  return json;
}

}  // namespace virga::io
