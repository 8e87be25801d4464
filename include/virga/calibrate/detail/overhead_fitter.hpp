// The engine's overheads: from start times where the runs have them, and from makespans otherwise.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/makespan_evidence.hpp>
#include <virga/calibrate/detail/start_evidence.hpp>
#include <virga/calibrate/overhead_fit.hpp>
#include <virga/core/detail/sample.hpp>

namespace virga::detail {

struct OverheadFit {
  Overheads overheads{};
  NoiseLayer spread{};
  OverheadsFrom source = OverheadsFrom::nothing;
  std::vector<CalibrationCandidate> candidates{};
  double replay_error = 0;
  std::vector<std::string> notes{};
};

class OverheadFitter {
 public:
  // The search replays its runs thousands of times, so it gets a sample. The last steps get nearly all.
  OverheadFitter(std::span<const TrainingSet> sets, const SearchOptions& options)
      : sets_(sets), options_(options), sample_(sets, 12, 4'000), whole_(sets, 200, 100'000) {}

  OverheadFit fit() && {
    if (sample_.size() == 0) {
      fit_.notes.emplace_back(
          "No run has a makespan or start times, so the overheads are unknown and left at 0.");
      return std::move(fit_);
    }
    fit_.source = OverheadsFrom::makespans;
    const double bias = sample_.bias({});
    const ChosenOverheads chosen = bias < -negligible ? search() : without_overheads();
    if (bias > 0.02) {
      fit_.notes.push_back(
          cat("Without any overhead, replays are ", std::round(100 * std::expm1(bias)),
              " % longer than the runs were. Is the cloud larger, or the scheduler better, than stated?"));
    }
    fit_.overheads = overheads_of(chosen.costs);
    fit_.candidates = chosen.candidates;
    // With several experiments, the errors on those left out include what the fit gets wrong about other
    // sizes.
    const bool across_sizes = fit_.source == OverheadsFrom::makespans && sample_.experiments() > 1;
    fit_.spread = whole_.spread(chosen.costs, chosen.set.parameters(),
                                across_sizes ? chosen.held_out_errors : std::vector<double>());
    fit_.replay_error = whole_.mean_error(chosen.costs);
    add_doubts(chosen);
    return std::move(fit_);
  }

 private:
  static constexpr double negligible = MakespanEvidence::negligible;
  static constexpr double rough = 0.03;              ///< A mean error.
  static constexpr double slowest_usual_link = 1e6;  ///< In bytes a second.

  [[nodiscard]] ChosenOverheads without_overheads() const {
    return {.candidates = {{"none", 0, sample_.mean_error({}), true, true}}};
  }

