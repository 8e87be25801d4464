// The keys of a model file that serve other fleets and inputs, in both directions.
#pragma once

#include <algorithm>
#include <cmath>

#include <virga/calibrate/model.hpp>
#include <virga/io/detail/text/json_fields.hpp>

namespace virga::detail::formats {

inline Json failures_to_json(const FittedFailures& failures) {
  Json object = Json::object();
  for (const auto& [type, of_type] : failures.by_type)
    object[type] = {{"chance", of_type.chance}, {"time_factor", of_type.time_factor}, {"most", of_type.most}};
  return object;
}

inline FittedFailures failures_from_json(const JsonView& object) {
  FittedFailures failures;
  for (const auto& [type, entry] : object.members()) {
    FittedFailures::OfType& of_type = failures.by_type[type];
    JsonFields(entry)
        .read("chance", of_type.chance)
        .read("time_factor", of_type.time_factor)
        .read("most", of_type.most)
        .refuse_others();
    require_fraction(of_type.chance, entry.where(), "chance");
  }
  return failures;
}

inline Json stragglers_to_json(const FittedStragglers& stragglers) {
  Json object = Json::object();
  for (const auto& [type, of_type] : stragglers.by_type)
    object[type] = {{"chance", of_type.chance}, {"factor", of_type.factor}};
  return object;
}

inline FittedStragglers stragglers_from_json(const JsonView& object) {
  FittedStragglers stragglers;
  for (const auto& [type, entry] : object.members()) {
    FittedStragglers::OfType& of_type = stragglers.by_type[type];
    JsonFields(entry).read("chance", of_type.chance).read("factor", of_type.factor).refuse_others();
    require_fraction(of_type.chance, entry.where(), "chance");
  }
  return stragglers;
}

inline Json type_times_to_json(const TypeTimes& type) {
  return {{"time", type.time.count()},
          {"typical_input", type.typical_input.count()},
          {"exponent", type.exponent},
          {"least_input", type.least_input.count()},
          {"most_input", type.most_input.count()},
          {"within", type.within},
          {"between", type.between},
          {"shared", type.shared}};
}

inline TypeTimes type_times_from_json(const JsonView& object) {
  TypeTimes type;
  JsonFields(object)
      .read("time", type.time)
      .read("typical_input", type.typical_input)
      .read("exponent", type.exponent)
      .read("least_input", type.least_input)
      .read("most_input", type.most_input)
      .read("within", type.within)
      .read("between", type.between)
      .read("shared", type.shared)
      .refuse_others();
  require_fraction(type.shared, object.where(), "shared");
  return type;
}

inline Json run_size_to_json(const RunSize& size) {
  return {{"vms", size.vms}, {"cores", size.cores}, {"tasks", size.tasks}, {"input", size.input.count()}};
}

inline Json extrapolation_to_json(const Extrapolation& doubt) {
  Json object = {{"of_overheads", doubt.of_overheads}};
  for (const RunSize& size : doubt.recorded) object["recorded"].push_back(run_size_to_json(size));
  for (const CrowdExplanation& explanation : doubt.explanations) {
    Json& entry = object["explanations"].emplace_back();
    entry = {{"weight", explanation.weight},
             {"extra_growth", explanation.extra_growth},
             {"by_type", Json::object()}};
    for (const auto& [type, factors] : explanation.by_type)
      entry["by_type"][type] = {{"own", factors.own}, {"shared", factors.shared}};
  }
  return object;
}

inline Extrapolation extrapolation_from_json(const JsonView& object) {
  Extrapolation doubt;
  JsonFields(object)
      .read("of_overheads", doubt.of_overheads)
      .allow("recorded")
      .allow("explanations")
      .refuse_others();
  for (const JsonView& entry : object.items("recorded")) {
    RunSize& size = doubt.recorded.emplace_back();
    JsonFields(entry)
        .read("vms", size.vms)
        .read("cores", size.cores)
        .read("tasks", size.tasks)
        .read("input", size.input)
        .refuse_others();
    require_positive(std::min(size.cores, static_cast<double>(size.tasks)), entry.where(),
                     "the number of cores and of tasks");
  }
  for (const JsonView& entry : object.items("explanations")) {
    CrowdExplanation& explanation = doubt.explanations.emplace_back();
    JsonFields(entry)
        .read("weight", explanation.weight)
        .read_signed("extra_growth", explanation.extra_growth)
        .allow("by_type")
        .refuse_others();
    require_positive(explanation.weight, entry.where(), "weight");
    require_fraction(std::abs(explanation.extra_growth) / 2, entry.where(), "half the size of extra_growth");
    for (const auto& [type, of_type] : entry.at("by_type").members()) {
      CrowdExplanation::Factors& factors = explanation.by_type[type];
      JsonFields(of_type).read("own", factors.own).read("shared", factors.shared).refuse_others();
    }
  }
  return doubt;
}

/// What the commands print of a prediction's distance from the recorded runs.
inline Json reach_to_json(const Reach& reach) {
  return {{"extrapolating", reach.is_beyond},
          {"distance", reach.distance()},
          {"nearest", run_size_to_json(reach.nearest)},
          {"next_run", run_size_to_json(reach.next_run())}};
}

}  // namespace virga::detail::formats
