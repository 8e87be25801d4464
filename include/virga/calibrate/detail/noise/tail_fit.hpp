// Finds a heavy tail in the factors of tasks, and tests it on runs that were left out.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <numbers>
#include <optional>
#include <span>
#include <vector>

#include <virga/calibrate/detail/noise/folds.hpp>
#include <virga/calibrate/detail/simplex.hpp>
#include <virga/core/detail/sample.hpp>
#include <virga/noise/heavy_tailed.hpp>

namespace virga::detail {

/// The logarithm of a `HeavyTailed` factor: a normal, and with some chance an exponential on top.
struct TailedNormal {
  double mean = 0;
  double sd = 1;
  double chance = 0;
  double shape = 3;

  /// A small floor keeps one freak from deciding.
  [[nodiscard]] double log_density(double x) const {
    using std::numbers::sqrt2;
    const double z = (x - mean) / sd;
    const double body = std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / (sqrt2 * sd);
    const double edge = (shape * sd - z) / sqrt2;
    const double tail =
        edge > 8 ? 0 : shape / 2 * std::exp(shape * sd * (shape * sd / 2 - z)) * std::erfc(edge);
    return std::log((1 - chance) * body + chance * tail + 1e-4);
  }
};

/// What a task shares with the others of its VM, or of its run where the VM has few.
class SharedDeviation {
 public:
  static constexpr std::size_t fewest_tasks = 12;

  explicit SharedDeviation(const std::vector<Deviation>& run) : of_run_(run.empty() ? 0 : median_of(run)) {
    for (const auto& [vm, group] : by_vm(run)) {
      if (group.size() >= fewest_tasks) of_vms_[vm] = median_of(group);
    }
  }

  [[nodiscard]] double on(std::size_t vm) const { return of_vms_.contains(vm) ? of_vms_.at(vm) : of_run_; }

 private:
  static double median_of(const std::vector<Deviation>& group) {
    std::vector<double> values(group.size());
    std::ranges::transform(group, values.begin(), &Deviation::value);
    return Sample(values).quantile(0.5);
  }

  double of_run_;
  std::map<std::size_t, double> of_vms_;
};

/// Without what is shared. A run of few tasks has none.
inline std::vector<Deviation> own_deviations(std::vector<Deviation> run) {
  if (run.size() < SharedDeviation::fewest_tasks) return {};
  const SharedDeviation shared(run);
  for (Deviation& deviation : run) deviation.value -= shared.on(deviation.vm);
  return run;
}

/// With what is shared divided out, so that it does not blur the medians that other runs are held against.
inline std::vector<RecordedRun> levelled(std::vector<RecordedRun> runs) {
  for (std::size_t run = 0; run < runs.size(); ++run) {
    const SharedDeviation shared(deviations_of(runs[run], runs, run + 1, runs.size() - 1));
    for (RecordedTask& task : runs[run].tasks) {
      if (task.runtime) *task.runtime /= std::exp(shared.on(task.vm.value_or(0)));
    }
  }
  return runs;
}

/// Fits by maximum likelihood, with and without a tail.
class TailFit {
 public:
  explicit TailFit(const PlacedRuns& experiments) {
    std::vector<Deviation> all;
    for (const std::vector<RecordedRun>& recorded : experiments) {
      const std::vector<RecordedRun> runs = levelled(recorded);
      for (std::size_t run = 0; run < runs.size(); ++run) {
        const auto own = own_deviations(deviations_of(runs[run], runs, run + 1, runs.size() - 1));
        all.insert(all.end(), own.begin(), own.end());
      }
      compared_ = std::max(compared_, static_cast<double>(std::min(runs.size() - 1, most_compared_runs)));
    }
    plain_.mean = mean_over(all, std::identity());
    plain_.sd = std::sqrt(mean_over(all, [&](double x) { return std::pow(x - plain_.mean, 2); }));
    if (plain_.sd < 1e-6) return;
    const std::vector<Deviation> bins = binned(all);
    const auto loss = [&](const SearchPoint& point) {
      return -mean_over(bins, [tailed = at(point)](double x) { return tailed.log_density(x); });
    };
    tailed_ = at(simplex_minimum(loss, simplex_minimum(loss, {0, -0.5, -1, -1}, 0.5, 200), 0.5, 200));
  }

  /// By how much the tail makes these likelier, as a mean logarithm.
  [[nodiscard]] double gain_on(std::span<const Deviation> own) const {
    return !tailed_
               ? 0
               : mean_over(own, [&](double x) { return tailed_->log_density(x) - plain_.log_density(x); });
  }

  /// Missing without four runs of a dozen tasks that vary.
  [[nodiscard]] std::optional<noise::HeavyTailed> policy() const {
    if (!tailed_) return std::nullopt;
    const double variance_of_median = std::numbers::pi / 2 / (compared_ + 0.7);
    return noise::HeavyTailed{tailed_->sd / std::sqrt(1 + variance_of_median), tailed_->chance,
                              tailed_->shape};
  }

 private:
  /// A heavier tail has next to no finite variance, and its attempts are found as stragglers.
  static constexpr double least_shape = 2.5;

  /// Every point gives a chance below a half, and a tail that is wider than the body.
  [[nodiscard]] TailedNormal at(const SearchPoint& point) const {
    const double sd = plain_.sd * std::exp(std::clamp(point[1], -3.0, 0.0));
    const double widest = 1 / least_shape;
    const double width = widest - std::max(0.0, widest - sd) / (1 + std::exp(point[3]));
    return {point[0] * plain_.sd, sd, 0.5 / (1 + std::exp(-point[2])), 1 / width};
  }

  /// A few hundred bins, finest in the middle, stand for any number of tasks.
  [[nodiscard]] std::vector<Deviation> binned(std::span<const Deviation> all) const {
    std::map<long, Deviation> sums;
    for (const Deviation& deviation : all) {
      Deviation& sum = sums[std::lround(16 * std::asinh(8 * deviation.value / plain_.sd))];
      sum = {sum.value + deviation.weight * deviation.value, sum.weight + deviation.weight};
    }
    std::vector<Deviation> bins;
    bins.reserve(sums.size());
    for (const auto& [key, sum] : sums) bins.push_back({sum.value / sum.weight, sum.weight});
    return bins;
  }

  double compared_ = 0;
  TailedNormal plain_;
  std::optional<TailedNormal> tailed_;
};

/// The tail's gain on each run that can be left out. It takes five runs.
inline std::vector<double> held_out_tail_gains(const PlacedRuns& experiments) {
  std::vector<double> gains;
  for_each_noise_fold(experiments, [&](const NoiseFold& fold) {
    const TailFit fit(fold.training);
    for (const auto& [set, run] : fold.left_out) {
      const std::vector<RecordedRun> others = levelled(fold.training[set]);
      if (fit.policy())
        gains.push_back(fit.gain_on(own_deviations(deviations_of(*run, others, 0, others.size()))));
    }
  });
  return gains;
}

}  // namespace virga::detail
