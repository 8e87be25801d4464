// What recorded runs do not say themselves: the workflow, the cloud and the scheduler.
#pragma once

#include <optional>
#include <string>

#include <virga/cloud/cloud.hpp>
#include <virga/schedule/erased.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::io {

/// For runs that are given without an experiment file. A runs table needs the first two.
struct ExperimentSetting {
  std::optional<Workflow<>> workflow{};
  std::optional<Cloud<>> cloud{};  ///< In place of the machines that executions list.
  std::optional<virga::scheduler::Any>
      scheduler{};               ///< If missing, the greedy queue, or for traces `Backfill`.
  std::string recorded_cloud{};  ///< For traces, in place of `cloud`: a fleet of their machines, such as
                                 ///< "4xrecorded".
};

}  // namespace virga::io
