// A fragment is the stretch of a job log that follows one job.
#pragma once

#include <cstddef>
#include <vector>

#include <virga/core/distribution.hpp>
#include <virga/core/units.hpp>
#include <virga/forecast/enactment_plan.hpp>

namespace virga::forecast {

/// One simulated run of the workflow, in front of the stretch of a job log that follows one job.
struct Fragment {
  std::size_t replication = 0;  ///< The index that plays this run again.
  std::size_t job = 0;          ///< The position in the log of the first job after the warm-up.
  Seconds start{};              ///< The time in the log at which the workflow begins.
  Seconds makespan{};           ///< How long the workflow took in it.
  /// The part of the log that was played: from the first job of the warm-up to the end of the workflow.
  Interval<Seconds> span{};
  std::vector<Seconds> times{};  ///< Of the tasks, as `EnactmentPlan` defines and orders them.

  /// Whether the two played some of the same part of the log.
  [[nodiscard]] bool overlaps(const Fragment& other) const {
    return span.low <= other.span.high && other.span.low <= span.high;
  }
};

}  // namespace virga::forecast
