// Schedulers, clouds or any other variants of a simulation, under the same luck.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <virga/study/simulation.hpp>

namespace virga {

struct Contender {
  std::string name;
  BasicSimulation simulation;
};

struct CompareOptions {
  std::size_t runs = 1000;
  std::uint64_t seed = 1;
  std::size_t threads = 0;   ///< 0 for all cores. The figures do not depend on it.
  double confidence = 0.95;  ///< That the intervals of all pairs hold their true means at once (Bonferroni).
  Progress progress{};
};

/// The second of a pair less the first, so a negative one speaks for the second.
/// With fewer than two samples, the intervals reach from minus to plus infinity.
template <class T>
struct PairedDifference {
  Distribution<T> samples{};  ///< One for each replication.
  T mean{};
  Interval<T> interval{};  ///< Of the mean.
  Interval<T> unpaired{};  ///< What it would be if each had had luck of its own.

  /// Whether the runs tell the two means apart.
  [[nodiscard]] bool is_clear() const { return !interval.contains(T(0)); }
};

struct PairedResult {
  std::size_t first = 0;  ///< Places in `Comparison::contenders`.
  std::size_t second = 0;
  PairedDifference<Seconds> makespan{};  ///< Over the replications in which neither failed.
  PairedDifference<Money> cost{};
  // Shares of all replications, which sum to 1. A run that fails loses to one that does not.
  double first_wins = 0;
  double second_wins = 0;
  double ties = 0;
};

struct ContenderResult : Contender {
  Result result{};
  double wins = 0;  ///< The share of replications in which it alone finishes first.
};

struct Comparison {
  std::size_t runs = 0;
  std::uint64_t seed = 1;
  double confidence = 0.95;
  std::vector<ContenderResult> contenders{};  ///< In the order given.
  std::vector<PairedResult> pairs{};          ///< (0, 1), (0, 2), ... (1, 2), ...
  // The one whose mean is clearly below every other's, and which fails no more often. Missing if there is
  // none.
  std::optional<std::size_t> fastest{};
  std::optional<std::size_t> cheapest{};
};

/// Runs the same replications of each. A task then draws the same noise in all of them, so the luck that they
/// share drops out of their difference.
template <class = void>  // So that a program which does not use it need not compile it.
Comparison compare(const std::vector<Contender>& contenders, const CompareOptions& options = {});

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/compare.ipp>
#endif
