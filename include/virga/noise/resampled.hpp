// Noise with no formula: the residuals of recorded runs, drawn again.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/noise/attempt.hpp>
#include <virga/noise/fittable.hpp>

namespace virga::noise {

/// Each run, VM and task draws a factor that a recorded one had. Short tasks vary more than long ones, so a
/// task draws among those of about its length. Unlike `Recorded`, it serves any workflow.
struct Resampled {
  static constexpr std::string_view name = "resampled";  ///< What a stored model calls it.

  std::vector<double> of_runs{1};       ///< The factors that a replication draws from.
  std::vector<double> of_vms{1};        ///< The factors that a VM draws from.
  std::vector<double> of_tasks{1};      ///< The factors that an attempt draws from.
  std::vector<double> task_seconds{0};  ///< The mean time behind each of `of_tasks`, in rising order.

  /// Splits each residual into a factor of its run, one of its VM in that run, and one of its own. With no
  /// residuals, every factor is 1.
  static Resampled fit(std::span<const Residual> residuals) {
    if (residuals.empty()) return {};
    struct Total {
      Seconds time{};
      Seconds mean{};
      [[nodiscard]] double factor() const { return time / mean; }
    };
    // Spread out again by as much as taking the mean has drawn them in.
    const auto time_of = [](const Residual& residual) {
      const auto runs = static_cast<double>(residual.runs);
      return residual.mean * std::max(0.01, 1 + (residual.factor() - 1) * std::sqrt(runs / (runs - 1)));
    };
    std::map<std::size_t, Total> runs;
    std::map<std::pair<std::size_t, std::size_t>, Total> vms;
    for (const Residual& residual : residuals) {
      for (Total* total : {&runs[residual.run], &vms[{residual.run, residual.vm}]})
        *total = {total->time + time_of(residual), total->mean + residual.mean};
    }
    std::vector<std::pair<double, double>> tasks;
    for (const Residual& residual : residuals)
      tasks.emplace_back(residual.mean.count(),
                         time_of(residual) / residual.mean / vms[{residual.run, residual.vm}].factor());
    std::sort(tasks.begin(), tasks.end());

    Resampled policy{{}, {}, {}, {}};
    for (const auto& [run, total] : runs) policy.of_runs.push_back(total.factor());
    for (const auto& [place, total] : vms)
      policy.of_vms.push_back(total.factor() / runs[place.first].factor());
    for (const auto& [seconds, factor] : tasks) {
      policy.task_seconds.push_back(seconds);
      policy.of_tasks.push_back(factor);
    }
    return policy;
  }

  /// Shows the four lists to `visit`, which stores or restores them.
  void parameters(auto& visit) {
    visit("of_runs", of_runs);
    visit("of_vms", of_vms);
    visit("of_tasks", of_tasks);
    visit("task_seconds", task_seconds);
  }

  /// Throws an `InputError` if a list is empty, or `task_seconds` is unsorted or not as long as `of_tasks`.
  void validate() const {
    if (of_runs.empty() || of_vms.empty() || of_tasks.empty() || of_tasks.size() != task_seconds.size() ||
        !std::is_sorted(task_seconds.begin(), task_seconds.end()))
      throw InputError("resampled noise: each list needs a factor, and of_tasks a rising time for each");
  }

  /// Draws one of `of_runs`, each as likely.
  double on_run(Rng& rng) const { return of_runs[rng.below(of_runs.size())]; }
  /// Draws one of `of_vms`, each as likely.
  double on_vm(const auto& /*vm*/, Rng& rng) const { return of_vms[rng.below(of_vms.size())]; }

  /// Draws among the quarter of the recorded tasks that are nearest in length.
  double on_compute(const BasicAttempt& attempt, Rng& rng) const {
    const std::size_t count = (of_tasks.size() + 3) / 4;
    const auto place = static_cast<std::size_t>(
        std::lower_bound(task_seconds.begin(), task_seconds.end(), attempt.runtime().count()) -
        task_seconds.begin());
    const std::size_t first = std::min(place - std::min(place, count / 2), of_tasks.size() - count);
    return of_tasks[first + rng.below(count)];
  }
};

}  // namespace virga::noise
