// From recorded runs to a model.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/apply.hpp>
#include <virga/calibrate/detail/noise_fit.hpp>
#include <virga/calibrate/drift.hpp>
#include <virga/calibrate/overhead_fit.hpp>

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

inline bool has_mixed_speeds(const TrainingSet& set) {
  const std::vector<double>& speeds = set.stage.speeds();
  return std::adjacent_find(speeds.begin(), speeds.end(), std::not_equal_to()) != speeds.end();
}

/// Whether every task that ran names its VM; where speeds differ, by its position in the cloud.
inline bool names_its_vms(const TrainingSet& set, const RecordedRun& run) {
  const bool is_mixed = has_mixed_speeds(set);
  return std::all_of(run.tasks.begin(), run.tasks.end(), [&](const RecordedTask& task) {
    return !task.runtime || (task.vm && (!is_mixed || *task.vm < set.stage.speeds().size()));
  });
}

/// Gives each task a VM, by replay where the run names none, and turns its runtime into that on a VM of
/// speed 1.
inline RecordedRun placed(const TrainingSet& set, RecordedRun run, const Overheads& overheads) {
  const std::vector<double>& speeds = set.stage.speeds();
  const bool is_mixed = has_mixed_speeds(set);
  if (!names_its_vms(set, run)) {
    for (const AttemptRecord& attempt : Replay(set.stage, run).with(overheads).schedule().attempts) {
      if (attempt.status == AttemptStatus::finished) run.tasks[attempt.task].vm = attempt.vm.index();
    }
  }
  for (RecordedTask& task : run.tasks) {
    if (task.runtime) *task.runtime *= speeds[is_mixed ? task.vm.value_or(0) : 0];
  }
  return run;
}

inline CalibratedWorkflow calibrated_workflow(const TrainingSet& set,
                                              std::span<const RecordedRun> placed_runs) {
  const Experiment& experiment = *set.experiment;
  CalibratedWorkflow known{experiment.name, fleet_label(experiment.cloud), identity_of(experiment.workflow),
                           set.runs.size(), cloud_noisiness(set.runs),     fitted_uniform(set.runs)};
  const auto computes = mean_times(placed_runs);
  const auto transfers = mean_times(placed_runs, &RecordedTask::transfer);
  for (const TaskId task : experiment.workflow.ids()) {
    known.tasks.push_back(
        {experiment.workflow.name(task), experiment.workflow[task].type, computes[task], transfers[task]});
  }
  return known;
}

/// `apply_model` takes part of the error out of the task means, so intervals need widen only for the rest.
inline void widen_for_task_means(Model& model) {
  FittedNoise& noise = model.noise;
  if (noise.task.sd == 0) return;
  double left = 0;
  double weights = 0;
  for (const CalibratedWorkflow& known : model.workflows) {
    Workflow<> flow;
    for (const TaskTimes& task : known.tasks) flow.add({.type = task.type, .runtime = task.compute});
    const double variance = variance_of_mean(noise, known.runs);
    // What tasks that stay together share of the VMs' error is in that layer's widening.
    const double shared = noise.vm.sd * noise.vm.sd * (noise.vm.widening - 1);
    left +=
        static_cast<double>(known.runs) * std::max(0.0, shrink_by_type(flow, variance) * variance - shared);
    weights += static_cast<double>(known.runs);
  }
  noise.task.widening = 1 + left / weights / (noise.task.sd * noise.task.sd);
}

inline std::string change_text(double change) {
  return cat(std::round(1000 * std::abs(change)) / 10, change > 0 ? " % slower" : " % faster");
}

inline std::string drift_note(const std::string& experiment, const Drift& drift) {
  std::string runs;
  for (std::size_t i = 0; i < std::min<std::size_t>(8, drift.runs.size()); ++i)
    runs += (i > 0 ? ", " : "") + drift.runs[i];
  if (drift.runs.size() > 8) runs += ", ...";
  const std::string change = change_text(drift.change);
  const std::string finding =
      drift.kind == DriftKind::trend
          ? cat("there is a trend: tasks drift to ", change, " from the first run to the last")
      : drift.kind == DriftKind::step ? cat("there is a step: tasks are ", change, " from run ", runs, " on")
                                      : cat("some runs stand apart (", runs, "), with tasks up to ", change);
  return cat("Drift in ", experiment.empty() ? "the runs" : experiment, ": ", finding,
             ". The model takes that for noise; leave out runs that are unlike those to come.");
}

/// Two experiments on one workflow and one fleet should have the same task times.
inline void note_steps_between(const Model& model, std::vector<std::string>& notes) {
  const auto work = [](const CalibratedWorkflow& known) {
    Seconds sum{};
    for (const TaskTimes& task : known.tasks) sum += task.compute.value_or(Seconds(0));
    return sum;
  };
  for (auto later = model.workflows.begin(); later != model.workflows.end(); ++later) {
    const auto earlier = std::find_if(model.workflows.begin(), later, [&](const CalibratedWorkflow& known) {
      return known.fleet == later->fleet && known.identity.matches(later->identity);
    });
    if (earlier == later || work(*earlier) == Seconds(0)) continue;
    const double change = work(*later) / work(*earlier) - 1;
    const double error =
        std::hypot(model.noise.run.sd, model.noise.run.floor) *
        std::sqrt(1 / static_cast<double>(earlier->runs) + 1 / static_cast<double>(later->runs));
    if (std::abs(change) < std::max(0.02, 4 * error)) continue;
    notes.push_back(cat("Drift between experiments: there is a step, with tasks ", change_text(change),
                        " in ", later->experiment, " than in ", earlier->experiment,
                        ", on the same fleet. Runs of one do not predict the other."));
  }
}

inline void note_noise_doubts(const PlacedRuns& runs, const CalibrateOptions& options, Calibration& result) {
  const FittedNoise& noise = result.model.noise;
  std::size_t most_runs = 0;
  for (const auto& of_experiment : runs) most_runs = std::max(most_runs, of_experiment.size());
  if (most_runs == 1) {
    result.notes.emplace_back(
        runs.size() == 1 ? "One run gives overheads and no noise. Record at least two, and better five."
                         : "Each experiment has one run, which gives no noise in task times.");
  } else if (most_runs < 4 && !options.noise && noise.family == NoiseFamily::layered) {
    result.notes.emplace_back(
        "Fewer than four runs cannot choose a noise family, so the widest, layered, was taken.");
  }
  if (noise.family == NoiseFamily::layered && noise.task.is_on() && !noise.vm.is_on()) {
    result.notes.emplace_back(
        "Noise by VM cannot be told apart: the runs used one VM, or a VM for each task.");
  }
}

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
    for (const RecordedRun& run : set.runs) of_set.push_back(placed(set, run, model.overheads));
    model.workflows.push_back(calibrated_workflow(set, of_set));
    const auto is_named = [&](const RecordedRun& run) { return names_its_vms(set, run); };
    if (has_mixed_speeds(set) && !std::all_of(set.runs.begin(), set.runs.end(), is_named)) {
      result.notes.push_back(
          cat(located(set.experiment->name),
              "VMs differ in speed, and the runs do not give their "
              "positions in the cloud (from 0), so a replay guessed where each task ran."));
    }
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
  note_noise_doubts(runs, options, result);
  result.notes.insert(result.notes.end(), engine.notes.begin(), engine.notes.end());
  if (options.progress) options.progress(1, 1);
  return result;
}

inline void validate(std::span<const Experiment> experiments) {
  if (experiments.empty()) fail("there are no experiments");
  for (const Experiment& experiment : experiments) validate(experiment);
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
