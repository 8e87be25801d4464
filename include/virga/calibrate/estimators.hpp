// The estimators of Mathá et al. (2020) and of Bertot, Genaud and Gossa (2018), to the letter.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/core/distribution.hpp>
#include <virga/noise/noisiness.hpp>

namespace virga {

/// Picks the time that an estimator reads: `&RecordedTask::runtime` or `&RecordedTask::transfer`.
using RecordedTime = std::optional<Seconds> RecordedTask::*;

/// Mathá's Eq. 7 and 9: each task's mean over the runs that recorded it.
inline std::vector<std::optional<Seconds>> mean_times(std::span<const RecordedRun> runs,
                                                      RecordedTime time = &RecordedTask::runtime) {
  std::vector<std::optional<Seconds>> means(runs.empty() ? 0 : runs.front().tasks.size());
  for (std::size_t task = 0; task < means.size(); ++task) {
    Seconds sum{};
    double count = 0;
    for (const RecordedRun& run : runs) {
      if (const auto recorded = run.tasks.at(task).*time) {
        sum += *recorded;
        ++count;
      }
    }
    if (count > 0) means[task] = sum / count;
  }
  return means;
}

/// Mathá's Eq. 3: |a - b| / max(a, b), or 0 if both are 0.
inline double relative_difference(Seconds a, Seconds b) {
  return a == b ? 0 : std::chrono::abs(a - b) / std::max(a, b);
}

/// Mathá's Eq. 4: the mean relative difference of the tasks that both runs recorded. Nothing if there are
/// none.
inline std::optional<double> workflow_noisiness(const RecordedRun& c, const RecordedRun& d,
                                                RecordedTime time = &RecordedTask::runtime) {
  double sum = 0;
  double count = 0;
  for (std::size_t task = 0; task < c.tasks.size(); ++task) {
    const std::optional<Seconds>& in_c = c.tasks[task].*time;
    const std::optional<Seconds>& in_d = d.tasks.at(task).*time;
    if (!in_c || !in_d) continue;
    sum += relative_difference(*in_c, *in_d);
    ++count;
  }
  return count > 0 ? std::optional(sum / count) : std::nullopt;
}

/// Mathá's Eq. 5 and 6: the mean of Eq. 4 over all pairs of runs, with its standard deviation, for
/// computations and for transfers. All are 0 for a single run.
inline noise::Noisiness cloud_noisiness(std::span<const RecordedRun> runs) {
  const auto over_pairs = [&](RecordedTime time, double& mean, double& sd) {
    std::vector<double> pairs;
    for (std::size_t c = 0; c < runs.size(); ++c) {
      for (std::size_t d = c + 1; d < runs.size(); ++d) {
        if (const auto pair = workflow_noisiness(runs[c], runs[d], time)) pairs.push_back(*pair);
      }
    }
    const detail::Sample sample(pairs);
    mean = sample.mean();
    sd = sample.sd();
  };
  noise::Noisiness noisiness;
  over_pairs(&RecordedTask::runtime, noisiness.tet, noisiness.tet_sd);
  over_pairs(&RecordedTask::transfer, noisiness.ft, noisiness.ft_sd);
  return noisiness;
}

/// Mathá's δ (Eq. 13 and 14): how far the simulated mean is from the measured one, as a fraction of the
/// latter.
inline double inaccuracy(const Distribution<Seconds>& measured, const Distribution<Seconds>& simulated) {
  return std::chrono::abs(measured.mean() - simulated.mean()) / measured.mean();
}

/// Bertot's P, Eq. 2: each task's worst deviation from its mean, averaged over the tasks that take any time.
inline double perturbation(std::span<const RecordedRun> runs, RecordedTime time = &RecordedTask::runtime) {
  const std::vector<std::optional<Seconds>> means = mean_times(runs, time);
  double sum = 0;
  double count = 0;
  for (std::size_t task = 0; task < means.size(); ++task) {
    const Seconds mean = means[task].value_or(Seconds(0));
    if (mean == Seconds(0)) continue;
    Seconds worst{};
    for (const RecordedRun& run : runs) {
      worst = std::max(worst, std::chrono::abs((run.tasks[task].*time).value_or(mean) - mean));
    }
    sum += worst / mean;
    ++count;
  }
  return count > 0 ? sum / count : 0;
}

/// The share of the observations that lie inside an interval, which is how Bertot scores one.
template <class T>
double capture_rate(const Interval<T>& interval, const Distribution<T>& observed) {
  // A prediction that is exact must not miss because a sum was rounded.
  const Interval<T> padded{interval.low - interval.high * 1e-12, interval.high * (1 + 1e-12)};
  double hits = 0;
  for (std::size_t run = 0; run < observed.size(); ++run) hits += padded.contains(observed[run]) ? 1 : 0;
  return observed.empty() ? 0 : hits / static_cast<double>(observed.size());
}

/// Bertot's size of an interval: its width over the mean of the simulated values.
template <class T>
double relative_width(const Interval<T>& interval, const Distribution<T>& simulated) {
  return interval.width() == T() ? 0 : interval.width() / simulated.mean();
}

}  // namespace virga
