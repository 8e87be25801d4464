// Tallies the deciding paths of many replications.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include <virga/study/criticality.hpp>
#include <virga/study/detail/simulation.ipp>

namespace virga {

namespace detail {

template <class = void>
class CriticalityTally {
 public:
  explicit CriticalityTally(const FlatWorkflow& flow)
      : flow_(flow), task_seen_in_(flow.size()), type_seen_in_(flow.type_names.size()) {
    for (const std::string& name : flow.names) sums_.tasks.push_back({name});
    for (const std::string& name : flow.type_names) sums_.types.push_back({name});
  }

  /// Takes nothing for a replication that failed.
  void add(const std::optional<DecidingPath>& path) {
    const std::size_t run = ++sums_.runs;
    if (!path) return void(++sums_.failed);
    sums_.queued += path->queued;
    for (const TaskId task : path->tasks) {
      if (std::exchange(task_seen_in_[task], run) != run) ++sums_.tasks[task].frequency;
      if (std::exchange(type_seen_in_[flow_.type[task]], run) != run)
        ++sums_.types[flow_.type[task]].frequency;
    }
    for (const PathStep& step : path->steps) {
      sums_.time[step.activity] += step.end - step.start;
      sums_.tasks[step.task].time += step.end - step.start;
      sums_.types[flow_.type[step.task]].time += step.end - step.start;
    }
  }

  Criticality means() && {
    const auto count = static_cast<double>(std::max<std::size_t>(1, sums_.runs - sums_.failed));
    sums_.queued /= count;
    for (const Activity activity : activities) sums_.time[activity] /= count;
    for (auto* shares : {&sums_.tasks, &sums_.types}) {
      for (CriticalShare& share : *shares) {
        share.frequency /= count;
        share.time /= count;
      }
    }
    std::ranges::stable_sort(sums_.types, std::greater(), &CriticalShare::time);
    return std::move(sums_);
  }

 private:
  const FlatWorkflow& flow_;
  Criticality sums_;
  std::vector<std::size_t> task_seen_in_;
  std::vector<std::size_t> type_seen_in_;
};

}  // namespace detail

template <class Lazy>
Criticality criticality(const BasicSimulation& simulation, const CriticalityOptions& options) {
  detail::require_positive(static_cast<double>(options.runs), "criticality", "runs");
  const std::size_t threads = detail::thread_count(options.threads, options.runs);
  std::vector<std::optional<Runner<>>> runners(threads);
  detail::CriticalityTally<Lazy> tally(simulation.setup()->flow());
  // Paths are added in the order of their replications, a batch at a time, so that no sum depends on threads.
  for (std::size_t first = 0; first < options.runs;) {
    std::vector<std::optional<DecidingPath>> paths(std::min(32 * threads, options.runs - first));
    detail::parallel_for(paths.size(), threads, [&](std::size_t index, std::size_t worker) {
      if (!runners[worker]) runners[worker] = simulation.runner();
      Schedule schedule{simulation.scene(), {options.seed, first + index}};
      schedule.outcome = runners[worker]->run(schedule.replication, detail::ScheduleRecorder{schedule});
      if (!schedule.outcome.failed) paths[index] = deciding_path(schedule);
    });
    for (const auto& path : paths) tally.add(path);
    first += paths.size();
    if (options.progress) options.progress(first, options.runs);
  }
  return std::move(tally).means();
}

}  // namespace virga
