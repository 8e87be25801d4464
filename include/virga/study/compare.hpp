// Schedulers, clouds or any other variants of a simulation, under the same luck.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <virga/study/simulation.hpp>

namespace virga {

/// One of the variants that `compare` runs.
struct Contender {
  std::string name;            ///< What reports and error messages call it.
  BasicSimulation simulation;  ///< Its workflow, cloud and policies.
};

/// The settings of `compare`.
struct CompareOptions {
  std::size_t runs = 1000;  ///< The replications of each contender.
  std::uint64_t seed = 1;   ///< All contenders share it, and so their luck.
  std::size_t threads = 0;  ///< 0 for all cores. The figures do not depend on it.
  /// The chance that the intervals of all pairs hold their true means at once (Bonferroni).
  double confidence = 0.95;
  Progress progress{};  ///< Counts the replications of all contenders.
};

/// A figure of the second contender of a pair minus that of the first, so a negative one speaks for the
/// second. With fewer than two samples, the intervals reach from minus to plus infinity.
template <class T>
struct PairedDifference {
  Distribution<T> samples{};  ///< The difference in each replication.
  T mean{};                   ///< The mean of the samples, or 0 if there are none.
  Interval<T> interval{};     ///< Student's confidence interval of the mean.
  Interval<T> unpaired{};     ///< What the interval would be if each contender had had luck of its own.

  /// Whether the runs tell the two means apart.
  [[nodiscard]] bool is_clear() const { return !interval.contains(T(0)); }
};

/// How two contenders fared against each other. A run that fails loses to one that does not.
struct PairedResult {
  std::size_t first = 0;                 ///< The position of one in `Comparison::contenders`.
  std::size_t second = 0;                ///< The position of the other, which is higher.
  PairedDifference<Seconds> makespan{};  ///< Over the replications in which neither failed.
  PairedDifference<Money> cost{};        ///< Over all replications, since failed ones are paid for too.
  double first_wins = 0;                 ///< The share of replications in which the first finishes sooner.
  double second_wins = 0;                ///< The share in which the second finishes sooner.
  double ties = 0;                       ///< The share in which neither does. The three sum to 1.
};

/// A contender with its own figures.
struct ContenderResult : Contender {
  Result result{};  ///< The distributions of its replications.
  double wins = 0;  ///< The share of replications in which it alone finishes first.
};

/// What `compare` found.
struct Comparison {
  std::size_t runs = 0;                       ///< The replications of each contender.
  std::uint64_t seed = 1;                     ///< The one that they all ran with.
  double confidence = 0.95;                   ///< The chance that the intervals of all pairs hold at once.
  std::vector<ContenderResult> contenders{};  ///< In the order given.
  std::vector<PairedResult> pairs{};          ///< Every two contenders: (0, 1), (0, 2), ... (1, 2), ...
  /// The position of the contender whose mean makespan is clearly below every other's, and which fails no
  /// more often. Missing if there is none.
  std::optional<std::size_t> fastest{};
  std::optional<std::size_t> cheapest{};  ///< As `fastest`, for the mean cost.
};

/// Runs the same replications of two or more contenders. A task then draws the same noise in all of them, so
/// the luck that they share drops out of their difference.
template <class = void>  // So that a program which does not use it need not compile it.
Comparison compare(const std::vector<Contender>& contenders, const CompareOptions& options = {});

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/compare.ipp>
#endif
