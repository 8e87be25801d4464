// Recorded times beside their tasks' means: what a noise policy is fitted to.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include <virga/calibrate/detail/replay.hpp>
#include <virga/core/detail/sample.hpp>
#include <virga/noise/fittable.hpp>

namespace virga {
namespace detail {

/// The `runs` have been `placed_on_vms`, and are numbered from `first_run`.
inline void add_residuals(std::vector<Residual>& residuals, const Workflow<>& flow,
                          std::span<const RecordedRun> runs, std::size_t first_run) {
  std::vector<Seconds> origins(runs.size(), forever);
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (const RecordedTask& task : runs[run].tasks)
      origins[run] = std::min(origins[run], task.start.value_or(forever));
  }
  for (const TaskId id : flow.ids()) {
    std::vector<double> times;
    for (const RecordedRun& run : runs) {
      if (const auto time = run.tasks[id].runtime) times.push_back(time->count());
    }
    const Sample sample(times);
    if (times.size() < 2 || sample.mean() == 0) continue;
    for (std::size_t run = 0; run < runs.size(); ++run) {
      const RecordedTask& task = runs[run].tasks[id];
      if (!task.runtime) continue;
      residuals.push_back({first_run + run, id, flow[id].type, task.vm.value_or(0),
                           task.start ? std::optional(*task.start - origins[run]) : std::nullopt,
                           *task.runtime, Seconds(sample.mean()), Seconds(sample.quantile(0.5)),
                           times.size()});
    }
  }
}

}  // namespace detail

/// Each recorded runtime beside its task's mean, which is what a policy's `fit` takes. They are ordered by
/// task, and then by run. A task that fewer than two runs recorded, or that takes no time, has none.
inline std::vector<Residual> residuals(const Experiment& experiment) {
  detail::validate(experiment);
  const detail::TrainingSet set(experiment, experiment.runs);
  std::vector<RecordedRun> placed;
  placed.reserve(set.runs.size());
  for (const RecordedRun& run : set.runs)
    placed.push_back(detail::placed_on_vms(set, run, experiment.cloud.overheads));
  std::vector<Residual> all;
  detail::add_residuals(all, experiment.workflow, placed, 0);
  return all;
}

}  // namespace virga
