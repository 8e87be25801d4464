// Lets results and models convert to JSON, as in `nlohmann::json json = result;`. The keys are those that the
// commands print. These are templates, so a `to_json` of your own goes before them.
#pragma once

#include <virga/io/calibration_json.hpp>
#include <virga/io/decision_json.hpp>
#include <virga/io/forecast_json.hpp>
#include <virga/io/pipeline_json.hpp>
#include <virga/io/result_json.hpp>

namespace virga {

template <class T>
void to_json(auto& json, const Distribution<T>& samples) {
  json = io::summary_json(samples);
}
void to_json(auto& json, const Result& result) { json = io::result_json(result); }
void to_json(auto& json, const Outcome& outcome) { json = io::outcome_json(outcome); }
void to_json(auto& json, const Schedule& schedule) { json = io::replication_json(schedule); }
void to_json(auto& json, const Criticality& criticality) { json = io::criticality_json(criticality); }
void to_json(auto& json, const Comparison& comparison) { json = io::comparison_json(comparison); }
void to_json(auto& json, const FleetPlan& plan) { json = io::plan_json(plan); }
void to_json(auto& json, const ScalingCurve& curve) { json = io::scaling_json(curve); }
void to_json(auto& json, const Calibration& calibration) { json = io::calibration_json(calibration); }
void to_json(auto& json, const Validation& validation) { json = io::validation_json(validation); }
void to_json(auto& json, const Sensitivity& sensitivity) { json = io::sensitivity_json(sensitivity); }

/// What a model file holds.
void to_json(auto& json, const Model& model) { json = detail::formats::model_to_json(model); }

namespace forecast {
void to_json(auto& json, const Evaluation& evaluation) { json = io::evaluation_json(evaluation); }
}  // namespace forecast

namespace io {
void to_json(auto& json, const Pipeline& pipeline) { json = pipeline_json(pipeline); }
}  // namespace io

}  // namespace virga
