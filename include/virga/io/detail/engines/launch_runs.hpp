// A pipeline's launches as the recorded runs that calibration and forecasts take.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/task_times.hpp>
#include <virga/calibrate/estimators.hpp>
#include <virga/calibrate/experiment.hpp>
#include <virga/io/detail/text/strings.hpp>
#include <virga/io/experiment_setting.hpp>
#include <virga/io/launch.hpp>
#include <virga/io/loaded.hpp>
#include <virga/schedule/backfill.hpp>

namespace virga::detail::formats {

/// A task whose time was not recorded gets the mean of its type as its estimate.
inline void estimate_unknown_times(Workflow<>& flow, std::vector<std::string>& warnings) {
  std::map<std::string_view, WeightedMean> by_type;
  for (const Task& task : flow.tasks()) by_type[task.type].add(task.runtime, 1);
  Warnings notes;
  for (const TaskId id : flow.ids()) {
    Task& task = flow[id];
    if (task.runtime || task.estimate) continue;
    task.estimate = by_type[task.type].value();
    if (task.estimate)
      notes.add("a task whose time is unknown takes the mean of its process", shown(task.name));
  }
  keep_warnings(io::Loaded<int>{0, notes.list(flow.source())}, warnings);
}

/// A trace that is still being written looks whole, but lacks more than joins and a few tasks on the way.
inline bool reaches_the_end(const RecordedRun& run, const Dag& flow) {
  const auto has_run = [&](TaskId task) { return run.tasks[task].runtime.has_value(); };
  const auto is_ahead = [&](TaskId task) {
    return !has_run(task) && std::ranges::none_of(flow.children(task), has_run);
  };
  return are_few(static_cast<std::size_t>(std::count_if(flow.ids().begin(), flow.ids().end(), is_ahead)),
                 flow.size());
}

inline RecordedTask recorded_task(const io::TracedAttempt& attempt, bool names_hosts) {
  RecordedTask task{.runtime = attempt.runtime, .cpu_time = attempt.cpu_time};
  if (attempt.runtime && attempt.script)
    task.staging = std::max(Seconds(), *attempt.runtime - *attempt.script);
  if (attempt.read || attempt.written)
    task.io_bytes = attempt.read.value_or(Bytes()) + attempt.written.value_or(Bytes());
  if (attempt.status == io::TracedStatus::cached) return task;
  if (const auto start = attempt.start()) task.start = std::max(Seconds(), *start);
  if (names_hosts) task.vm = attempt.host.value_or(0);
  task.submit = attempt.submit;
  return task;
}

/// As a run of `flow`, whose tasks are matched by name. Starts count from the first submission.
inline RecordedRun run_of(const io::Pipeline& pipeline, const io::Launch& launch, const Dag& flow) {
  RecordedRun run{.label = launch.source,
                  .tasks = std::vector<RecordedTask>(flow.size()),
                  .site = {launch.began, launch.hosts}};
  const bool names_hosts = std::ranges::any_of(
      launch.attempts, [](const io::TracedAttempt& attempt) { return attempt.host.has_value(); });
  std::size_t matched = 0;
  const auto task_of = [&](const io::TracedAttempt& attempt) {
    return attempt.task ? flow.find(pipeline.workflow.name(*attempt.task)) : std::nullopt;
  };
  for (const io::TracedAttempt& attempt : launch.attempts) {
    const auto task = task_of(attempt);
    if (!task || !attempt.is_done()) continue;
    ++matched;
    run.tasks[*task] = recorded_task(attempt, names_hosts);
  }
  for (const io::TracedAttempt& attempt : launch.attempts) {
    const auto task = attempt.status == io::TracedStatus::failed ? task_of(attempt) : std::nullopt;
    if (!task || !run.tasks[*task].runtime) continue;
    run.failures.push_back({*task, attempt.runtime.value_or(Seconds())});
    if (attempt.submit) run.tasks[*task].submit = std::min(run.tasks[*task].submit, attempt.submit);
  }
  if (!are_few(launch.count(io::TracedStatus::finished) + launch.count(io::TracedStatus::cached) - matched,
               std::max(matched, flow.size())) ||
      matched == 0)
    fail(launch.source, ": only ", matched, " of its tasks are in ",
         flow.source().empty() ? "the workflow" : flow.source(), ", so it is a run of another one");
  if (launch.is_whole() && launch.makespan > Seconds() && reaches_the_end(run, flow))
    run.makespan = launch.makespan;
  return run;
}

/// What a model keeps of a VM type.
inline Vm as_recorded(const Vm& vm) {
  return {.name = io::recorded_type,
          .cores = vm.cores,
          .speed = vm.speed,
          .memory = vm.memory,
          .price_per_hour = vm.price_per_hour > 0 ? vm.price_per_hour : 1};
}

/// One experiment of some of a pipeline's launches, with the times and the requests that those had.
inline Experiment experiment_of(const io::Pipeline& pipeline, const std::vector<const io::Launch*>& launches,
                                const io::ExperimentSetting& setting, std::vector<std::string>& warnings) {
  Experiment experiment{launches.size() > 1 ? cat(launches.front()->source, " +", launches.size() - 1)
                                            : launches.front()->source,
                        setting.workflow ? *setting.workflow : pipeline.workflow,
                        setting.cloud ? *setting.cloud : launches.front()->fleet,
                        setting.scheduler.value_or(scheduler::Backfill())};
  const bool is_given = setting.cloud && !setting.cloud->groups().empty();
  experiment.machine = is_given ? as_recorded(setting.cloud->groups().front().vm) : pipeline.machine();
  Workflow<>& flow = experiment.workflow;
  std::vector<bool> is_timed(flow.size());
  for (const io::Launch* launch : launches) {
    RecordedRun& run = experiment.runs.emplace_back(run_of(pipeline, *launch, flow));
    const bool is_resumed = launch->count(io::TracedStatus::cached) > 0;
    for (const TaskId task : flow.ids()) {
      RecordedTask& recorded = run.tasks[task];
      // A cached task's time may be one that an earlier launch has given already.
      if (is_resumed && !recorded.start && is_timed[task]) recorded = {};
      if (is_resumed || launch->cut_short) recorded.start.reset();
      is_timed[task] = is_timed[task] || recorded.runtime;
    }
    for (const io::TracedAttempt& attempt : launch->attempts) {
      if (setting.workflow || !attempt.task || !attempt.is_done()) continue;
      flow[*attempt.task].cores = attempt.cores;
      if (attempt.memory > Bytes()) flow[*attempt.task].memory = attempt.memory;
    }
  }
  if (setting.workflow) return experiment;
  const auto means = mean_times(experiment.runs);
  for (const TaskId task : flow.ids()) {
    if (means[task]) flow[task].runtime = means[task];
  }
  estimate_unknown_times(flow, warnings);
  return experiment;
}

/// One experiment for each fleet, or one in all if the setting has a cloud.
inline std::vector<Experiment> experiments_of(const io::Pipeline& pipeline,
                                              const std::vector<const io::Launch*>& launches,
                                              const io::ExperimentSetting& setting,
                                              std::vector<std::string>& warnings) {
  std::vector<std::vector<const io::Launch*>> by_fleet;
  for (const io::Launch* launch : launches) {
    const auto is_alike = [&](const std::vector<const io::Launch*>& known) {
      const VmGroup<>& one = known.front()->fleet.groups().front();
      const VmGroup<>& other = launch->fleet.groups().front();
      return setting.cloud || (one.count == other.count && one.vm == other.vm);
    };
    const auto found = std::ranges::find_if(by_fleet, is_alike);
    (found == by_fleet.end() ? by_fleet.emplace_back() : *found).push_back(launch);
  }
  std::vector<Experiment> experiments;
  experiments.reserve(by_fleet.size());
  for (const auto& alike : by_fleet) experiments.push_back(experiment_of(pipeline, alike, setting, warnings));
  return experiments;
}

}  // namespace virga::detail::formats
