// The rates of failed attempts and of stragglers in recorded runs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/noise/noise_fit.hpp>
#include <virga/calibrate/mishaps.hpp>
#include <virga/core/detail/sample.hpp>

namespace virga::detail {

inline FittedFailures fit_failures(std::span<const TrainingSet> sets) {
  struct Tally {
    double failed = 0;
    double succeeded = 0;
    Seconds lost{};
    Seconds needed{};  ///< By the tasks that failed, once for each failure.
    std::size_t most = 0;
  };
  std::map<std::string, Tally> tallies;
  for (const TrainingSet& set : sets) {
    const Workflow<>& flow = set.experiment->workflow;
    for (const RecordedRun& run : set.runs) {
      for (const TaskId task : flow.ids())
        tallies[flow[task].type].succeeded += run.tasks[task].runtime ? 1 : 0;
      std::map<TaskId, std::size_t> counts;
      for (const RecordedFailure& failure : run.failures) {
        Tally& tally = tallies[flow[failure.task].type];
        ++tally.failed;
        tally.lost += failure.length;
        tally.needed += run.tasks[failure.task].runtime.value_or(failure.length);
        tally.most = std::max(tally.most, ++counts[failure.task]);
      }
    }
  }
  FittedFailures failures;
  for (const auto& [type, tally] : tallies) {
    if (tally.failed == 0) continue;
    // A task fails chance + chance² + ... times on average, up to the most. That must be what was recorded.
    const double wanted = tally.failed / std::max(1.0, tally.succeeded);
    double low = 0;
    double high = 1;
    for (int halving = 0; halving < 50; ++halving) {
      const double chance = (low + high) / 2;
      (chance * (1 - std::pow(chance, tally.most)) / (1 - chance) < wanted ? low : high) = chance;
    }
    failures.by_type[type] = {high, tally.needed > Seconds() ? tally.lost / tally.needed : 1, tally.most};
  }
  return failures;
}

/// Finds the attempts that took over three times their task's median, and lie far outside their type's spread
/// too. It gives them that median, since they would pass for a wide spread of all. It takes three runs.
/// They count by their tasks' lengths: seconds lost by a short task say nothing of a long one.
inline FittedStragglers take_out_stragglers(std::span<const TrainingSet> sets, PlacedRuns& placed) {
  struct Ratio {
    Seconds* time;
    Seconds usual;
  };
  struct Tally {
    Seconds all{};
    Seconds usual{};  ///< Of those that straggled,
    Seconds taken{};  ///< and what they took.
  };
  std::map<std::string_view, Tally> tallies;
  for (std::size_t set = 0; set < sets.size(); ++set) {
    const Workflow<>& flow = sets[set].experiment->workflow;
    std::map<std::string_view, std::vector<Ratio>> by_type;
    for (const TaskId task : flow.ids()) {
      std::vector<Seconds*> times;
      for (RecordedRun& run : placed[set]) {
        if (std::optional<Seconds>& time = run.tasks[task].runtime; time && *time > Seconds())
          times.push_back(&*time);
      }
      if (times.size() < 3) continue;
      std::ranges::sort(times, {}, [](const Seconds* time) { return *time; });
      for (Seconds* time : times) by_type[flow[task].type].push_back({time, *times[times.size() / 2]});
    }
    for (const auto& [type, ratios] : by_type) {
      std::vector<double> sizes;
      for (const Ratio& ratio : ratios) sizes.push_back(std::abs(std::log(*ratio.time / ratio.usual)));
      const double limit = std::max(3.0, std::exp(5 * Sample(sizes).quantile(0.75)));
      auto& [all, usual, taken] = tallies[type];
      for (const Ratio& ratio : ratios) {
        all += ratio.usual;
        if (*ratio.time <= limit * ratio.usual) continue;
        usual += ratio.usual;
        taken += std::exchange(*ratio.time, ratio.usual);
      }
    }
  }
  FittedStragglers stragglers;
  for (const auto& [type, tally] : tallies) {
    if (tally.usual > Seconds())
      stragglers.by_type[std::string(type)] = {tally.usual / tally.all, tally.taken / tally.usual};
  }
  return stragglers;
}

}  // namespace virga::detail
