// Each type's mean time in each run, beside how many tasks of each type ran with it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/contention/crowd.hpp>
#include <virga/calibrate/detail/replay.hpp>
#include <virga/calibrate/identity.hpp>
#include <virga/core/detail/sample.hpp>

namespace virga::detail {

/// Means over some tasks of one type in one run.
struct CrowdCell {
  std::size_t fleet = 0;
  double vms = 1;
  double tasks = 0;
  double time = 0;
  std::vector<double> others{};  ///< By type: how many of them ran meanwhile.
  bool is_usual = true;          ///< False for tasks that had far more or less company than most in the run.
  double sd = 0;                 ///< Of the logarithm of `time`.
};

struct CrowdedType {
  std::string name{};
  std::vector<CrowdCell> cells{};
  double weight = 0;  ///< Its share of what all tasks held of the fleet.
  // The rest are means over its tasks.
  double tasks = 0;
  double time = 0;
  double least = 0;  ///< That its CPU time would take on all its cores.
  double idle = 0;   ///< In which it surely kept no processor busy. It is 0 without CPU times.
  double bytes = 0;
  bool has_cpu_times = false;

  template <class Value>
  [[nodiscard]] double mean(Value value) const {
    double sum = 0;
    for (const CrowdCell& cell : cells) sum += cell.tasks * value(cell);
    return sum / tasks;
  }
};

/// Of runs of one workflow on fleets of like VMs.
class CrowdTable {
 public:
  explicit CrowdTable(std::span<const TrainingSet* const> sets) {
    choose_types(sets);
    std::vector<std::pair<std::size_t, double>> sizes;
    for (const TrainingSet* set : sets) {
      const std::pair size(set->experiment->cloud.vm_count(), total_cores(set->experiment->cloud));
      if (std::ranges::count(sizes, size) == 0) sizes.push_back(size);
      has_one_vm_count = has_one_vm_count && size.first == sizes.front().first;
    }
    fleets = sizes.size();
    for (const TrainingSet* set : sets) {
      const Cloud<>& cloud = set->experiment->cloud;
      const auto fleet =
          std::ranges::find(sizes, std::pair(cloud.vm_count(), total_cores(cloud))) - sizes.begin();
      for (const std::size_t run : spread_over(set->runs.size(), most_runs))
        add(*set->experiment, set->runs[run], static_cast<std::size_t>(fleet));
    }
    for (CrowdedType& type : types) finish(type);
  }

  std::vector<CrowdedType> types;  ///< Those that held most of the fleet.
  std::size_t fleets = 0;
  std::size_t runs = 0;
  bool has_one_vm_count = true;

 private:
  static constexpr std::size_t most_types = 64;
  static constexpr std::size_t most_runs = 10;  ///< Of each experiment.
  /// Fleets differ by about this much for other reasons than their size.
  static constexpr double least_sd = 0.02;
  /// Tasks that run in a lull of a run are often the long ones or the last, so they say less.
  static constexpr double unusual_sd = 0.15;

  void choose_types(std::span<const TrainingSet* const> sets) {
    std::map<std::string, double> held;
    double total = 0;
    for (const TrainingSet* set : sets) {
      const Workflow<>& flow = set->experiment->workflow;
      const Vm& vm = set->experiment->cloud.groups().front().vm;
      for (const RecordedRun& run : set->runs) {
        for (const TaskId id : flow.ids()) {
          const RecordedTask& task = run.tasks[id];
          if (!task.start || !(task.end() > task.start)) continue;
          const double share = std::max(1.0 * flow[id].cores / vm.cores, flow[id].memory / vm.memory);
          held[flow[id].type] += share * task.runtime.value_or(Seconds()).count();
          total += share * task.runtime.value_or(Seconds()).count();
        }
      }
    }
    for (const auto& [name, time] : held) {
      if (time > 0) types.push_back({.name = name, .weight = time / total});
    }
    std::ranges::stable_sort(types, std::greater(), &CrowdedType::weight);
    types.resize(std::min(types.size(), most_types));
  }

