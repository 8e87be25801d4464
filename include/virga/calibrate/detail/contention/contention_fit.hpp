// Separates the tasks' own times from what the crowd added to them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/contention/evidence.hpp>
#include <virga/calibrate/detail/contention/node_fit.hpp>
#include <virga/calibrate/detail/contention/storage_fit.hpp>
#include <virga/calibrate/model.hpp>

namespace virga::detail {

class ContentionFit {
 public:
  /// Only the workflow that ran on most fleets is evidence. What it shows of a type holds for all sets.
  explicit ContentionFit(std::span<const TrainingSet> sets) : table_(widest_group(sets)) {
    accounts_ = StorageFit(table_).accounts();
    take_mean_account();
    NodeFit node;
    for (const TrainingSet& set : sets) node.add(set.experiment->workflow, loaded_times(set));
    node_slowdown_ = node.slowdown();
    for (auto& [name, split] : splits_) split.own /= 1 + node_slowdown_ * split.usual_load;
  }

  /// The run with each task's time as it would be alone on one VM. `run` is the set's run of that index, with
  /// other runtimes in proportion.
  [[nodiscard]] RecordedRun alone(const TrainingSet& set, std::size_t index, RecordedRun run) const {
    const std::vector<Crowding> met = crowding(set, set.runs[index]);
    for (const TaskId task : set.experiment->workflow.ids()) {
      const Split& split = split_of(set.experiment->workflow[task]);
      const double load = met[task].load.value_or(split.usual_load);
      if (std::optional<Seconds>& time = run.tasks[task].runtime)
        *time *= (split.own + split.demand) /
                 (split.own * (1 + node_slowdown_ * load) + split.demand * met[task].pressure);
    }
    return run;
  }

  void store_in(Model& model) const {
    model.contention.node_slowdown = node_slowdown_;
    double bytes = 0;
    double seconds = 0;
    for (const CrowdedType& type : table_.types) {
      const Split& split = splits_.at(type.name);
      if (split.demand == 0) continue;
      model.types[type.name].shared = split.demand / (split.own + split.demand);
      bytes += type.tasks * type.bytes;
      seconds += type.tasks * split.demand;
    }
    if (seconds == 0) return;
    model.contention.io_bandwidth = BytesPerSecond(bytes > 0 ? bytes / seconds : nominal_bandwidth);
    model.contention.io_growth = mean_.growth;
    for (const StorageAccount& account : accounts_)
      model.noise.extrapolation.explanations.push_back(explanation(account));
  }

  void add_notes(std::vector<std::string>& notes) const {
    if (std::ranges::all_of(mean_.waits, [](double wait) { return wait == 0; })) return;
    if (table_.fleets == 1) {
      notes.emplace_back(
          "One fleet cannot show how tasks slow each other. That is guessed from their idle time and their "
          "bytes, and "
          "intervals on other fleets are wide. One run on half or twice as many machines would narrow them "
          "most.");
    }
    if (std::ranges::all_of(table_.types, [](const CrowdedType& type) { return type.bytes == 0; })) {
      notes.emplace_back(
          "Tasks are slower in a crowd, but the runs record no bytes, so the storage's bandwidth is "
          "nominal.");
    }
  }

 private:
  /// Where no bytes were recorded, only a task's bytes over the bandwidth has a meaning.
  static constexpr double nominal_bandwidth = 100e6;

  /// Of a type's mean task, in seconds.
  struct Split {
    double own = 1;
    double demand = 0;
    double usual_pressure = 1;
    double usual_load = 0;
    double loads = 0;  ///< How many make up that mean.
  };
  struct Crowding {
    double pressure;
    std::optional<double> load;
  };

  /// A type that the mean account leaves alone is left alone by all.
  void take_mean_account() {
    mean_.waits.resize(table_.types.size());
    for (const StorageAccount& account : accounts_) mean_.growth += account.weight * account.growth;
    mean_.growth = std::clamp(mean_.growth, -1.0, 1.0);
    for (std::size_t type = 0; type < table_.types.size(); ++type) {
      for (const StorageAccount& account : accounts_)
        mean_.waits[type] += account.weight * account.waits[type];
      if (mean_.waits[type] >= StorageFit::least_share * table_.types[type].time) continue;
      mean_.waits[type] = 0;
      for (StorageAccount& account : accounts_) account.waits[type] = 0;
    }
    for (std::size_t type = 0; type < table_.types.size(); ++type) {
      Split& split = splits_[table_.types[type].name];
      if (mean_.waits[type] == 0) continue;
      split = {table_.types[type].time - mean_.waits[type], demand(table_, type, mean_)};
      split.usual_pressure = mean_.waits[type] / split.demand;
    }
  }

  [[nodiscard]] const Split& split_of(const Task& task) const {
    const auto found = splits_.find(task.type);
    return found == splits_.end() ? unsplit_ : found->second;
  }

  [[nodiscard]] std::vector<Crowding> crowding(const TrainingSet& set, const RecordedRun& run) const {
    const Workflow<>& flow = set.experiment->workflow;
    const Occupancy users =
        tasks_running(flow, run, [&](TaskId task) { return split_of(flow[task]).demand > 0; });
    const double bandwidth = std::pow(static_cast<double>(set.experiment->cloud.vm_count()), mean_.growth);
    const auto loads = node_loads(*set.experiment, run);
    std::vector<Crowding> met;
    for (const TaskId task : flow.ids()) {
      const auto count = users.during(run.tasks[task]);
      met.push_back(
          {count ? std::max(1.0, *count) / bandwidth : split_of(flow[task]).usual_pressure, loads[task]});
    }
    return met;
  }

  /// A VM is full when the storage is crowded, so tasks that wait for storage are no evidence.
  std::vector<LoadedTime> loaded_times(const TrainingSet& set) {
    const Workflow<>& flow = set.experiment->workflow;
    std::vector<LoadedTime> times;
    for (std::size_t run = 0; run < set.runs.size(); ++run) {
      const auto loads = node_loads(*set.experiment, set.runs[run]);
      for (const TaskId task : flow.ids()) {
        const double time = set.runs[run].tasks[task].runtime.value_or(Seconds()).count();
        const std::optional<double> load = loads[task];
        if (!load || time == 0) continue;
        Split& split = splits_[flow[task].type];
        split.usual_load += (*load - split.usual_load) / ++split.loads;
        if (split.demand == 0) times.push_back({task, run, time, *load});
      }
    }
    return times;
  }

  [[nodiscard]] CrowdExplanation explanation(const StorageAccount& account) const {
    CrowdExplanation result{account.weight, account.growth - mean_.growth};
    for (std::size_t index = 0; index < table_.types.size(); ++index) {
      const CrowdedType& type = table_.types[index];
      if (mean_.waits[index] == 0) continue;
      result.by_type[type.name] = {(type.time - account.waits[index]) / (type.time - mean_.waits[index]),
                                   demand(table_, index, account) / demand(table_, index, mean_)};
    }
    return result;
  }

  CrowdTable table_;
  std::vector<StorageAccount> accounts_;
  StorageAccount mean_;
  std::map<std::string, Split> splits_;
  Split unsplit_;
  double node_slowdown_ = 0;
};

}  // namespace virga::detail
