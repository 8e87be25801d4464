// The moment equations behind `variance_components`.
//
// For two runs, take each task's difference in time, d. The task's own mean drops out, and with it any bias
// from having few runs. The squares of d summed by task, by VM and by run have expectations that are linear
// in the three variances, so three equations give them. Long tasks weigh most, as they do in a makespan.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <Eigen/Core>
#include <Eigen/LU>

#include <virga/calibrate/estimators.hpp>
#include <virga/calibrate/fitted_noise.hpp>

namespace virga::detail {

class VarianceSums {
 public:
  /// Each experiment counts by its runs less one.
  void add(std::span<const RecordedRun> runs, RecordedTime time) {
    if (runs.size() < 2) return;
    const std::vector<std::optional<Seconds>> means = mean_times(runs, time);
    VarianceSums pairs;
    // Round a ring, each run meets its next few. That is every pair, unless there are many runs.
    for (std::size_t lag = 1; lag <= std::min<std::size_t>(runs.size() / 2, 8); ++lag) {
      const std::size_t step = runs.size() / 2 <= 8 ? lag : lag * (runs.size() / 2) / 8;
      for (std::size_t run = 0; run < (2 * step == runs.size() ? step : runs.size()); ++run) {
        pairs.add_pair(runs[run], runs[(run + step) % runs.size()], means, time);
      }
    }
    if (pairs.degrees_ == 0) return;
    const auto degrees = static_cast<double>(runs.size() - 1);
    const double weight = degrees / pairs.degrees_;
    design_ += weight * pairs.design_;
    squares_ += weight * pairs.squares_;
    tasks_ += weight * pairs.tasks_;
    same_vm_ += weight * pairs.same_vm_;
    of_makespans_ += weight * pairs.of_makespans_;
    within_cells_ += weight * pairs.within_cells_;
    per_run_ += degrees / static_cast<double>(runs.size());
    degrees_ += degrees;
  }

  [[nodiscard]] VarianceComponents solve() const {
    if (degrees_ == 0) return {};
    const Eigen::Matrix3d design = design_ / degrees_;
    const Eigen::Vector3d squares = squares_ / degrees_;
    const double vm_in_run =
        design(by_run, by_vm);  // One over the number of VMs, if they share the work equally.
    const double task_in_vm = design(by_vm, by_task);
    const bool has_vms = vm_in_run < 0.9 && task_in_vm < 0.9;
    const bool has_tasks = design(by_run, by_task) < 0.99;

    Eigen::Matrix3d system = design;
    Eigen::Vector3d known = squares;
    // Tasks that share their VM in both runs differ by their own noise alone, however large the other layers
    // are.
    const double share_in_cells = within_cells_(1) / degrees_;
    if (share_in_cells > 0.2) {
      system.row(by_task) = Eigen::RowVector3d::Unit(by_task);
      known(by_task) = within_cells_(0) / within_cells_(1);
    }
    for (const auto& [layer, is_seen] : {std::pair(by_vm, has_vms), std::pair(by_run, has_tasks)}) {
      if (is_seen) continue;
      system.row(layer) = Eigen::RowVector3d::Unit(layer);
      known(layer) = 0;
    }
    Eigen::Vector3d raw = system.inverse() * known;
    if (has_vms && has_tasks)
      limit_vm_layer(raw, std::max(squares(by_run), of_makespans_ / degrees_), vm_in_run);
    const Eigen::Vector3d variance = raw.cwiseMax(0);

    const double per_run = per_run_ / degrees_;
    const double task_degrees = degrees_ * std::max(1.0, tasks_ / degrees_ * std::max(0.2, share_in_cells));
    VarianceComponents result;
    result.alone = {std::sqrt(squares(by_task)), tasks_, 0, 1 + per_run};
    result.task = {std::sqrt(variance(by_task)), task_degrees, 0, 1 + per_run};
    if (has_vms) {
      // Tasks that meet on one VM in every run share an error in their means too.
      const double together = std::clamp((same_vm_ / degrees_ - task_in_vm) / (1 - task_in_vm), 0.0, 1.0);
      result.vm = layer_of(raw(by_vm), variance(by_task) * task_in_vm, degrees_ * (1 / vm_in_run - 1),
                           together * per_run);
    }
    if (has_tasks) {
      result.run = layer_of(raw(by_run), squares(by_run) - raw(by_run), degrees_, per_run);
    }
    return result;
  }

 private:
  static constexpr Eigen::Index by_run = 0;
  static constexpr Eigen::Index by_vm = 1;
  static constexpr Eigen::Index by_task = 2;

  struct Total {
    double difference = 0;
    double mean = 0;
  };

  /// Sums over the tasks that share one VM in one run and one in the other.
  struct Cell {
    double mean = 0;
    double products = 0;
    double squares = 0;
    double fourth_powers = 0;
  };

