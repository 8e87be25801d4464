// Fits each set of overheads to the evidence, and cross-validates it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include <virga/calibrate/detail/choice.hpp>
#include <virga/calibrate/detail/overhead_sets.hpp>
#include <virga/calibrate/detail/simplex.hpp>
#include <virga/core/parallel.hpp>
#include <virga/core/rng.hpp>

namespace virga::detail {

struct SearchOptions {
  std::uint64_t seed = 1;
  std::size_t threads = 0;  ///< 0 for all cores. The model does not depend on it.
  Progress progress{};
};

/// Pieces of data, each of which gives a relative error for any overheads. Threads share it.
struct Evidence {
  std::function<std::vector<double>(const OverheadCosts&)> errors;
  std::vector<double> weights;  ///< How many independent observations each piece is worth.
  double negligible;            ///< An error, or a gain, too small to matter.
  bool is_indirect =
      false;  ///< It shows only the sum of the overheads, so an unlikely set must be twice as good.
  double longest_gap = infinity;  ///< Between dispatches, in seconds.

  /// Minus the log-likelihood, with the spread of the errors fitted too, of the pieces outside one fold.
  /// Errors beyond 5 % count linearly, so that one odd run cannot drag the fit.
  [[nodiscard]] double loss(const std::vector<double>& of, std::size_t left_out = most_folds) const {
    constexpr double knee = 0.05;
    double sum = 0;
    double total = 0;
    for (std::size_t i = 0; i < of.size(); ++i) {
      if (i % most_folds == left_out) continue;
      sum += weights[i] * 2 * knee * (std::hypot(knee, of[i]) - knee);
      total += weights[i];
    }
    return total > 0 ? total / 2 * std::log(negligible * negligible / 4 + sum / total) : 0;
  }
};

/// A point's coordinates are logarithms of costs over `units`, the costs at which each mechanism would
/// explain the runs alone. The prior is that those of a set share the work equally, give or take a factor
/// of 7.
class SetSearch {
 public:
  SetSearch(const OverheadSet& set, const OverheadCosts& units, const Evidence& evidence)
      : set_(set),
        units_(units),
        evidence_(evidence),
        folds_(std::min(most_folds, evidence.weights.size())),
        centre_(-std::log(static_cast<double>(std::max<std::size_t>(1, set.mechanisms.size())))) {
    if (set.is_blend)
      units_[Mechanism::latency] = std::min(units_[Mechanism::latency], longest_usual_latency);
  }

  void run(Rng rng) {
    const std::size_t size = set_.searched();
    visit(SearchPoint(size, centre_));
    if (size == 0) return;
    // Under polling the loss is a staircase, on which a descent learns little.
    for (std::size_t draw = 0; draw < (set_.polling > 0 ? 60 : 8) * size; ++draw) {
      SearchPoint point(size);
      for (double& coordinate : point)
        coordinate = std::min(0.5, rng.normal(centre_, set_.polling > 0 ? 2 : 1));
      visit(point);
    }
    descend(all, 0.7, 30 * size);
    descend(all, -0.3, 20 * size);
    for (std::size_t fold = 0; fold < folds_; ++fold) descend(fold, 0.3, 15 * size);
    descend(all, 0.1, 20 * size);
  }

  [[nodiscard]] OverheadCosts costs() const { return costs_at(best_[all].point); }

  /// Each piece's absolute error under the fit that left its fold out. A single piece has only its own fit.
  [[nodiscard]] std::vector<double> held_out_errors() const {
    std::vector<double> errors(evidence_.weights.size());
    for (std::size_t i = 0; i < errors.size(); ++i) {
      errors[i] = std::abs(best_[folds_ > 1 ? i % most_folds : all].errors[i]);
    }
    return errors;
  }

 private:
  static constexpr std::size_t all = most_folds;
  struct Best {
    double loss = infinity;
    SearchPoint point;
    std::vector<double> errors;
  };

  [[nodiscard]] OverheadCosts costs_at(const SearchPoint& point) const {
    OverheadCosts costs{.poll_period = set_.polling > 0 ? units_.poll_period : 0,
                        .per_poll = set_.polling > 1 ? units_.per_poll : 0};
    for (std::size_t i = 0; i < set_.mechanisms.size(); ++i) {
      const std::size_t mechanism = set_.mechanisms[i];
      costs[mechanism] = units_[mechanism] * std::exp(std::clamp(point[set_.is_blend ? 0 : i], -20.0, 10.0));
    }
    costs[Mechanism::gap] = std::min(costs[Mechanism::gap], evidence_.longest_gap);
    return costs;
  }

