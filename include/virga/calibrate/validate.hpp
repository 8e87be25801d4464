// Holds a model's predictions, and those of the papers' models, against recorded runs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/calibrate.hpp>
#include <virga/calibrate/detail/tallies.hpp>
#include <virga/calibrate/prediction.hpp>
#include <virga/calibrate/splits.hpp>

namespace virga {

/// How predictions are made and scored.
struct ValidateOptions {
  std::optional<NoiseFamily> noise{};  ///< The family to fit, or to put in place of a given model's.
  std::size_t runs = 1000;             ///< Replications of each prediction.
  std::uint64_t seed = 1;              ///< Of the fits and of the replications.
  std::size_t threads = 0;             ///< 0 for all cores. The result does not depend on it.
  bool baselines = true;               ///< Whether to score the simpler rivals too.
  Progress progress{};                 ///< If set, it is told how much of the work is done.
  /// Hides the task times of a workflow that the model does not know, so that they come from the tasks'
  /// types.
  bool blind = false;
  std::vector<CustomFamily> families{};  ///< Your own noise families, as in `CalibrateOptions`.
  /// A noise that is not fitted, such as Bertot's with a P of 10 %. It replaces the model's.
  std::optional<noise::Any> given_noise{};
};

/// Predictions of recorded runs, with their scores.
struct Validation {
  std::string method{};                            ///< A phrase that says which runs the fits saw.
  std::vector<ValidatedExperiment> experiments{};  ///< In the order in which they were given.

  /// The model's `ScoredPrediction::mean_error`, averaged over the experiments.
  [[nodiscard]] double mean_error() const { return mean_of(&ScoredPrediction::mean_error); }
  /// The model's signed `ScoredPrediction::error`, averaged over the experiments.
  [[nodiscard]] double bias() const { return mean_of(&ScoredPrediction::error); }

 private:
  [[nodiscard]] double mean_of(double ScoredPrediction::*figure) const {
    double sum = 0;
    for (const ValidatedExperiment& experiment : experiments) sum += experiment.model.*figure;
    return sum / static_cast<double>(experiments.size());
  }
};

/// Predicts every run with one model. That is a fair test only where `ValidatedExperiment::fitted_runs` is 0.
inline Validation validate(const Model& model, std::span<const Experiment> experiments,
                           const ValidateOptions& options = {}) {
  detail::require_makespans(experiments);
  const Model used = options.noise ? detail::with_family(model, *options.noise) : model;
  Validation validation{"predictions of a given model"};
  for (const Experiment& experiment : experiments) {
    std::vector<const RecordedRun*> runs;
    runs.reserve(experiment.runs.size());
    for (const RecordedRun& run : experiment.runs) runs.push_back(&run);
    detail::ExperimentTally tally(experiment, options.baselines, options.blind, options.given_noise);
    tally.add(used, runs, {options.runs, options.seed, options.threads});
    validation.experiments.push_back(std::move(tally).finish());
    validation.experiments.back().fitted_runs = detail::count_fitted_runs(model, experiment);
    if (options.progress) options.progress(validation.experiments.size(), experiments.size());
  }
  return validation;
}

/// Fits a new model for each split, and predicts the runs that the split holds out.
inline Validation cross_validate(std::span<const Experiment> experiments, const ValidationSplits& splits,
                                 const ValidateOptions& options = {}) {
  detail::require_makespans(experiments);
  std::vector<detail::ExperimentTally> tallies;
  for (const Experiment& experiment : experiments)
    tallies.emplace_back(experiment, options.baselines, options.blind, options.given_noise);
  const std::size_t count = splits.held_out.size();
  for (std::size_t split = 0; split < count; ++split) {
    std::vector<detail::TrainingSet> training;
    std::vector<std::vector<const RecordedRun*>> tests(experiments.size());
    for (std::size_t i = 0; i < experiments.size(); ++i) {
      const auto& held_out = splits.held_out[split];
      if (held_out.size() != experiments.size() || held_out[i].size() != experiments[i].runs.size()) {
        detail::fail("split ", split + 1, " was made for other experiments");
      }
      std::vector<RecordedRun> seen;
      for (std::size_t run = 0; run < held_out[i].size(); ++run) {
        held_out[i][run] ? tests[i].push_back(&experiments[i].runs[run])
                         : seen.push_back(experiments[i].runs[run]);
      }
      if (!seen.empty()) training.emplace_back(experiments[i], std::move(seen));
    }
    if (training.empty()) detail::fail("split ", split + 1, " leaves no run to fit on");
    const auto progress = [&](std::size_t done, std::size_t total) {
      if (options.progress) options.progress(100 * split + 90 * done / total, 100 * count);
    };
    const Model model = detail::calibrate(training, {options.noise, options.seed, options.threads, progress,
                                                     options.families})
                            .model;
    for (std::size_t i = 0; i < experiments.size(); ++i)
      tallies[i].add(model, tests[i], {options.runs, options.seed + split, options.threads}, count);
  }
  if (options.progress) options.progress(100 * count, 100 * count);
  Validation validation{splits.description};
  for (detail::ExperimentTally& tally : tallies) validation.experiments.push_back(std::move(tally).finish());
  return validation;
}

/// Holds out one run in five at a time, as `split_by_run` deals them.
inline Validation cross_validate(std::span<const Experiment> experiments,
                                 const ValidateOptions& options = {}) {
  return cross_validate(experiments, split_by_run(experiments), options);
}

}  // namespace virga