  /// VMs that take from each other, as over one link, differ widely in every run, and leave both its total
  /// and its makespan steady. Independent draws would not, so a layer that those rule out is cut to their
  /// spread.
  void limit_vm_layer(Eigen::Vector3d& variance, double of_totals, double vm_in_run) const {
    // Wilson and Hilferty's 1 % quantile of χ² over its degrees of freedom.
    const double low =
        std::pow(std::max(0.1, 1 - 2 / (9 * degrees_) - 2.326 * std::sqrt(2 / (9 * degrees_))), 3);
    if (variance(by_vm) * vm_in_run <= of_totals / low) return;
    const double excess = variance(by_vm) - of_totals / vm_in_run;
    variance += Eigen::Vector3d(excess * vm_in_run, -excess, 0);
  }

  static NoiseLayer layer_of(double variance, double finer, double degrees, double error_of_means) {
    // An estimate below 0 means that less spread was measured than the finer layers lead one to expect.
    const double floor = std::sqrt(std::max(0.0, finer + std::min(0.0, variance)));
    return {std::sqrt(std::max(0.0, variance)), std::max(1.0, degrees), floor, 1 + error_of_means};
  }

  void add_pair(const RecordedRun& a, const RecordedRun& b, const std::vector<std::optional<Seconds>>& means,
                RecordedTime time) {
    Total run;
    Total task_squares;
    double fourth_powers = 0;
    std::map<std::pair<bool, std::size_t>, Total> vms;  // Those of `a`, then those of `b`.
    std::map<std::pair<std::size_t, std::size_t>, Cell> cells;
    for (std::size_t task = 0; task < means.size(); ++task) {
      const std::optional<Seconds>& in_a = a.tasks[task].*time;
      const std::optional<Seconds>& in_b = b.tasks[task].*time;
      if (!in_a || !in_b) continue;
      const double difference = (*in_a - *in_b).count();
      const double mean = means[task].value_or(Seconds(0)).count();
      const std::size_t vm_a = a.tasks[task].vm.value_or(0);
      const std::size_t vm_b = b.tasks[task].vm.value_or(0);
      for (Total* total : {&run, &vms[{false, vm_a}], &vms[{true, vm_b}]}) {
        total->difference += difference;
        total->mean += mean;
      }
      Cell& cell = cells[{vm_a, vm_b}];
      cell = {cell.mean + mean, cell.products + mean * difference, cell.squares + mean * mean,
              cell.fourth_powers + std::pow(mean, 4)};
      task_squares.difference += difference * difference;
      task_squares.mean += mean * mean;
      fourth_powers += std::pow(mean, 4);
    }
    if (!(fourth_powers > 0)) return;
    Total vm_squares;
    for (const auto& [vm, total] : vms) {
      vm_squares.difference += total.difference * total.difference / 2;
      vm_squares.mean += total.mean * total.mean / 2;
    }
    double cell_squares = 0;
    Eigen::Vector2d within(task_squares.difference / 2, task_squares.mean);
    for (const auto& [vms_of_cell, cell] : cells) {
      cell_squares += cell.mean * cell.mean;
      if (cell.squares > 0)
        within -= Eigen::Vector2d(cell.products * cell.products / 2, cell.fourth_powers) / cell.squares;
    }
    within_cells_ += within / task_squares.mean;

    const double run_square = run.mean * run.mean;
    const double same_vm = cell_squares / vm_squares.mean;
    design_.row(by_run) +=
        Eigen::RowVector3d(1, vm_squares.mean / run_square, task_squares.mean / run_square);
    design_.row(by_vm) += Eigen::RowVector3d(1, (1 + same_vm) / 2, task_squares.mean / vm_squares.mean);
    design_.row(by_task) += Eigen::RowVector3d(1, 1, 1);
    // A difference of two runs has twice the variance of one.
    squares_ +=
        Eigen::Vector3d(run.difference * run.difference / run_square, vm_squares.difference / vm_squares.mean,
                        task_squares.difference / task_squares.mean) /
        2;
    tasks_ += task_squares.mean * task_squares.mean / fourth_powers;
    same_vm_ += same_vm;
    const auto length_of_a = a.length();
    const auto length_of_b = b.length();
    of_makespans_ +=
        length_of_a && length_of_b ? std::pow(std::log(*length_of_a / *length_of_b), 2) / 2 : infinity;
    ++degrees_;
  }

  // Each is a sum over `degrees_` terms.
  Eigen::Matrix3d design_ = Eigen::Matrix3d::Zero();
  Eigen::Vector3d squares_ = Eigen::Vector3d::Zero();
  /// The squares that a common factor for each cell leaves over, and the share of the tasks' variance in
  /// them.
  Eigen::Vector2d within_cells_ = Eigen::Vector2d::Zero();
  double tasks_ = 0;  ///< How many tasks of one length would say as much.
  double same_vm_ = 0;
  double of_makespans_ = 0;  ///< Their relative variance. It is infinite if a run has none.
  double per_run_ = 0;
  double degrees_ = 0;
};

}  // namespace virga::detail
