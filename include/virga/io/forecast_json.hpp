// Forecasts and their evaluation, as the command line's --json gives them. Times are seconds.
#pragma once

#include <optional>
#include <string>

#include <nlohmann/json.hpp>

#include <virga/forecast/evaluation.hpp>
#include <virga/forecast/forecaster.hpp>
#include <virga/forecast/low_errors.hpp>
#include <virga/io/summary_json.hpp>

namespace virga::io {

/// What `virga forecast --json` prints of a running workflow. `deadline` is from the workflow's start.
inline nlohmann::json assessment_json(const forecast::Assessment& assessment,
                                      const forecast::Database& database,
                                      std::optional<Seconds> deadline = {}) {
  const forecast::Observation& observation = assessment.observation;
  nlohmann::json json;
  json["verdict"] = name_of(assessment.verdict);
  json["finished"] = observation.finished_count();
  json["unfinished"] = observation.unfinished().size();
  json["set_aside"] = nlohmann::json::array();
  for (const TaskId task : observation.set_aside())
    json["set_aside"].push_back(database.plan().scene().name(task));
  json["now"] = observation.now().count();
  json["error"] = assessment.error;
  json["slowdown"] = observation.slowdown();
  json["planned_remaining"] = observation.remaining(database.plan().times()).count();
  json["remaining"] = nullptr;
  if (!assessment.forecast) return json;

  const forecast::Forecast& made = *assessment.forecast;
  json["remaining"] = summary_json(made.remaining);
  json["stretches"] = made.stretches;
  json["recognised"] = made.recognised;
  json["cut_short"] = made.cut_short;
  if (made.fragment) json["fragment_start"] = database[*made.fragment].start.count();
  if (deadline) json["on_time"] = made.on_time(*deadline);
  return json;
}

/// What `virga forecast --evaluate --json` prints of the trials. docs/forecast.md lists the keys.
inline nlohmann::json evaluation_json(const forecast::Evaluation& evaluation) {
  nlohmann::json json;
  json["trials"] = evaluation.trials.size();
  json["fair"] = evaluation.is_fair;
  json["capture_95"] = evaluation.capture_95;
  json["width_95_percent"] = evaluation.width_95_percent;
  for (const forecast::Method method : forecast::methods) {
    const forecast::Score& score = evaluation.scores[method];
    const std::string name(name_of(method));
    json["error_percent"][name] = score.future_percent.median();
    json["remaining_error_percent"][name] = score.remaining_percent.median();
    nlohmann::json& measures = json["measures"][name];
    measures["past_percent"] = summary_json(score.past_percent);
    measures["future_percent"] = summary_json(score.future_percent);
    measures["past_level_percent"] = summary_json(score.past_level_percent);
    measures["future_level_percent"] = summary_json(score.future_level_percent);
    measures["remaining_percent"] = summary_json(score.remaining_percent);
    measures["past_r2"] = score.past_r2 ? nlohmann::json(*score.past_r2) : nlohmann::json();
    measures["future_r2"] = score.future_r2 ? nlohmann::json(*score.future_r2) : nlohmann::json();
    if (!score.distance.empty()) measures["distance"] = summary_json(score.distance);
    if (!score.duration.empty()) measures["duration"] = summary_json(score.duration);
  }
  return json;
}

/// What `virga forecast --low-error --json` prints under the key `low_errors`. There `both_low` is a share,
/// and not a count.
inline nlohmann::json low_errors_json(const forecast::LowErrors& low) {
  const auto share = low.share();
  return {{"stage", low.stage},
          {"fragments", low.fragments.size()},
          {"in_stretches", low.in_stretches},
          {"both_low", share ? nlohmann::json(*share) : nlohmann::json()}};
}

}  // namespace virga::io
