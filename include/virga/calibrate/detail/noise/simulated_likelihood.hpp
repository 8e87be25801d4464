// Scores a real run by how like simulated ones it is: in its tasks' factors, whatever their shape, and in
// what the tasks of a VM and of a run share.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/noise/folds.hpp>
#include <virga/core/detail/sample.hpp>

namespace virga::detail {

/// The deviations of some runs, and their means by VM and by run.
struct DeviationLayers {
  std::vector<Deviation> of_tasks;
  std::vector<double> of_vms;  ///< From their run's.
  std::vector<double> of_runs;

  void add(const std::vector<Deviation>& run) {
    of_tasks.insert(of_tasks.end(), run.begin(), run.end());
    const double of_run = of_runs.emplace_back(mean_over(run, std::identity()));
    const auto groups = by_vm(run);
    if (groups.size() < 2) return;
    for (const auto& [vm, group] : groups) of_vms.push_back(mean_over(group, std::identity()) - of_run);
  }
};

/// Minus the log-likelihood of a real run, over its number of tasks. The tasks' part is that of a histogram
/// whose bins all candidates share.
class SimulatedLikelihood {
 public:
  /// Bins of equal shares of the `real` deviations, and finer ones in the tails.
  static std::vector<double> edges_for(std::span<const Deviation> real) {
    std::vector<double> values(real.size());
    std::ranges::transform(real, values.begin(), &Deviation::value);
    const Sample sample(values);
    std::vector<double> edges;
    for (const double share : {0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 0.99}) {
      // A value that many tasks have exactly gets a bin of its own, whatever the rounding.
      for (const double margin : {-1e-9, 1e-9}) edges.push_back(sample.quantile(share) + margin);
    }
    std::ranges::sort(edges);
    return edges;
  }

  SimulatedLikelihood(const DeviationLayers& simulated, std::vector<double> edges)
      : edges_(std::move(edges)),
        shares_(edges_.size() + 1),
        of_vms_(simulated.of_vms),
        of_runs_(simulated.of_runs) {
    double weights = 0;
    for (const Deviation& deviation : simulated.of_tasks) weights += deviation.weight;
    for (const Deviation& deviation : simulated.of_tasks)
      shares_[bin_of(deviation.value)] += deviation.weight / weights;
  }

  [[nodiscard]] double loss(const std::vector<Deviation>& run) const {
    DeviationLayers real;
    real.add(run);
    const double of_tasks = mean_over(run, [&](double x) { return -std::log(shares_[bin_of(x)] + 1e-3); });
    return of_tasks + (normal_loss(real.of_vms, of_vms_) + normal_loss(real.of_runs, of_runs_)) /
                          static_cast<double>(run.size());
  }

 private:
  [[nodiscard]] std::size_t bin_of(double value) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(edges_, value) - edges_.begin());
  }

  static double normal_loss(const std::vector<double>& real, const Sample& simulated) {
    if (simulated.size() < 2) return 0;
    const double sd = simulated.sd() + 1e-6;
    double loss = 0;
    for (const double value : real)
      loss += std::log(sd) + tempered(std::pow((value - simulated.mean()) / sd, 2)) / 2;
    return loss;
  }

  std::vector<double> edges_;
  std::vector<double> shares_;
  Sample of_vms_;
  Sample of_runs_;
};

}  // namespace virga::detail