  /// One evaluation serves all folds: each keeps the point that is best on its own training data.
  double visit(const SearchPoint& point, std::size_t fold = all) {
    constexpr double prior_sd = 2;
    const std::vector<double> errors = evidence_.errors(costs_at(point));
    double prior = 0;
    for (const double coordinate : point) prior += std::pow((coordinate - centre_) / prior_sd, 2) / 2;
    double asked = 0;
    for (std::size_t each = 0; each <= all; ++each) {
      const double loss = evidence_.loss(errors, each) + prior;
      if (loss < best_[each].loss || best_[each].errors.empty()) best_[each] = {loss, point, errors};
      if (each == fold) asked = loss;
    }
    return asked;
  }

  void descend(std::size_t fold, double step, std::size_t budget) {
    const SearchPoint start = best_[fold].point;
    simplex_minimum([&](const SearchPoint& point) { return visit(point, fold); }, start, step, budget);
  }

  const OverheadSet& set_;
  OverheadCosts units_;
  const Evidence& evidence_;
  std::size_t folds_;
  double centre_;
  std::array<Best, most_folds + 1> best_;
};

struct ChosenOverheads {
  OverheadCosts costs{};
  OverheadSet set{};
  std::vector<CalibrationCandidate> candidates{};
  std::vector<double> held_out_errors{};
  OverheadCosts of_ties{};  ///< The mean over the sets that tie with the best.
  bool takes_ties = false;  ///< `costs` has been made from that.
};

/// Goes through the sets size by size, and stops once no larger one could win. Those with a mechanism whose
/// unit is 0, or with more parameters than a fold has observations, are left out.
inline ChosenOverheads choose_overheads(std::vector<OverheadSet> sets, const OverheadCosts& units,
                                        const Evidence& evidence, std::size_t most_parameters,
                                        const SearchOptions& options) {
  std::erase_if(sets, [&](const OverheadSet& set) {
    const auto is_idle = [&](std::size_t mechanism) { return units[mechanism] == 0; };
    return set.parameters() > most_parameters || std::ranges::any_of(set.mechanisms, is_idle);
  });
  ChosenOverheads result;
  std::vector<OverheadCosts> costs(sets.size());
  std::vector<std::vector<double>> errors(sets.size());
  double least = infinity;
  for (std::size_t first = 0, last = 0; first < sets.size() && least > evidence.negligible; first = last) {
    while (last < sets.size() && sets[last].parameters() == sets[first].parameters()) ++last;
    const auto fit = [&](std::size_t job, std::size_t) {
      SetSearch search(sets[first + job], units, evidence);
      search.run(Rng(derive_key(options.seed, first + job)));
      costs[first + job] = search.costs();
      errors[first + job] = search.held_out_errors();
    };
    parallel_for(last - first, options.threads, fit, [&](std::size_t done, std::size_t) {
      if (options.progress) options.progress(first + done, sets.size());
    });
    for (std::size_t set = first; set < last; ++set) {
      const bool is_unlikely = evidence.is_indirect && sets[set].is_unlikely(costs[set]);
      result.candidates.push_back(
          {sets[set].name() + (is_unlikely ? " (unlikely: error doubled)" : ""), sets[set].parameters()});
      for (double& error : errors[set]) error *= is_unlikely ? 2 : 1;
      least = std::min(least, weighted_mean(errors[set], evidence.weights));
    }
  }
  const std::size_t chosen =
      choose_simplest(result.candidates, errors, evidence.weights, {evidence.negligible, 0.15});
  result.costs = costs[chosen];
  result.held_out_errors = errors[chosen];
  result.set = sets[chosen];
  const auto ties =
      static_cast<double>(std::ranges::count(result.candidates, true, &CalibrationCandidate::tied));
  for (std::size_t set = 0; set < result.candidates.size(); ++set) {
    for (std::size_t mechanism = 0; result.candidates[set].tied && mechanism < Mechanism::count; ++mechanism)
      result.of_ties[mechanism] += costs[set][mechanism] / ties;
  }
  return result;
}

}  // namespace virga::detail
