// Reads what Nextflow or Snakemake left of a pipeline's launches.
#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/recorded_schedule.hpp>
#include <virga/io/detail/engines/launch_runs.hpp>
#include <virga/io/detail/workflow/any_format.hpp>
#include <virga/io/launch.hpp>

namespace virga::io {

/// Reads Nextflow's trace or report, Snakemake's log, or a folder that holds them, itself or in
/// `pipeline_info` or `.snakemake/log`. Edges that the engine does not record are inferred over all the
/// launches. If a folder has launches of several workflows, the largest is taken, with a warning.
inline Loaded<Pipeline> read_pipeline(const std::filesystem::path& path, const ReadOptions& options = {}) {
  Loaded<Pipeline> loaded = detail::formats::read_any_pipeline(path, options);
  if (loaded.value.launches.empty())
    detail::fail(path.string(), ": this is a workflow, and no trace of Nextflow or log of Snakemake");
  if (loaded.value.machine_is_guessed)
    loaded.warnings.push_back(detail::located(loaded.value.workflow.source()) + loaded.value.machine_source);
  return loaded;
}

/// A launch as if it had been simulated, for `report::gantt_chart` and `write_attempts`. It lacks the
/// attempts that have no times, that were cached, or whose task the workflow does not have.
inline Schedule recorded_schedule(const Pipeline& pipeline, const Launch& launch) {
  std::vector<AttemptRecord> records;
  std::vector<std::size_t> tries(pipeline.workflow.size());
  for (const TracedAttempt& attempt : launch.attempts) {
    const std::optional<Seconds> began = attempt.start();
    if (!attempt.task || !began || attempt.status == TracedStatus::cached) continue;
    const Seconds start = std::max(Seconds(), *began);
    const Seconds end = std::max(start, *attempt.end);
    records.push_back({.task = *attempt.task,
                       .vm = VmId(attempt.host.value_or(0)),
                       .number = tries[*attempt.task]++,
                       .status = attempt.is_done() ? AttemptStatus::finished : AttemptStatus::failed,
                       .ready = std::clamp(attempt.submit.value_or(start), Seconds(), start),
                       .start = start,
                       .fetch_start = start,
                       .compute_start = std::max(start, end - attempt.script.value_or(forever)),
                       .compute_end = end,
                       .end = end});
  }
  return detail::schedule_of(pipeline.workflow, launch.fleet, std::move(records), launch.makespan);
}

}  // namespace virga::io
