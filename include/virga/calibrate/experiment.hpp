// One workflow, run several times on one cloud, and what was recorded of those runs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <virga/cloud/cloud.hpp>
#include <virga/core/error.hpp>
#include <virga/core/units.hpp>
#include <virga/engine/schedule.hpp>
#include <virga/schedule/erased.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga {

/// What was measured of one task in one run. What was not recorded is missing, and never taken as 0.
struct RecordedTask {
  std::optional<Seconds> runtime{};   ///< As measured, on whichever VM it ran.
  std::optional<Seconds> transfer{};  ///< How long it waited for its inputs.
  /// When it began to fetch its inputs, from any origin that the whole run shares.
  std::optional<Seconds> start{};
  std::optional<std::size_t> vm{};  ///< Its VM's position in the cloud, or any number that tells VMs apart.
  std::optional<Bytes> input_bytes{};  ///< What it read in this run, if that is not what the workflow states.
  std::optional<Seconds> submit{};     ///< When the engine handed it over, on the clock of `start`.
  std::optional<Seconds> cpu_time{};   ///< Summed over all its cores.
  std::optional<Seconds> staging{};    ///< The part of `runtime` in which its own program did not run.
  /// What it read and wrote in this run, if that is not what the workflow states.
  std::optional<Bytes> io_bytes{};

  /// `start` + `transfer` + `runtime`. Nothing without a start or a runtime.
  [[nodiscard]] std::optional<Seconds> end() const {
    if (!start || !runtime) return std::nullopt;
    return *start + transfer.value_or(Seconds(0)) + *runtime;
  }
};

/// An attempt that failed before its task succeeded.
struct RecordedFailure {
  TaskId task{};     ///< Whose attempt it was.
  Seconds length{};  ///< How long the attempt ran before it failed.
};

/// Where and when a run took place. Calibration uses it to notice runs that disturbed each other, or that ran
/// under another engine.
struct RunSite {
  std::optional<Seconds> began{};    ///< The date, in seconds from 1970.
  std::vector<std::string> hosts{};  ///< The names of the machines that it used.
  std::string engine{};              ///< The workflow engine's name and version.
};

/// One real execution of a workflow.
struct RecordedRun {
  std::string label{};                      ///< What messages call it.
  std::vector<RecordedTask> tasks{};        ///< One for each task of the workflow, by `TaskId`.
  std::optional<Seconds> makespan{};        ///< As recorded. `length()` also works without it.
  std::optional<double> billed_periods{};   ///< How many billing periods were paid for, over all VMs.
  std::vector<RecordedFailure> failures{};  ///< The attempts that had to be retried.
  RunSite site{};                           ///< As much of where and when it ran as is known.
  /// Set by readers if the starts do not give the run's length, as when the first start or the last end is
  /// missing.
  bool is_partial = false;

  /// When the last task ended, on the clock of the starts. Nothing if no task's end is known.
  [[nodiscard]] std::optional<Seconds> last_end() const {
    std::optional<Seconds> last;
    for (const RecordedTask& task : tasks) last = std::max(last, task.end());
    return last;
  }

  /// The `makespan`, or else the first start to the last end, unless the run `is_partial`.
  [[nodiscard]] std::optional<Seconds> length() const {
    const std::optional<Seconds> last = last_end();
    if (makespan || !last || is_partial) return makespan;
    Seconds first = forever;
    for (const RecordedTask& task : tasks) first = std::min(first, task.start.value_or(forever));
    return *last - first;
  }
};

/// One workflow that was run one or more times on one cloud: the input of `calibrate` and `validate`.
struct Experiment {
  std::string name{};                 ///< What reports and messages call it.
  Workflow<> workflow{};              ///< The graph that all the runs share.
  Cloud<> cloud{};                    ///< The fleet that they ran on.
  virga::scheduler::Any scheduler{};  ///< Stands for the workflow engine in replays and predictions.
  std::vector<RecordedRun> runs{};    ///< In the order they were made, or drift cannot be seen.
  /// For the runs of a workflow engine's trace, the machine that a model then offers as the VM type
  /// "recorded".
  std::optional<Vm> machine{};
  /// Whether a task may run on the VMs of a group of the cloud. If it is empty, each may run anywhere.
  std::function<bool(TaskId, std::size_t group)> runs_on{};

