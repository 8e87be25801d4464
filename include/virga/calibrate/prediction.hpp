// A model's prediction of recorded runs, and how good it was.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <virga/calibrate/apply.hpp>
#include <virga/calibrate/estimators.hpp>
#include <virga/core/distribution.hpp>
#include <virga/study/result.hpp>

namespace virga {

/// How well a predicted interval held the recorded runs.
struct IntervalCapture {
  double rate = 0;   ///< The share of the runs that lie inside it.
  double width = 0;  ///< As a fraction of the predicted mean.
};

/// A prediction of one experiment's makespan, held against its runs. Errors are fractions. In a
/// cross-validation, each run is held against a fit that did not see it.
struct ScoredPrediction {
  std::string name{};                ///< "model", or that of a baseline.
  Distribution<Seconds> makespan{};  ///< The replications of all fits together.
  Distribution<> billed_periods{};   ///< In the same replications.
  double error = 0;      ///< The bias: (predicted - observed) / observed, on the means of all fits together.
  double run_error = 0;  ///< How far a single run is from the predicted mean, on average.
  IntervalCapture central{};                 ///< The interval that holds 95 % of replications.
  IntervalCapture two_sigmas{};              ///< Bertot's interval of the mean ± 2 standard deviations.
  IntervalCapture three_sigmas{};            ///< Bertot's interval of the mean ± 3 standard deviations.
  std::optional<IntervalCapture> periods{};  ///< The 95 % interval of billed periods, if the runs have them.
  /// The size of each fit's error on the runs that it predicted, averaged over the fits. Misses cannot cancel
  /// in it, as they do in `error`. For one fit it is Mathá's δ.
  double mean_error = 0;
};

/// One experiment's recorded runs, beside what a model and its rivals predicted. The members from `times` to
/// `used_own_times` are those of the first fit that predicted it.
struct ValidatedExperiment {
  std::string name{};                ///< Its `Experiment::name`.
  Distribution<Seconds> observed{};  ///< The recorded makespans.
  ScoredPrediction model{};          ///< The prediction that is being tested.
  /// Simpler rivals. Five have the model's task times without its overheads: alone, with Mathá's noisiness on
  /// computations only and on transfers too, with Bertot's uniform noise, and with Bux and Leser's
  /// instability but for its failures. The same five follow with the overheads, named like
  /// "uniform+overheads". The last is "scaling", if the model has makespans: a + b / cores through those,
  /// with no simulation.
  std::vector<ScoredPrediction> baselines{};
  TimesFrom times = TimesFrom::model;           ///< Where the prediction took its task times from.
  std::optional<BasicSimulation> simulation{};  ///< What was run, so that a replication can be drawn.
  Result result{};                              ///< The replications of that simulation.
  /// A predicted run of middling length as it really went, if any has start times.
  std::optional<Schedule> recorded{};
  /// How far it lies from the runs that the fit saw, if the model knows their sizes.
  std::optional<Reach> reach{};
  /// Whether the prediction used the workflow's own task times, and those were measured in the very runs that
  /// it predicts. That flatters it.
  bool used_own_times = false;
  /// How many of the runs a given model was fitted on. It is unknown if the model ran this workflow on this
  /// fleet but does not list its runs, as in format version 1.
  std::optional<std::size_t> fitted_runs = 0;
};

}  // namespace virga
