// From recorded runs to a model.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/apply.hpp>
#include <virga/calibrate/detail/noise_fit.hpp>
#include <virga/calibrate/detail/notes.hpp>
#include <virga/calibrate/detail/overhead_fitter.hpp>
#include <virga/calibrate/drift.hpp>
#include <virga/calibrate/overhead_fit.hpp>
#include <virga/calibrate/selection.hpp>

namespace virga {

struct CalibrateOptions {
  std::optional<NoiseFamily> noise{};  ///< If missing, cross-validation chooses.
  std::uint64_t seed = 1;
  std::size_t threads = 0;  ///< 0 for all cores. The model does not depend on it.
  Progress progress{};
};

struct Calibration {
  Model model{};
  OverheadsFrom overheads_from = OverheadsFrom::nothing;
  /// How far a run's makespan is from its replay with its own task times, on average, as a fraction.
  double replay_error = 0;
  /// Scores are minus the log-density of the time that a VM's tasks took. Empty if there was nothing to
  /// choose.
  std::vector<CalibrationCandidate> noise_candidates{};
  /// Scores are the size of ln(replayed / recorded makespan), or the share of the waiting before starts that
  /// is unexplained.
  std::vector<CalibrationCandidate> overhead_candidates{};
  std::vector<std::optional<Drift>> drifts{};  ///< By experiment.
  std::vector<std::string> notes{};  ///< Sentences on drift, and on what the data could not pin down.
};

namespace detail {

/// The overheads come first, since replays with them tell where tasks ran. Then task times, and noise.
inline Calibration calibrate(std::span<const TrainingSet> sets, const CalibrateOptions& options) {
  const SearchOptions search{options.seed, options.threads, options.progress};
  OverheadFit engine = OverheadFitter(sets, search).fit();
  Calibration result{.model = {engine.overheads},
                     .overheads_from = engine.source,
                     .replay_error = engine.replay_error,
                     .overhead_candidates = std::move(engine.candidates)};
  Model& model = result.model;
  PlacedRuns runs;
  for (const TrainingSet& set : sets) {
    std::vector<RecordedRun>& of_set = runs.emplace_back();
    for (const RecordedRun& run : set.runs) of_set.push_back(placed_on_vms(set, run, model.overheads));
    model.workflows.push_back(calibrated_workflow(set, of_set));
    model.workflows.back().is_traced = set.experiment->machine.has_value();
    if (!model.machine) model.machine = set.experiment->machine;
    note_guessed_vms(set, result.notes);
    const std::optional<Drift>& drift = result.drifts.emplace_back(find_drift(of_set));
    if (drift) result.notes.push_back(drift_note(set.experiment->name, *drift));
  }
  ChosenNoise chosen = options.noise
                           ? ChosenNoise{fit_families(runs)[static_cast<std::size_t>(*options.noise)]}
                           : choose_noise(runs);
  model.noise = chosen.noise;
  result.noise_candidates = std::move(chosen.candidates);
  widen_for_task_means(model);
  // A paper's family that is asked for by name stays as the paper has it.
  if (!options.noise || options.noise == NoiseFamily::layered || options.noise == NoiseFamily::independent) {
    model.noise.overheads = engine.spread;
  }
  note_steps_between(model, result.notes);
  note_noise_doubts(runs, model.noise, options.noise.has_value(), result.notes);
  result.notes.insert(result.notes.end(), engine.notes.begin(), engine.notes.end());
  if (options.progress) options.progress(1, 1);
  return result;
}

}  // namespace detail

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
