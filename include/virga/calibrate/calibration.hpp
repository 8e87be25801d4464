// What `calibrate` is asked, and what it answers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <virga/calibrate/drift.hpp>
#include <virga/calibrate/model.hpp>
#include <virga/calibrate/overhead_fit.hpp>
#include <virga/calibrate/selection.hpp>
#include <virga/calibrate/throughput.hpp>
#include <virga/core/parallel.hpp>

namespace virga {

/// How a model is fitted. The defaults suit most data.
struct CalibrateOptions {
  std::optional<NoiseFamily> noise{};  ///< The family to fit. If missing, cross-validation chooses.
  std::uint64_t seed = 1;              ///< The same runs and seed give the same model.
  std::size_t threads = 0;             ///< 0 for all cores. The model does not depend on it.
  Progress progress{};                 ///< If set, it is told how much of the fit is done.
  /// Noise families of your own, from `noise_family<Policy>()`. They compete with the shipped ones, or only
  /// with each other if `noise` is `NoiseFamily::custom`.
  std::vector<CustomFamily> families{};
};

/// A fitted model, with an account of how it was chosen.
struct Calibration {
  Model model{};                                          ///< What `apply_model` and `io::write_model` take.
  OverheadsFrom overheads_from = OverheadsFrom::nothing;  ///< The evidence that the overheads rest on.
  /// How far a run's makespan is from its replay with its own task times, on average, as a fraction.
  double replay_error = 0;
  /// The noise families that were tried; empty if there was nothing to choose. A score is minus the
  /// log-density of the time that a VM's tasks took. If you gave families of your own, the list has those and
  /// the best shipped one, scored by each task's time.
  std::vector<CalibrationCandidate> noise_candidates{};
  /// The sets of overheads that were tried. On makespans, a score is the mean size of ln(replayed /
  /// recorded). On start times, it is the share of the waiting that the set leaves unexplained.
  std::vector<CalibrationCandidate> overhead_candidates{};
  std::vector<std::optional<Drift>> drifts{};  ///< For each experiment, how its speed changed, if it did.
  std::vector<std::string> notes{};       ///< Sentences on drift, and on what the data could not pin down.
  std::vector<Throughput> throughputs{};  ///< For each experiment, the rates of its recorded transfers.
};

}  // namespace virga
