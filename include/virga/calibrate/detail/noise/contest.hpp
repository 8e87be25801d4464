// Users' noise families against the best shipped one. Nothing is known of a user's policy but its hooks, so
// each candidate is simulated.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <virga/calibrate/detail/noise/mishap_fit.hpp>
#include <virga/calibrate/detail/noise/noise_fit.hpp>
#include <virga/calibrate/detail/noise/simulated_likelihood.hpp>
#include <virga/calibrate/residuals.hpp>

namespace virga::detail {

class NoiseContest {
 public:
  /// The `runs` still hold their stragglers, since a user's policy may be about just those.
  NoiseContest(std::span<const TrainingSet> sets, const PlacedRuns& runs, const Overheads& overheads,
               std::uint64_t seed)
      : sets_(sets), runs_(runs), overheads_(overheads), seed_(seed) {}

  /// With no `shipped` one to beat, a user's family wins. Otherwise the noise is missing unless one does.
  [[nodiscard]] std::optional<CustomNoise> hold(std::span<const CustomFamily> families,
                                                std::optional<NoiseFamily> shipped,
                                                std::vector<CalibrationCandidate>& candidates) const {
    std::vector<Entrant> entrants;
    if (shipped)
      entrants.push_back({{std::string(name_of(*shipped)), parameter_count(*shipped)}, nullptr, *shipped});
    for (const CustomFamily& family : families)
      entrants.push_back({{family.name, size_of(fit(family, runs_))}, &family});
    std::ranges::stable_sort(entrants, {}, [](const Entrant& entrant) { return entrant.row.parameters; });

    const auto losses = entrants.size() > 1 ? held_out_losses(entrants) : std::vector<std::vector<double>>(1);
    const CustomFamily* winner = shipped ? nullptr : entrants.front().family;
    if (!shipped && entrants.size() > 1 && losses.front().empty())
      fail(
          "choosing among several noise families takes four runs of an experiment; give one family, or more "
          "runs");
    if (!losses.front().empty()) {
      candidates.clear();
      for (const Entrant& entrant : entrants) candidates.push_back(entrant.row);
      const std::vector<double> weights(losses.front().size(), 1);
      winner =
          entrants[choose_simplest(candidates, losses, weights, {.negligible = 0.002, .most = 0.01})].family;
    }
    return winner == nullptr ? std::nullopt : std::optional(finished(*winner));
  }

 private:
  struct Entrant {
    CalibrationCandidate row;
    const CustomFamily* family;  ///< Null for the shipped one.
    NoiseFamily shipped = NoiseFamily::none;
  };

  static std::size_t size_of(const CustomNoise& noise) {
    std::size_t count = 0;
    for (const auto& [name, value] : noise.parameters) {
      const auto* const list = std::get_if<std::vector<double>>(&value);
      count += list == nullptr ? 1 : list->size();
    }
    return count;
  }

  [[nodiscard]] CustomNoise fit(const CustomFamily& family, const PlacedRuns& runs) const {
    std::vector<Residual> residuals;
    std::size_t first_run = 0;
    for (std::size_t set = 0; set < sets_.size(); first_run += runs[set++].size())
      add_residuals(residuals, sets_[set].experiment->workflow, runs[set], first_run);
    if (residuals.empty())
      fail("the noise family '", family.name, "' cannot be fitted: no task has a time in two runs");
    return family.fit(residuals);
  }

  /// A shipped family is taken at its word, as a user's is: without the doubt of its own fit.
  [[nodiscard]] noise::Any fit(const Entrant& entrant, PlacedRuns runs) const {
    if (entrant.family != nullptr) return fit(*entrant.family, runs);
    const FittedStragglers stragglers = take_out_stragglers(sets_, runs);
    FittedNoise noise = fit_family(entrant.shipped, runs);
    noise.stragglers = stragglers;
    for (const NamedLayer& layer : noise_layers) noise.*layer.member = {(noise.*layer.member).sd};
    return noise;
  }

  [[nodiscard]] std::vector<RecordedRun> simulate(std::size_t set, const noise::Any& policy,
                                                  std::size_t count) const {
    const ReplayStage& stage = sets_[set].stage;
    const RecordedRun of_means{.tasks = std::vector<RecordedTask>(stage.setup().flow().size())};
    Setup setup = *Replay(stage, of_means).with(overheads_).setup();
    NoiseCollector<NoUserTypes> add(setup.noise);
    add(policy);
    const BasicSimulation simulation(std::move(setup));
    std::vector<RecordedRun> runs(count);
    for (std::size_t run = 0; run < count; ++run) runs[run] = recorded_run(simulation.schedule({seed_, run}));
    return runs;
  }

