// From recorded runs to a model.
#pragma once

#include <span>
#include <vector>

#include <virga/calibrate/apply.hpp>
#include <virga/calibrate/calibration.hpp>
#include <virga/calibrate/detail/calibrator.hpp>

namespace virga {

/// Fits one model to all the experiments, which should have run under the same workflow engine.
inline Calibration calibrate(std::span<const Experiment> experiments, const CalibrateOptions& options = {}) {
  detail::validate(experiments);
  std::vector<detail::TrainingSet> sets;
  for (const Experiment& experiment : experiments) sets.emplace_back(experiment, experiment.runs);
  return detail::calibrate(sets, options);
}

/// Fits a model to the runs of one experiment.
inline Calibration calibrate(const Experiment& experiment, const CalibrateOptions& options = {}) {
  return calibrate(std::span(&experiment, 1), options);
}

}  // namespace virga
