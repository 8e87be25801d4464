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
      const Trial best = best_trial(replay);
      left_by_queue += best.left;
      left_by_rival += replay.left_by_rival();
      log_vms_.push_back(std::log(static_cast<double>(set->experiment->cloud.vm_count())));
      log_bandwidths_.push_back(std::log(best.bandwidth));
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
  using Trial = QueueReplay::Trial;

  /// Where the storage is always busy, a per cent of bandwidth changes the waits much. So the grid is refined
  /// until neighbours' waits are alike, and then about its best point.
  static Trial best_trial(const QueueReplay& replay) {
    std::vector<Trial> grid;
    for (const double factor : {1.0, 3.0, 10.0, 100.0})
      grid.push_back(replay.with(factor * replay.least_bandwidth()));
    for (std::size_t i = 1; i < grid.size();) {
      const Trial& slower = grid[i - 1];
      const double gap = std::min(1.0, slower.waiting) - grid[i].waiting;
      if (gap > 0.03 && grid[i].bandwidth > 1.0001 * slower.bandwidth) {
        const Trial between = replay.with(std::sqrt(slower.bandwidth * grid[i].bandwidth));
        grid.insert(grid.begin() + static_cast<std::ptrdiff_t>(i), between);
      } else {
        ++i;
      }
    }
    Trial best = std::ranges::min(grid, {}, &Trial::left);
    for (int halving = 2; halving < 13; ++halving) {
      const double step = std::exp(std::ldexp(1.0, -halving));
      best = std::ranges::min({best, replay.with(best.bandwidth * step), replay.with(best.bandwidth / step)},
                              {}, &Trial::left);
    }
    return best;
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
