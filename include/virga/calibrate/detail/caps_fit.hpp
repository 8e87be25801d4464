// Recognises an engine's caps on tasks in flight from when it submitted them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/cloud/caps.hpp>

namespace virga::detail {

/// A cap is the peak of tasks in flight, if ready tasks were submitted only as others left that many.
class CapFinder {
 public:
  CapFinder(const Experiment& experiment, std::span<const RecordedRun> runs) : flow_(experiment.workflow) {
    for (const auto& [count, vm] : experiment.cloud.groups()) {
      room_.cores += static_cast<double>(count) * vm.cores;
      if (count > 0) room_.memory += static_cast<double>(count) * vm.memory.count();
    }
    if (experiment.cloud.is_unlimited()) room_.cores = infinity;
    for (const RecordedRun& run : runs) add(run);
  }

  TaskCaps find() && {
    TaskCaps caps;
    const std::size_t overall = peak(all_);
    for (const auto& [type, flights] : by_type_) {
      const std::size_t cap = peak(flights);
      if (cap >= overall || !holds_back(flights, cap, overall)) continue;
      caps.by_type.emplace(type, cap);
    }
    const auto is_capped = [&](const Flight& flight) {
      return caps.by_type.contains(flow_[flight.task].type);
    };
    for (std::vector<Flight>& run : all_) {
      for (Flight& flight : run) flight.ready = is_capped(flight) ? flight.submit : flight.ready;
    }
    if (holds_back(all_, overall, none)) caps.overall = overall;
    return caps;
  }

 private:
  struct Flight {
    TaskId task;
    double ready;
    double submit;
    double end;
  };
  using Flights = std::vector<std::vector<Flight>>;  ///< By run, in the order of submission.

  /// What was in flight from `time` on.
  struct Load {
    double time = 0;
    double tasks = 0;
    double cores = 0;
    double memory = 0;
  };

  void add(const RecordedRun& run) {
    std::vector<Flight> flights;
    for (const TaskId task : flow_.ids()) {
      const RecordedTask& recorded = run.tasks[task];
      // An end is a sum, which must not pass the submission that followed it by being rounded up.
      const double end = recorded.end().value_or(-forever).count() - 1e-6;
      if (recorded.submit && end > recorded.submit->count())
        flights.push_back({task, std::max(flow_[task].release.count(), 0.0), recorded.submit->count(), end});
    }
    if (flights.empty()) return;
    std::ranges::stable_sort(flights, {}, &Flight::submit);
    const std::vector<double> ready = parents_ends(run);
    std::vector<Load>& loads = loads_.emplace_back();
    for (Flight& flight : flights) {
      flight.ready = std::max({flight.ready, flights.front().submit, ready[flight.task]});
      const Task& task = flow_[flight.task];
      loads.push_back({flight.submit, 1, 1.0 * task.cores, task.memory.count()});
      loads.push_back({flight.end, -1, -1.0 * task.cores, -task.memory.count()});
      Flights& of_type = by_type_[task.type];
      of_type.resize(loads_.size());
      of_type.back().push_back(flight);
    }
    std::ranges::stable_sort(loads, {}, &Load::time);
    for (std::size_t i = 1; i < loads.size(); ++i) {
      const Load& before = loads[i - 1];
      loads[i] = {loads[i].time, before.tasks + loads[i].tasks, before.cores + loads[i].cores,
                  before.memory + loads[i].memory};
    }
    all_.push_back(std::move(flights));
  }

  [[nodiscard]] std::vector<double> parents_ends(const RecordedRun& run) const {
    std::vector<double> ends(flow_.size(), -infinity);
    for (const bool of_joins : {true, false}) {
      for (const TaskId task : flow_.ids()) {
        if (flow_[task].is_join != of_joins) continue;
        for (const TaskId parent : flow_.parents(task)) {
          const double end =
              flow_[parent].is_join ? ends[parent] : run.tasks[parent].end().value_or(-forever).count();
          ends[task] = std::max(ends[task], end);
        }
      }
    }
    return ends;
  }

  static std::vector<double> sorted_ends(const std::vector<Flight>& flights) {
    std::vector<double> ends(flights.size());
    std::ranges::transform(flights, ends.begin(), &Flight::end);
    std::ranges::sort(ends);
    return ends;
  }

  static std::size_t peak(const Flights& runs) {
    std::size_t most = 0;
    for (const std::vector<Flight>& flights : runs) {
      const std::vector<double> ends = sorted_ends(flights);
      for (std::size_t turn = 0, ended = 0; turn < flights.size(); ++turn) {
        while (ends[ended] <= flights[turn].submit) ++ended;
        most = std::max(most, turn + 1 - ended);
      }
    }
    return most;
  }

  /// Whether something else held the task until this time: the overall cap, or an engine that submits only
  /// what its machines have room for.
  [[nodiscard]] bool is_excused(std::size_t run, TaskId id, double time, std::size_t overall) const {
    const Load& load = std::ranges::lower_bound(loads_[run], time, {}, &Load::time)[-1];
    const Task& task = flow_[id];
    const bool all_run = load.cores <= room_.cores && load.memory <= room_.memory * (1 + 1e-9);
    const bool has_room =
        load.cores + task.cores <= room_.cores && load.memory + task.memory.count() <= room_.memory;
    return (all_run && !has_room) || load.tasks >= 0.95 * static_cast<double>(overall);
  }

  [[nodiscard]] bool holds_back(const Flights& runs, std::size_t cap, std::size_t overall) const {
    double waited = 0;
    double explained = 0;
    std::size_t held = 0;
    for (std::size_t run = 0; run < runs.size(); ++run) {
      const std::vector<Flight>& flights = runs[run];
      const std::vector<double> ends = sorted_ends(flights);
      double usual = 0;
      for (const Flight& flight : flights)
        usual += (flight.end - flight.submit) / static_cast<double>(flights.size());
      for (std::size_t turn = 0; turn < flights.size(); ++turn) {
        const auto& [task, ready, submit, end] = flights[turn];
        const double wait = std::max(0.0, submit - ready);
        waited += wait;
        if (turn < cap) continue;
        const double freed = ends[turn - cap];
        const bool is_prompt = freed > ready && submit - freed <= 0.2 * std::min(wait, usual);
        if (!is_prompt || is_excused(run, task, freed, overall)) continue;
        explained += wait;
        ++held;
      }
    }
    return held >= 3 && 3 * explained > waited;
  }

  const Workflow<>& flow_;
  Load room_;
  Flights all_;
  std::map<std::string_view, Flights> by_type_;
  std::vector<std::vector<Load>> loads_;  ///< By run.
};

/// Those that its cloud states, or else those that the runs show.
inline TaskCaps caps_of(const Experiment& experiment, std::span<const RecordedRun> runs) {
  return experiment.cloud.caps.empty() ? CapFinder(experiment, runs).find() : experiment.cloud.caps;
}

}  // namespace virga::detail
