// A calibration's sentences on drift, and on what the data could not pin down.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include <virga/calibrate/detail/noise/noise_fit.hpp>
#include <virga/calibrate/drift.hpp>

namespace virga::detail {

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
      return known.fleet == later->fleet && known.cores == later->cores &&
             known.identity.matches(later->identity);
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

inline void note_noise_doubts(const PlacedRuns& runs, const FittedNoise& noise, bool was_asked_for,
                              std::vector<std::string>& notes) {
  if (most_repeats(runs) == 1) {
    notes.emplace_back(runs.size() == 1
                           ? "One run gives overheads and no noise. Record at least two, and better five."
                           : "Each experiment has one run, which gives no noise in task times.");
  } else if (most_repeats(runs) < 4 && !was_asked_for && noise.family == NoiseFamily::layered) {
    notes.emplace_back(
        "Choosing a noise family takes four runs on one fleet, so the widest, layered, was taken.");
  }
  if (noise.family == NoiseFamily::layered && noise.task.is_on() && noise.vm.degrees == 0) {
    notes.emplace_back(
        "Noise by VM cannot be told apart: in each run one VM had nearly all the work, or each VM one task.");
  }
}

inline void note_guessed_vms(const TrainingSet& set, std::vector<std::string>& notes) {
  const auto is_named = [&](const RecordedRun& run) { return names_its_vms(set, run); };
  if (!has_mixed_speeds(set) || std::ranges::all_of(set.runs, is_named)) return;
  notes.push_back(cat(located(set.experiment->name),
                      "VMs differ in speed, and the runs do not give their "
                      "positions in the cloud (from 0), so a replay guessed where each task ran."));
}

}  // namespace virga::detail
