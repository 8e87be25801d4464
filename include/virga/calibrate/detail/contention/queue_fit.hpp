// Recognises storage that is a plain queue, and fits its bandwidth.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/contention/evidence.hpp>
#include <virga/calibrate/detail/contention/queue_replay.hpp>
#include <virga/calibrate/model.hpp>
#include <virga/core/detail/sample.hpp>

namespace virga::detail {

/// A queue says to the second how long each task waited, from one figure. So the runs either bear it out
/// clearly, or the storage is left to `ContentionFit`, which asks less of them.
class QueueFit {
 public:
  explicit QueueFit(std::span<const TrainingSet> sets) : sets_(sets) {
    double left_by_queue = 0;
    double left_by_rival = 0;
    for (const TrainingSet* set : widest_group(sets)) {
      const QueueReplay replay(*set);
      if (replay.least_bandwidth() == 0) return;
      const double bandwidth = best_bandwidth(replay);
      left_by_queue += replay.left_by_queue(bandwidth);
      left_by_rival += replay.left_by_rival();
      log_vms_.push_back(std::log(static_cast<double>(set->experiment->cloud.vm_count())));
      log_bandwidths_.push_back(std::log(bandwidth));
    }
    is_shown_ = left_by_queue < left_by_rival / 2;
    if (is_shown_) fit_growth();
  }

  [[nodiscard]] bool is_shown() const { return is_shown_; }

  /// As in `ContentionFit`.
  [[nodiscard]] RecordedRun alone(const TrainingSet& set, std::size_t index, RecordedRun run) const {
    const Workflow<>& flow = set.experiment->workflow;
    const RecordedRun& recorded = set.runs[index];
    const auto waits =
        queue_waits(flow, recorded, contention_.io_bandwidth_with(set.experiment->cloud.vm_count()).count());
    for (const TaskId task : flow.ids()) {
      const double time = recorded.tasks[task].runtime.value_or(Seconds()).count();
      if (time > 0)
        *run.tasks[task].runtime *= (std::max(0.0, time - waits[task]) + demand(flow, recorded, task)) / time;
    }
    return run;
  }

  void store_in(Model& model) const {
    model.contention = contention_;
    std::map<std::string, std::pair<double, double>> shared_and_all;
    for (const TrainingSet& set : sets_) {
      const Workflow<>& flow = set.experiment->workflow;
      for (std::size_t index = 0; index < set.runs.size(); ++index) {
        const RecordedRun run = alone(set, index, set.runs[index]);
        for (const TaskId task : flow.ids()) {
          auto& [shared, all] = shared_and_all[flow[task].type];
          shared += demand(flow, run, task);
          all += run.tasks[task].runtime.value_or(Seconds()).count();
        }
      }
    }
    for (const auto& [growth, weight] : growths_)
      model.noise.extrapolation.explanations.push_back({weight, growth - contention_.io_growth});
    for (const auto& [type, times] : shared_and_all) {
      if (times.first == 0 || times.second == 0) continue;
      model.types[type].shared = std::min(1.0, times.first / times.second);
      // All growths agree on the recorded fleet.
      for (CrowdExplanation& explanation : model.noise.extrapolation.explanations)
        explanation.by_type[type] = {1, std::exp(explanation.extra_growth * log_vms_.front())};
    }
  }

  void add_notes(std::vector<std::string>& notes) const {
    if (growths_.size() == 1) return;
    notes.emplace_back(
        "One number of VMs cannot show whether the storage grows with the fleet, so intervals on other "
        "fleets "
        "allow for both. One run on half or twice as many machines would narrow them most.");
  }

 private:
  /// On a log scale: a coarse grid, and then ever finer ones about the best point.
  static double best_bandwidth(const QueueReplay& replay) {
    std::pair best(infinity, std::log(replay.least_bandwidth()));
    const auto try_at = [&](double point) {
      best = std::min(best, {replay.left_by_queue(std::exp(point)), point});
    };
    double step = 0.2;
    const double least = best.second;
    for (int i = 0; i < 24; ++i) try_at(least + i * step);
    for (int halving = 0; halving < 10; ++halving) {
      step /= 2;
      for (const double point : {best.second - step, best.second + step}) try_at(point);
    }
    return std::exp(best.second);
  }

  void fit_growth() {
    const Sample vms(log_vms_);
    const double mean = Sample(log_bandwidths_).mean();
    if (vms.sd() > 1e-9) {
      double slope = 0;
      for (std::size_t i = 0; i < log_vms_.size(); ++i)
        slope += (log_vms_[i] - vms.mean()) * (log_bandwidths_[i] - mean) /
                 (vms.sd() * vms.sd() * (vms.size() - 1));
      growths_ = {{std::clamp(slope, -1.0, 1.0), 1}};
    }
    for (const auto& [growth, weight] : growths_) contention_.io_growth += weight * growth;
    contention_.io_bandwidth = BytesPerSecond(std::exp(mean - contention_.io_growth * vms.mean()));
  }

  [[nodiscard]] double demand(const Workflow<>& flow, const RecordedRun& run, TaskId task) const {
    return moved_bytes(flow, run, task) / contention_.io_bandwidth.count();
  }

  std::span<const TrainingSet> sets_;
  std::vector<double> log_vms_;
  std::vector<double> log_bandwidths_;
  /// With their weights. These stand where there was one number of VMs: most storage is a file server.
  std::vector<std::pair<double, double>> growths_{{0, 0.6}, {0.25, 0.15}, {0.5, 0.15}, {0.75, 0.1}};
  Contention contention_{.io_queue = true};
  bool is_shown_ = false;
};

}  // namespace virga::detail