  void add(const Experiment& experiment, const RecordedRun& run, std::size_t fleet) {
    const Workflow<>& flow = experiment.workflow;
    std::vector<Occupancy> running;
    running.reserve(types.size());
    for (const CrowdedType& type : types)
      running.push_back(tasks_running(flow, run, [&](TaskId task) { return flow[task].type == type.name; }));
    for (std::size_t type = 0; type < types.size(); ++type) {
      std::vector<CrowdCell> singles;
      for (const TaskId id : flow.ids()) {
        const RecordedTask& task = run.tasks[id];
        if (flow[id].type != types[type].name || !task.start || !(task.runtime > Seconds())) continue;
        CrowdCell& single =
            singles.emplace_back(CrowdCell{fleet, static_cast<double>(experiment.cloud.vm_count()), 1,
                                           task.runtime.value_or(Seconds()).count()});
        for (const Occupancy& of_type : running) single.others.push_back(of_type.during(task).value_or(0));
        single.others[type] = std::max(0.0, single.others[type] - 1);
        add_sums(types[type], flow[id], task, single.time);
      }
      if (!singles.empty()) add_cells(types[type], singles);
    }
    ++runs;
  }

  static void add_sums(CrowdedType& type, const Task& task, const RecordedTask& recorded, double time) {
    ++type.tasks;
    type.bytes += recorded.io_bytes.value_or(task.io_bytes).count();
    if (!recorded.cpu_time) return;
    type.has_cpu_times = true;
    type.least += std::min(time, recorded.cpu_time->count() / task.cores);
    type.idle += std::min(
        time, std::max(time - recorded.cpu_time->count(), recorded.staging.value_or(Seconds()).count()));
  }

  /// Several fleets show the crowd's effect best. With one, the lulls of a run are all that there is.
  void add_cells(CrowdedType& type, const std::vector<CrowdCell>& singles) const {
    std::vector<double> crowds;
    std::vector<double> times;
    for (const CrowdCell& single : singles) {
      crowds.push_back(std::accumulate(single.others.begin(), single.others.end(), 1.0));
      times.push_back(single.time);
    }
    const double usual = Sample(crowds).sorted()[crowds.size() / 2];
    std::map<double, CrowdCell> by_doubling;
    for (std::size_t i = 0; i < singles.size(); ++i) {
      const double doubling = fleets > 1 ? 0 : std::round(std::log2(crowds[i] / usual));
      const auto [place, is_new] = by_doubling.try_emplace(doubling, singles[i]);
      if (is_new) continue;
      CrowdCell& cell = place->second;
      cell.time += (singles[i].time - cell.time) / ++cell.tasks;
      for (std::size_t other = 0; other < types.size(); ++other)
        cell.others[other] += (singles[i].others[other] - cell.others[other]) / cell.tasks;
    }
    const Sample all(times);
    for (auto& [doubling, cell] : by_doubling) {
      cell.is_usual = doubling == 0;
      if (!cell.is_usual) cell.sd = std::hypot(unusual_sd, all.sd() / all.mean() / std::sqrt(cell.tasks));
      type.cells.push_back(std::move(cell));
    }
  }

  /// Runs on one fleet show how much a type's mean varies by chance.
  void finish(CrowdedType& type) const {
    if (type.cells.empty()) return;
    type.time = type.mean([](const CrowdCell& cell) { return cell.time; });
    for (double* sum : {&type.least, &type.idle, &type.bytes}) *sum /= type.tasks;
    std::vector<double> deviations;
    for (std::size_t fleet = 0; fleet < fleets; ++fleet) {
      std::vector<double> times;
      for (const CrowdCell& cell : type.cells) {
        if (cell.fleet == fleet && cell.is_usual) times.push_back(cell.time);
      }
      const Sample sample(times);
      for (const double time : times) deviations.push_back(std::abs(time / sample.quantile(0.5) - 1));
    }
    const double by_chance = std::hypot(least_sd, 1.5 * Sample(deviations).quantile(0.5));
    for (CrowdCell& cell : type.cells) cell.sd = std::hypot(cell.sd, by_chance);
  }
};

}  // namespace virga::detail
