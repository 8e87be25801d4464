// From recorded runs to a model.
#pragma once

#include <span>
#include <vector>

#include <virga/calibrate/apply.hpp>
#include <virga/calibrate/calibration.hpp>
#include <virga/calibrate/detail/calibrator.hpp>

namespace virga {

/// One model from all the experiments, which should share a workflow engine.
inline Calibration calibrate(std::span<const Experiment> experiments, const CalibrateOptions& options = {}) {
  detail::validate(experiments);
  std::vector<detail::TrainingSet> sets;
  for (const Experiment& experiment : experiments) sets.emplace_back(experiment, experiment.runs);
  return detail::calibrate(sets, options);
}

inline Calibration calibrate(const Experiment& experiment, const CalibrateOptions& options = {}) {
  return calibrate(std::span(&experiment, 1), options);
}

}  // namespace virga