  ChosenOverheads search() {
    units_ = sample_.units();
    const StartEvidence starts(sets_, 2'000);
    if (starts.experiments() == 0) return from_makespans(infinity);

    starts.suggest_polling(units_);
    ChosenOverheads by_starts = choose_overheads(sets_for_starts(units_.poll_period > 0), units_,
                                                 starts.evidence(Queue::simulated), none, options_);
    measure_queue(starts, by_starts);
    const double unstarted = sample_.bias(by_starts.costs);
    by_starts.costs[Mechanism::startup] = starts.startup(by_starts.costs);
    if (sample_.bias(by_starts.costs) - unstarted < negligible / 4) by_starts.costs[Mechanism::startup] = 0;
    // Starts give each overhead's usual size. The rare long waits that they pass over are in the makespans.
    const double scale = whole_.best_scale(by_starts.costs);

    by_starts.costs = scaled(by_starts.costs, scale);
    const double error = whole_.mean_error(by_starts.costs);
    if (starts.experiments() < sample_.experiments() || std::abs(std::log(scale)) > 0.4 || error > 0.05) {
      ChosenOverheads by_makespans = from_makespans(starts.longest_gap());
      if (1.5 * whole_.mean_error(by_makespans.costs) + negligible < error) {
        fit_.notes.emplace_back(
            "Overheads from the start times did not reproduce the makespans, so the makespans were used.");
        return by_makespans;
      }
    }
    fit_.source = OverheadsFrom::starts;
    return by_starts;
  }

  /// Uneven latencies make a queue look slower either way that it is fitted, so the faster fit is the better.
  void measure_queue(const StartEvidence& starts, ChosenOverheads& chosen) const {
    const auto slowness = [&](const OverheadCosts& costs) {
      const double of_link =
          costs[Mechanism::link] > 0 ? costs[Mechanism::link] / units_[Mechanism::link] : 0;
      return std::max(costs[Mechanism::gap] / units_[Mechanism::gap], of_link);
    };
    if (slowness(chosen.costs) == 0 || chosen.set.polling > 0) return;
    const Evidence evidence = starts.evidence(Queue::recorded);
    SetSearch search(chosen.set, units_, evidence);
    search.run(Rng(options_.seed));
    if (slowness(search.costs()) < 0.95 * slowness(chosen.costs)) chosen.costs = search.costs();
  }

  [[nodiscard]] ChosenOverheads from_makespans(double longest_gap) const {
    Evidence evidence = sample_.evidence();
    evidence.longest_gap = longest_gap;
    const std::size_t in_training = sample_.size() - (sample_.size() + most_folds - 1) / most_folds;
    ChosenOverheads chosen = choose_overheads(sets_for_makespans(sample_.experiments()), units_, evidence,
                                              std::max<std::size_t>(1, in_training), options_);
    // Sets that fit several sizes only roughly, and equally so, part ways beyond them. Their mean is safer.
    chosen.takes_ties = sample_.experiments() > 2 && Sample(chosen.held_out_errors).mean() > rough;
    if (chosen.takes_ties) chosen.costs = scaled(chosen.of_ties, whole_.best_scale(chosen.of_ties));
    if (whole_.size() > sample_.size()) chosen.costs = scaled(chosen.costs, whole_.best_scale(chosen.costs));
    return chosen;
  }

  void add_doubts(const ChosenOverheads& chosen) {
    if (fit_.replay_error > 0.1) {
      fit_.notes.push_back(
          cat("The overheads reproduce the makespans only within ", std::round(100 * fit_.replay_error),
              " % on average: the engine varies that much, or the experiments do not share one."));
    }
    if (chosen.set.parameters() == 0) return;
    if (chosen.costs[Mechanism::link] > 1 / slowest_usual_link) {
      fit_.notes.emplace_back(
          "The shared link is slower than 1 MB/s, so it may stand for another cost, or sizes may not be in "
          "bytes. Predictions for larger files may be far too long.");
    }
    if (chosen.takes_ties && std::ranges::count(chosen.candidates, true, &CalibrationCandidate::tied) > 1) {
      fit_.notes.emplace_back(
          "The makespans fit several sets of overheads equally well, so the model has their mean.");
    }
    std::string rivals;
    std::size_t count = 0;
    for (const CalibrationCandidate& candidate : chosen.candidates) {
      if (!candidate.tied || candidate.chosen || candidate.parameters > chosen.set.parameters() ||
          ++count > 3)
        continue;
      rivals += cat(rivals.empty() ? "'" : ", '", candidate.name, "'");
    }
    if (count > 3) rivals += cat(" and ", count - 3, " more");
    if (count > 0) fit_.notes.push_back(cat("The data cannot tell the chosen overheads from ", rivals, "."));
    if (fit_.source == OverheadsFrom::makespans && sample_.experiments() <= chosen.set.parameters()) {
      fit_.notes.emplace_back(
          "No size or fleet was left over to test the overheads on, so on others they may be far off, even "
          "beyond the interval. Record another size or fleet, and start times if these runs lack them.");
    }
  }

  std::span<const TrainingSet> sets_;
  const SearchOptions& options_;
  MakespanEvidence sample_;
  MakespanEvidence whole_;
  OverheadCosts units_{};
  OverheadFit fit_;
};

}  // namespace virga::detail
