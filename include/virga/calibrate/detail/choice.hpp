// Chooses among models by their losses on held-out data. The simpler wins a tie.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include <virga/calibrate/selection.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

inline constexpr std::size_t most_folds = 6;

inline double weighted_mean(std::span<const double> values, std::span<const double> weights) {
  return std::inner_product(weights.begin(), weights.end(), values.begin(), 0.0) /
         std::accumulate(weights.begin(), weights.end(), 0.0);
}

/// A loss ties with the best if it is above it by less than one standard error of their paired differences.
struct TieRule {
  double negligible = 0;  ///< A difference this small always ties.
  /// One above this share of the best loss never does: a few pieces of data leave a standard error so large
  /// that a much worse model would tie.
  std::optional<double> most_share{};
  double most = infinity;  ///< The same, for losses that have no natural zero.
};

inline bool is_tie(std::span<const double> losses, std::span<const double> best,
                   std::span<const double> weights, const TieRule& rule) {
  std::vector<double> differences(losses.size());
  for (std::size_t i = 0; i < losses.size(); ++i) differences[i] = losses[i] - best[i];
  const double mean = weighted_mean(differences, weights);
  if (mean <= rule.negligible) return true;
  if (losses.size() < 2 || mean > rule.most ||
      (rule.most_share && mean > *rule.most_share * weighted_mean(best, weights)))
    return false;
  for (double& difference : differences) difference = (difference - mean) * (difference - mean);
  return mean * mean < weighted_mean(differences, weights) / static_cast<double>(losses.size() - 1);
}

/// Scores and marks the candidates, and gives the first that ties with the best. So list the simplest first.
/// `losses` has a row for each candidate, and a column for each piece of held-out data.
inline std::size_t choose_simplest(std::vector<CalibrationCandidate>& candidates,
                                   const std::vector<std::vector<double>>& losses,
                                   std::span<const double> weights, const TieRule& rule) {
  std::size_t best = 0;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    candidates[i].score = weighted_mean(losses[i], weights);
    if (candidates[i].score < candidates[best].score) best = i;
  }
  std::size_t chosen = best;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    candidates[i].tied = is_tie(losses[i], losses[best], weights, rule);
    if (candidates[i].tied) chosen = std::min(chosen, i);
  }
  candidates[chosen].chosen = true;
  return chosen;
}

}  // namespace virga::detail
