// A recorded run in the form of a simulated one, so that the two can be drawn alike.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/calibrate/identity.hpp>
#include <virga/study/simulation.hpp>

namespace virga {

namespace detail {

inline Schedule schedule_of(const Workflow<>& flow, const Cloud<>& cloud, std::vector<AttemptRecord> attempts,
                            std::optional<Seconds> makespan) {
  std::ranges::stable_sort(attempts, {}, &AttemptRecord::end);
  const Seconds end =
      std::max(makespan.value_or(Seconds()), attempts.empty() ? Seconds() : attempts.back().end);
  Schedule schedule{.scene = Simulation(flow, cloud).scene(),
                    .outcome = {.makespan = end},
                    .attempts = std::move(attempts)};
  for (const VmId vm : schedule.scene.vms()) schedule.leases.push_back({.vm = vm, .end = end});
  return schedule;
}

}  // namespace detail

/// A real run in the form of a simulated one, for `report::gantt_chart`. Nothing for a run without start
/// times or a length. If the run does not say where each task ran, all the cloud's cores are shown as one VM.
inline std::optional<Schedule> recorded_schedule(const Experiment& experiment, const RecordedRun& run) {
  if (!run.last_end() || !run.length()) return std::nullopt;
  const Seconds origin = *run.last_end() - *run.length();
  const bool by_vm = std::ranges::all_of(run.tasks, [&](const RecordedTask& task) {
    return !task.end() || (task.vm && *task.vm < experiment.cloud.vm_count());
  });
  std::vector<AttemptRecord> attempts;
  for (const TaskId id : experiment.workflow.ids()) {
    const RecordedTask& task = run.tasks[id];
    if (!task.end()) continue;
    const Seconds start = std::max(Seconds(), *task.start - origin);
    const Seconds fetched = start + task.transfer.value_or(Seconds());
    const Seconds end = fetched + *task.runtime;
    attempts.push_back({.task = id,
                        .vm = VmId(by_vm ? *task.vm : 0),
                        .ready = start,
                        .start = start,
                        .fetch_start = start,
                        .compute_start = fetched,
                        .compute_end = end,
                        .end = end});
  }
  const double cores = detail::total_cores(experiment.cloud);
  const Cloud<> pooled(1, Vm{.cores = static_cast<int>(std::clamp(cores, 1.0, 1e9))});
  return detail::schedule_of(experiment.workflow, by_vm ? experiment.cloud : pooled, std::move(attempts),
                             run.length());
}

}  // namespace virga
