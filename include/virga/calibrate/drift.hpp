// Finds a trend, a step or a few odd runs in how fast the tasks of an experiment ran.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <virga/calibrate/estimators.hpp>
#include <virga/core/detail/student.hpp>
#include <virga/core/distribution.hpp>

namespace virga {

/// How the speed of tasks changed from run to run.
enum class DriftKind : std::uint8_t {
  trend,     ///< A steady rise or fall.
  step,      ///< One lasting change.
  outliers,  ///< A few runs that stand far from the rest.
};

/// The enumerator's name, as JSON output has it.
constexpr std::string_view name_of(DriftKind kind) {
  return std::array{"trend", "step", "outliers"}[static_cast<std::size_t>(kind)];
}

/// A change in the speed of an experiment's tasks that chance does not explain.
struct Drift {
  DriftKind kind = DriftKind::trend;  ///< The shape that fits the runs best.
  /// The relative change in task time, so 0.1 is 10 % slower. It holds the last run against the first, those
  /// after the step against those before, or the furthest outlier against the median.
  double change = 0;
  /// The labels of the first and last run of a trend, the first after a step, or the outliers.
  std::vector<std::string> runs{};
};

/// Looks for a change of speed in runs that are in the order they were made. A trend or a step needs four
/// runs, and must be at least 1 % and so clear that steady runs show one about once in a hundred times.
/// Outliers need eight runs.
inline std::optional<Drift> find_drift(std::span<const RecordedRun> runs);

namespace detail {

/// Each run's task time over the mean time of the same tasks.
inline std::vector<double> run_paces(std::span<const RecordedRun> runs) {
  const std::vector<std::optional<Seconds>> means = mean_times(runs);
  std::vector<double> paces;
  for (const RecordedRun& run : runs) {
    Seconds taken{};
    Seconds usual{};
    for (std::size_t task = 0; task < means.size(); ++task) {
      taken += run.tasks[task].runtime.value_or(Seconds(0));
      if (run.tasks[task].runtime) usual += means[task].value_or(Seconds(0));
    }
    paces.push_back(taken > Seconds(0) ? taken / usual : 1);
  }
  return paces;
}

struct LineFit {
  double slope;
  double t;
};

inline LineFit fit_line(const std::vector<double>& x, const Sample& y) {
  const Sample of_x(x);
  double products = 0;
  for (std::size_t i = 0; i < x.size(); ++i) products += (x[i] - of_x.mean()) * (y.values()[i] - y.mean());
  const double r = products / (y.size() - 1) / of_x.sd() / y.sd();
  return {r * y.sd() / of_x.sd(), std::abs(r) * std::sqrt((y.size() - 2) / std::max(1e-18, 1 - r * r))};
}

/// Runs far outside the spread of the nearest three quarters.
inline std::optional<Drift> find_outliers(std::span<const RecordedRun> runs, const Sample& logs,
                                          double least) {
  std::vector<double> distances;
  for (const double pace : logs.values()) distances.push_back(std::abs(pace - logs.quantile(0.5)));
  const double limit = std::max(least, 6 * Sample(distances).quantile(0.75));
  Drift drift{DriftKind::outliers};
  double furthest = 0;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    if (distances[run] <= limit) continue;
    drift.runs.push_back(runs[run].label);
    if (distances[run] > furthest) drift.change = std::expm1(logs.values()[run] - logs.quantile(0.5));
    furthest = std::max(furthest, distances[run]);
  }
  return drift.runs.empty() ? std::nullopt : std::optional(drift);
}

}  // namespace detail

inline std::optional<Drift> find_drift(std::span<const RecordedRun> runs) {
  constexpr double least = 0.01;
  constexpr double false_alarms = 0.01;
  const std::size_t count = runs.size();
  std::vector<double> paces = detail::run_paces(runs);
  for (double& pace : paces) pace = std::log(pace);
  const detail::Sample logs(paces);
  if (count < 4 || logs.sd() < 1e-9) return std::nullopt;

  std::vector<double> x(count);
  for (std::size_t run = 0; run < count; ++run)
    x[run] = static_cast<double>(run) / static_cast<double>(count - 1);
  detail::LineFit best = detail::fit_line(x, logs);
  Drift drift{DriftKind::trend, 0, {runs.front().label, runs.back().label}};
  std::fill(x.begin() + 1, x.end(), 1);
  for (std::size_t first_after = 2; first_after + 2 <= count; ++first_after) {
    x[first_after - 1] = 0;
    const detail::LineFit step = detail::fit_line(x, logs);
    if (step.t <= best.t) continue;
    best = step;
    drift = {DriftKind::step, 0, {runs[first_after].label}};
  }
  drift.change = std::expm1(best.slope);
  const auto tests = static_cast<double>(count - 2);
  if (std::abs(drift.change) >= least && tests * detail::student_tails(best.t, count - 2) < false_alarms)
    return drift;
  return count >= 8 ? detail::find_outliers(runs, logs, 2 * least) : std::nullopt;
}

}  // namespace virga
