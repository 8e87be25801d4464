// What recorded runs do not say themselves: the workflow, the cloud and the scheduler.
#pragma once

#include <optional>
#include <string>

#include <virga/cloud/cloud.hpp>
#include <virga/schedule/erased.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::io {

/// What runs do not say themselves, for those that are given without an experiment file.
struct ExperimentSetting {
  std::optional<Workflow<>> workflow{};  ///< The graph that was run. A runs table needs it.
  /// A runs table needs it. For executions, it replaces the machines that they list.
  std::optional<Cloud<>> cloud{};
  /// If missing, the greedy queue, or for traces `Backfill`.
  std::optional<virga::scheduler::Any> scheduler{};
  /// For traces, in place of `cloud`: a fleet of their machines, such as "4xrecorded".
  std::string recorded_cloud{};
};

}  // namespace virga::io