  [[nodiscard]] std::size_t enough_runs(std::size_t set) const {
    return std::clamp<std::size_t>(20'000 / sets_[set].experiment->workflow.size(), 40, 200);
  }

  /// A row for each entrant, and a column for each run that was left out.
  [[nodiscard]] std::vector<std::vector<double>> held_out_losses(std::span<const Entrant> entrants) const {
    std::vector<std::vector<double>> losses(entrants.size());
    for_each_noise_fold(runs_, [&](const NoiseFold& fold) {
      std::vector<noise::Any> policies;
      for (const Entrant& entrant : entrants) policies.push_back(fit(entrant, fold.training));
      for (std::size_t set = 0; set < sets_.size(); ++set) add_losses(fold, set, policies, losses);
    });
    return losses;
  }

  void add_losses(const NoiseFold& fold, std::size_t set, std::span<const noise::Any> policies,
                  std::vector<std::vector<double>>& losses) const {
    const std::size_t others = fold.training[set].size();
    std::vector<std::vector<Deviation>> real;
    for (const auto& [of_set, run] : fold.left_out) {
      if (of_set == set) real.push_back(deviations_of(*run, fold.training[set], 0, others));
    }
    std::erase_if(real, [](const auto& run) { return run.empty(); });
    if (real.empty()) return;
    const std::vector<double> edges = SimulatedLikelihood::edges_for(layers_of(runs_[set], others).of_tasks);
    for (std::size_t entrant = 0; entrant < policies.size(); ++entrant) {
      const SimulatedLikelihood likelihood(
          layers_of(simulate(set, policies[entrant], enough_runs(set)), others), edges);
      for (const std::vector<Deviation>& run : real) losses[entrant].push_back(likelihood.loss(run));
    }
  }

  /// Each run against this many others.
  static DeviationLayers layers_of(std::span<const RecordedRun> runs, std::size_t others) {
    DeviationLayers layers;
    for (std::size_t run = 0; run < runs.size(); ++run)
      layers.add(deviations_of(runs[run], runs, run + 1, others));
    return layers;
  }

  /// By replication: the time of all experiments' tasks over their nominal time.
  [[nodiscard]] std::vector<double> work_factors(const noise::Any& policy, std::size_t count) const {
    std::vector<double> factors(count);
    std::vector<double> nominal(count);
    for (std::size_t set = 0; set < sets_.size(); ++set) {
      const std::vector<RecordedRun> runs = simulate(set, policy, count);
      for (std::size_t run = 0; run < count; ++run) {
        for (std::size_t task = 0; task < runs[run].tasks.size(); ++task) {
          const std::optional<Seconds>& time = runs[run].tasks[task].runtime;
          factors[run] += time.value_or(Seconds()).count();
          nominal[run] += time ? sets_[set].stage.setup().flow().runtime[task] : 0;
        }
      }
    }
    for (std::size_t run = 0; run < count; ++run)
      factors[run] = nominal[run] > 0 ? factors[run] / nominal[run] : 1;
    return factors;
  }

  /// Fitted on all runs, with its mean, and checked to come back whole from a file.
  [[nodiscard]] CustomNoise finished(const CustomFamily& family) const {
    CustomNoise noise = fit(family, runs_);
    if (work_factors(noise, 8) != work_factors(family.load(noise.parameters), 8)) {
      fail<PolicyError>(
          "the noise policy '", family.name,
          "' draws other factors once it is saved and loaded; "
          "its parameters(visit) must list all that fit sets, and it may draw only from its Rng");
    }
    const Sample factors(work_factors(noise, 2 * enough_runs(0)));
    require_positive(factors.mean(), cat("the noise policy '", family.name, "'"), "its mean factor");
    if (std::abs(factors.mean() - 1) > 3 * factors.sd() / std::sqrt(factors.size()))
      noise.mean_factor = factors.mean();
    return noise;
  }

  std::span<const TrainingSet> sets_;
  const PlacedRuns& runs_;
  Overheads overheads_;
  std::uint64_t seed_;
};

}  // namespace virga::detail
