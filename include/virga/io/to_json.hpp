// Lets results and models convert to JSON, as in `nlohmann::json json = result;`. The keys are those that the
// commands print. These are templates, so a `to_json` of your own goes before them.
#pragma once

#include <virga/io/calibration_json.hpp>
#include <virga/io/decision_json.hpp>
#include <virga/io/forecast_json.hpp>
#include <virga/io/pipeline_json.hpp>
#include <virga/io/result_json.hpp>

namespace virga {

/// Converts as `io::summary_json` does.
template <class T>
void to_json(auto& json, const Distribution<T>& samples) {
  json = io::summary_json(samples);
}
/// Converts as `io::result_json` does.
void to_json(auto& json, const Result& result) { json = io::result_json(result); }
/// Converts as `io::outcome_json` does.
void to_json(auto& json, const Outcome& outcome) { json = io::outcome_json(outcome); }
/// Converts as `io::replication_json` does.
void to_json(auto& json, const Schedule& schedule) { json = io::replication_json(schedule); }
/// Converts as `io::criticality_json` does.
void to_json(auto& json, const Criticality& criticality) { json = io::criticality_json(criticality); }
/// Converts as `io::comparison_json` does.
void to_json(auto& json, const Comparison& comparison) { json = io::comparison_json(comparison); }
/// Converts as `io::plan_json` does.
void to_json(auto& json, const FleetPlan& plan) { json = io::plan_json(plan); }
/// Converts as `io::scaling_json` does.
void to_json(auto& json, const ScalingCurve& curve) { json = io::scaling_json(curve); }
/// Converts as `io::calibration_json` does.
void to_json(auto& json, const Calibration& calibration) { json = io::calibration_json(calibration); }
/// Converts as `io::validation_json` does.
void to_json(auto& json, const Validation& validation) { json = io::validation_json(validation); }
/// Converts as `io::sensitivity_json` does.
void to_json(auto& json, const Sensitivity& sensitivity) { json = io::sensitivity_json(sensitivity); }

/// Converts to what a model file holds.
void to_json(auto& json, const Model& model) { json = detail::formats::model_to_json(model); }

namespace forecast {
/// Converts as `io::evaluation_json` does.
void to_json(auto& json, const Evaluation& evaluation) { json = io::evaluation_json(evaluation); }
}  // namespace forecast

namespace io {
/// Converts as `pipeline_json` does.
void to_json(auto& json, const Pipeline& pipeline) { json = pipeline_json(pipeline); }
}  // namespace io

}  // namespace virga
