// Ways to divide recorded runs into those that a fit sees and those that it must predict.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/core/rng.hpp>

namespace virga {

/// Which runs `cross_validate` hides from each of its fits.
struct ValidationSplits {
  std::string description{};  ///< A phrase for reports, such as "each run left out in turn".
  /// Indexed as `[split][experiment][run]`. Each split gets a fit of its own, on all runs that it does not
  /// hold out.
  std::vector<std::vector<std::vector<bool>>> held_out{};
};

namespace detail {

inline ValidationSplits nothing_held_out(std::span<const Experiment> experiments, std::size_t count,
                                         std::string description) {
  std::vector<std::vector<bool>> split;
  for (const Experiment& experiment : experiments) split.emplace_back(experiment.runs.size());
  return {std::move(description), {count, split}};
}

}  // namespace detail

/// Deals the runs out to the folds in turn. With no more runs than folds, each is left out by itself.
inline ValidationSplits split_by_run(std::span<const Experiment> experiments, std::size_t folds = 5) {
  std::size_t runs = 0;
  for (const Experiment& experiment : experiments) runs += experiment.runs.size();
  if (runs < 2) detail::fail("cross-validation needs at least two runs; to check a single run, give a model");
  if (folds < 2) detail::fail("cross-validation needs at least two folds");
  folds = std::min(folds, runs);
  ValidationSplits splits = detail::nothing_held_out(
      experiments, folds,
      folds == runs ? "each run left out in turn" : detail::cat(folds, "-fold cross-validation by run"));
  std::size_t next = 0;
  for (std::size_t experiment = 0; experiment < experiments.size(); ++experiment) {
    for (std::size_t run = 0; run < experiments[experiment].runs.size(); ++run) {
      splits.held_out[next++ % folds][experiment][run] = true;
    }
  }
  return splits;
}

/// Holds out each whole experiment in turn, which tests predictions of other inputs and fleets. It needs two
/// experiments.
inline ValidationSplits split_by_experiment(std::span<const Experiment> experiments) {
  if (experiments.size() < 2) detail::fail("leaving out an experiment needs at least two experiments");
  ValidationSplits splits =
      detail::nothing_held_out(experiments, experiments.size(), "each experiment left out in turn");
  for (std::size_t experiment = 0; experiment < experiments.size(); ++experiment) {
    splits.held_out[experiment][experiment].flip();
  }
  return splits;
}

/// Fits on `training_runs` random runs of each experiment and predicts the others, `repeats` times over.
inline ValidationSplits split_at_random(std::span<const Experiment> experiments, std::size_t training_runs,
                                        std::size_t repeats, std::uint64_t seed = 1) {
  if (training_runs == 0 || repeats == 0)
    detail::fail("a random split needs at least one run and one repeat");
  ValidationSplits splits = detail::nothing_held_out(
      experiments, repeats,
      detail::cat("fitted on ", training_runs, " runs chosen at random, ", repeats, " times"));
  Rng rng(seed);
  for (auto& split : splits.held_out) {
    for (std::size_t experiment = 0; experiment < experiments.size(); ++experiment) {
      const std::size_t runs = split[experiment].size();
      if (runs <= training_runs) {
        detail::fail(detail::located(experiments[experiment].name), "a fit on ", training_runs,
                     " runs leaves none of its ", runs, " to predict");
      }
      std::size_t wanted = training_runs;
      for (std::size_t run = 0; run < runs; ++run) {
        split[experiment][run] = rng.below(runs - run) >= wanted;
        if (!split[experiment][run]) --wanted;
      }
    }
  }
  return splits;
}

}  // namespace virga
