// From a recorded run that is not over yet, such as one of a runs table, to its finished tasks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/forecast/enactment_plan.hpp>

namespace virga::forecast {

/// When the workflow began, on the clock of the run's starts. That is 0 if the first start lies within one
/// planned makespan after 0. Otherwise the clock is another one, such as the date, and the first task is
/// taken to have started as planned.
inline Seconds guess_beginning(const RecordedRun& run, const EnactmentPlan& plan) {
  Seconds first = forever;
  Seconds planned{};
  for (std::size_t task = 0; task < std::min(run.tasks.size(), plan.scene().tasks().size()); ++task) {
    const Seconds start = run.tasks[task].start.value_or(forever);
    if (start >= first) continue;
    first = start;
    const std::size_t position = plan.position(TaskId(task));
    planned = plan.ends()[position] - plan.runtimes()[position];
  }
  return first == forever || (first >= Seconds() && first <= plan.makespan()) ? Seconds() : first - planned;
}

/// The tasks of a recorded run that have a runtime, in the form that a forecast takes. `beginning` is when
/// the workflow began, on the clock of their starts.
inline std::vector<FinishedTask> finished_tasks(const RecordedRun& run, Seconds beginning = {}) {
  std::vector<FinishedTask> finished;
  for (std::size_t task = 0; task < run.tasks.size(); ++task) {
    const RecordedTask& recorded = run.tasks[task];
    if (!recorded.runtime) continue;
    FinishedTask& added = finished.emplace_back(
        FinishedTask{TaskId(task), *recorded.runtime + recorded.transfer.value_or(Seconds())});
    if (!recorded.start) continue;
    if (*recorded.start < beginning) {
      detail::fail("run '", run.label, "' has a task that starts ", (beginning - *recorded.start).count(),
                   " s before the workflow began");
    }
    added.end = *recorded.start - beginning + added.runtime;
  }
  return finished;
}

}  // namespace virga::forecast
