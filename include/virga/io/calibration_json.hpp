// A calibration, a validation and a sensitivity analysis, as the JSON that the commands print.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <nlohmann/json.hpp>

#include <virga/calibrate/sensitivity.hpp>
#include <virga/io/model_file.hpp>
#include <virga/io/summary_json.hpp>

namespace virga::detail::formats {

inline Json candidates_to_json(const std::vector<CalibrationCandidate>& candidates) {
  Json list = Json::array();
  for (const auto& [name, parameters, score, chosen, tied] : candidates) {
    list.push_back(
        {{"name", name}, {"parameters", parameters}, {"score", score}, {"chosen", chosen}, {"tied", tied}});
  }
  return list;
}

inline Json capture_to_json(const IntervalCapture& capture) {
  return {{"capture", capture.rate}, {"width_percent", 100 * capture.width}};
}

inline Json prediction_to_json(const ScoredPrediction& prediction) {
  Json object;
  object["name"] = prediction.name;
  object["predicted"] = io::summary_json(prediction.makespan);
  object["error_percent"] = 100 * prediction.error;
  object["mean_error_percent"] = 100 * prediction.mean_error;
  object["run_error_percent"] = 100 * prediction.run_error;
  object["capture_95"] = prediction.central.rate;
  object["width_95_percent"] = 100 * prediction.central.width;
  object["two_sigmas"] = capture_to_json(prediction.two_sigmas);
  object["three_sigmas"] = capture_to_json(prediction.three_sigmas);
  if (prediction.periods) {
    object["billed_periods_95"] = capture_to_json(*prediction.periods);
    object["billed_periods_95"]["predicted"] = io::summary_json(prediction.billed_periods);
  }
  return object;
}

inline Json borrowing_to_json(const BorrowingStudy& study) {
  Json list = Json::array();
  for (const NoiseBorrowing& borrowing : study.borrowings) {
    list.push_back({{"name", borrowing.experiment},
                    {"lender", borrowing.lender},
                    {"own", prediction_to_json(borrowing.own)},
                    {"borrowed", prediction_to_json(borrowing.borrowed)},
                    {"loss_percent", 100 * borrowing.loss()}});
    if (borrowing.all_runs) list.back()["all_runs"] = prediction_to_json(*borrowing.all_runs);
    if (borrowing.one_run) list.back()["one_run"] = prediction_to_json(*borrowing.one_run);
  }
  return {{"borrowings", std::move(list)},
          {"loss_percent", 100 * study.mean_loss()},
          {"runs", study.runs},
          {"runs_saved", study.runs_saved},
          {"core_time_saved_percent", 100 * study.core_time_saved}};
}

inline Json throughput_to_json(const Throughput& found) {
  Json object = {{"mean", found.mean.count()},
                 {"file_bandwidth", file_bandwidth_to_json(found.by_file_size)}};
  for (const auto& [type, transfers, size, mean, least, most] : found.types) {
    object["types"].push_back({{"type", type},
                               {"transfers", transfers},
                               {"bytes", size.count()},
                               {"mean", mean.count()},
                               {"min", least.count()},
                               {"max", most.count()}});
  }
  return object;
}

}  // namespace virga::detail::formats

namespace virga::io {

/// What `virga calibrate --json` prints. docs/calibration.md lists the keys.
inline nlohmann::json calibration_json(const Calibration& calibration) {
  namespace formats = detail::formats;
  const Model& model = calibration.model;
  nlohmann::json object;
  for (std::size_t i = 0; i < model.workflows.size(); ++i) {
    nlohmann::json& drift =
        object["experiments"].emplace_back(formats::calibrated_to_json(model.workflows[i]))["drift"];
    if (const auto& found = calibration.drifts.at(i)) {
      drift = {
          {"kind", name_of(found->kind)}, {"change_percent", 100 * found->change}, {"runs", found->runs}};
    }
    if (i < calibration.throughputs.size() && !calibration.throughputs[i].types.empty())
      object["experiments"].back()["throughput"] = formats::throughput_to_json(calibration.throughputs[i]);
  }
  object["noise"] = formats::noise_to_json(model.noise);
  object["overheads"] = formats::overheads_to_json(model.overheads);
  object["contention"] = formats::contention_to_json(model.contention);
  object["caps"] = formats::caps_to_json(model.caps);
  object["overheads_from"] = name_of(calibration.overheads_from);
  object["replay_error_percent"] = 100 * calibration.replay_error;
  object["noise_candidates"] = formats::candidates_to_json(calibration.noise_candidates);
  object["overhead_candidates"] = formats::candidates_to_json(calibration.overhead_candidates);
  object["notes"] = calibration.notes;
  return object;
}

/// What `virga validate --json` prints. docs/calibration.md lists the keys.
inline nlohmann::json validation_json(const Validation& validation) {
  nlohmann::json object;
  object["method"] = validation.method;
  object["mean_error_percent"] = 100 * validation.mean_error();
  object["bias_percent"] = 100 * validation.bias();
  for (const ValidatedExperiment& experiment : validation.experiments) {
    nlohmann::json& entry =
        object["experiments"].emplace_back(detail::formats::prediction_to_json(experiment.model));
    entry["name"] = experiment.name;
    entry["runs"] = experiment.observed.size();
    entry["observed"] = summary_json(experiment.observed);
    entry["task_times"] = name_of(experiment.times);
    entry["used_own_times"] = experiment.used_own_times;
    entry["fitted_runs"] =
        experiment.fitted_runs ? nlohmann::json(*experiment.fitted_runs) : nlohmann::json();
    if (experiment.reach) entry["reach"] = detail::formats::reach_to_json(*experiment.reach);
    entry["baselines"] = nlohmann::json::array();
    for (const ScoredPrediction& baseline : experiment.baselines) {
      entry["baselines"].push_back(detail::formats::prediction_to_json(baseline));
    }
  }
  return object;
}

/// What `virga validate --sensitivity --json` prints under the key `sensitivity`.
inline nlohmann::json sensitivity_json(const Sensitivity& sensitivity) {
  return {{"resource", detail::formats::borrowing_to_json(sensitivity.resource)},
          {"workflow", detail::formats::borrowing_to_json(sensitivity.workflow)},
          {"other_types", detail::formats::borrowing_to_json(sensitivity.other_types)}};
}

}  // namespace virga::io
