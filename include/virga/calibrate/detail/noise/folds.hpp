// Leaves runs out in turn, and holds a run's task times against those of other runs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/choice.hpp>
#include <virga/calibrate/experiment.hpp>

namespace virga::detail {

/// Each experiment's runs, with times for a VM of speed 1 and every task on a VM.
using PlacedRuns = std::vector<std::vector<RecordedRun>>;

inline std::size_t most_repeats(const PlacedRuns& experiments) {
  return std::ranges::max_element(experiments, {}, [](const auto& runs) { return runs.size(); })->size();
}

struct NoiseFold {
  PlacedRuns training;
  std::vector<std::pair<std::size_t, const RecordedRun*>> left_out{};  ///< With the place of its experiment.
};

/// Each run is left out once, if three of its experiment remain.
template <class Visit>
void for_each_noise_fold(const PlacedRuns& experiments, Visit visit) {
  for (std::size_t number = 0; number < most_folds; ++number) {
    NoiseFold fold{PlacedRuns(experiments.size())};
    for (std::size_t set = 0; set < experiments.size(); ++set) {
      const std::vector<RecordedRun>& runs = experiments[set];
      for (std::size_t run = 0; run < runs.size(); ++run) {
        if (runs.size() > 3 && run % most_folds == number) {
          fold.left_out.emplace_back(set, &runs[run]);
        } else {
          fold.training[set].push_back(runs[run]);
        }
      }
    }
    if (!fold.left_out.empty()) visit(fold);
  }
}

/// The logarithm of a task's time over its median in other runs.
struct Deviation {
  double value = 0;
  double weight = 0;  ///< That median: long tasks weigh most, as they do in a makespan.
  std::size_t vm = 0;
};

/// More runs than this would hardly sharpen a median.
inline constexpr std::size_t most_compared_runs = 7;

/// Against the `count` runs of `others` from `first` on, round a ring.
inline std::vector<Deviation> deviations_of(const RecordedRun& run, std::span<const RecordedRun> others,
                                            std::size_t first, std::size_t count) {
  std::vector<Deviation> deviations;
  std::vector<Seconds> times;
  for (std::size_t task = 0; task < run.tasks.size(); ++task) {
    times.clear();
    for (std::size_t i = 0; i < std::min(count, most_compared_runs); ++i) {
      if (const auto time = others[(first + i) % others.size()].tasks[task].runtime) times.push_back(*time);
    }
    const auto time = run.tasks[task].runtime;
    if (!time || times.size() < 3) continue;
    std::ranges::sort(times);
    const Seconds median = (times[(times.size() - 1) / 2] + times[times.size() / 2]) / 2;
    if (median > Seconds())
      deviations.push_back(
          {std::log(std::max(1e-3, *time / median)), median.count(), run.tasks[task].vm.value_or(0)});
  }
  return deviations;
}

inline std::map<std::size_t, std::vector<Deviation>> by_vm(std::span<const Deviation> deviations) {
  std::map<std::size_t, std::vector<Deviation>> groups;
  for (const Deviation& deviation : deviations) groups[deviation.vm].push_back(deviation);
  return groups;
}

/// The weighted mean of `value(deviation)`, or 0 for none.
template <class Value>
double mean_over(std::span<const Deviation> deviations, Value value) {
  double sum = 0;
  double weights = 0;
  for (const Deviation& deviation : deviations) {
    sum += deviation.weight * value(deviation.value);
    weights += deviation.weight;
  }
  return weights > 0 ? sum / weights : 0;
}

/// A sum of `count` squared standard scores, which beyond 3 each grows only as a logarithm. So one freak run
/// cannot hand the choice to a family that is wrong on all the others.
inline double tempered(double squares, double count = 1) {
  const double limit = 9 * count;
  return squares <= limit ? squares : limit * (1 + std::log(squares / limit));
}

}  // namespace virga::detail