  /// The `length()` of each run that has one.
  [[nodiscard]] std::vector<Seconds> makespans() const {
    std::vector<Seconds> lengths;
    for (const RecordedRun& run : runs) {
      if (const auto length = run.length()) lengths.push_back(*length);
    }
    return lengths;
  }
};

/// Replaces an experiment's workflow and cloud with ones of your own task and VM types, which must match them
/// task by task and VM by VM. Replays and predictions then keep to your `runs_on`.
template <TaskCandidate T, VmCandidate V>
Experiment experiment_of(Experiment experiment, const Workflow<T>& flow, const Cloud<V>& cloud) {
  experiment.workflow = flow.described();
  experiment.cloud = cloud.described();
  if constexpr (detail::HasRunsOn<T, V>) {
    experiment.runs_on = [tasks = flow.tasks(), groups = cloud.groups()](TaskId task, std::size_t group) {
      return detail::runs_on(tasks.at(task), groups.at(group).vm);
    };
  }
  return experiment;
}

/// A simulated replication as a workflow engine would have logged it.
inline RecordedRun recorded_run(const Schedule& schedule) {
  RecordedRun run{.label = std::to_string(schedule.replication.index + 1),
                  .tasks = std::vector<RecordedTask>(schedule.scene.tasks().size()),
                  .makespan = schedule.outcome.makespan,
                  .billed_periods = schedule.outcome.bill.periods};
  for (const AttemptRecord& attempt : schedule.attempts) {
    if (attempt.status == AttemptStatus::failed)
      run.failures.push_back({attempt.task, attempt.end - attempt.fetch_start});
    if (attempt.status != AttemptStatus::finished) continue;
    RecordedTask& task = run.tasks[attempt.task];
    task = {.runtime = attempt.compute_end - attempt.compute_start,
            .start = attempt.fetch_start,
            .vm = attempt.vm.index(),
            .submit = attempt.ready};
    if (attempt.compute_start > attempt.fetch_start)
      task.transfer = attempt.compute_start - attempt.fetch_start;
  }
  return run;
}

namespace detail {

inline void validate(const RecordedRun& run, const Experiment& experiment) {
  const std::string where = cat(located(experiment.name), "run '", run.label, "'");
  if (run.tasks.size() != experiment.workflow.size()) {
    fail(where, " has ", run.tasks.size(), " tasks and the workflow ", experiment.workflow.size(),
         "; all runs of an experiment must be of one graph");
  }
  for (const TaskId id : experiment.workflow.ids()) {
    const auto check = [&](double value, const char* what) {
      if (!is_amount(value))
        require_amount(value, cat(where, ", task '", experiment.workflow.name(id), "'"), what);
    };
    const RecordedTask& task = run.tasks[id];
    check(task.runtime.value_or(Seconds(0)).count(), "runtime");
    check(task.transfer.value_or(Seconds(0)).count(), "transfer");
    check(std::chrono::abs(task.start.value_or(Seconds(0))).count(), "start");
    check(task.input_bytes.value_or(Bytes()).count(), "input_bytes");
    check(std::chrono::abs(task.submit.value_or(Seconds(0))).count(), "submit");
    check(task.cpu_time.value_or(Seconds(0)).count(), "cpu_time");
    check(task.staging.value_or(Seconds(0)).count(), "staging");
    check(task.io_bytes.value_or(Bytes()).count(), "io_bytes");
  }
  for (const RecordedFailure& failure : run.failures) {
    if (failure.task >= run.tasks.size()) fail(where, " has a failure of a task that the workflow lacks");
    require_amount(failure.length.count(), where, "the length of a failed attempt");
  }
  require_amount(run.billed_periods.value_or(0), where, "billed_periods");
  if (const auto length = run.length()) {
    require_positive(length->count(), where, "the makespan");
    require_amount(length->count(), where, "the makespan");
  }
}

inline void validate(const Experiment& experiment) {
  if (experiment.runs.empty()) fail(located(experiment.name), "the experiment has no runs");
  if (experiment.workflow.empty()) fail(located(experiment.name), "the workflow has no tasks");
  for (const RecordedRun& run : experiment.runs) validate(run, experiment);
}

inline void validate(std::span<const Experiment> experiments) {
  if (experiments.empty()) fail("there are no experiments");
  for (const Experiment& experiment : experiments) validate(experiment);
}

}  // namespace detail
}  // namespace virga
