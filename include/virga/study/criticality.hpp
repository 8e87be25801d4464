// Where the risk lies: which tasks decide the makespan, how often, and on what the time goes.
// The templates here have a parameter only so that a program which does not use them need not compile them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <virga/core/detail/array.hpp>
#include <virga/core/parallel.hpp>
#include <virga/study/deciding_path.hpp>
#include <virga/study/simulation.hpp>

namespace virga {

/// Of one task, or of all tasks of a type.
struct CriticalShare {
  std::string name{};
  double frequency = 0;  ///< The share of replications in which it is on the deciding path.
  Seconds time{};        ///< The mean time that the path spends on it.
};

/// Means over the replications that did not fail. All are 0 if every one did.
struct Criticality {
  std::size_t runs = 0;
  std::size_t failed = 0;
  TimeSplit time{};  ///< Sums to the mean makespan, as do the times of `tasks` and of `types`.
  Seconds queued{};  ///< As in `DecidingPath`.
  std::vector<CriticalShare> tasks{};  ///< By task.
  std::vector<CriticalShare> types{};  ///< The one with the most time first.
};

struct CriticalityOptions {
  std::size_t runs = 200;
  std::uint64_t seed = 1;
  std::size_t threads = 0;  ///< 0 for all cores. The figures do not depend on it.
  Progress progress{};
};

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
    sort_by_key(sums_.types, [](const CriticalShare& type) { return -type.time.count(); });
    return std::move(sums_);
  }

 private:
  const FlatWorkflow& flow_;
  Criticality sums_;
  std::vector<std::size_t> task_seen_in_;
  std::vector<std::size_t> type_seen_in_;
};

}  // namespace detail

/// Traces the `deciding_path` of replications 0, 1, 2, ... of the seed, which are those of `repeat`.
template <class Lazy = void>
Criticality criticality(const BasicSimulation& simulation, const CriticalityOptions& options = {}) {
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
      if (!schedule.outcome.failed) paths[index] = deciding_path<Lazy>(schedule);
    });
    for (const auto& path : paths) tally.add(path);
    first += paths.size();
    if (options.progress) options.progress(first, options.runs);
  }
  return std::move(tally).means();
}

}  // namespace virga
