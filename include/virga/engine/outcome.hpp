// The figures of one replication.
#pragma once

#include <cstddef>

#include <virga/cloud/billing.hpp>
#include <virga/cloud/cloud.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// How long one replication took, and what it cost.
struct Outcome {
  Seconds makespan{};      ///< From time 0 to the end of the last task, or to when the run was given up.
  Bill bill{};             ///< The cost, by item.
  double speedup = 0;      ///< The sum of the tasks' runtimes over the makespan.
  double utilisation = 0;  ///< The share of running VMs' core time for which tasks held slots.
  KilowattHours energy{};  ///< What all hosts used, from the cloud's `energy_from` to the end.
  Seconds provisioning{};  ///< The longest that a VM took from being asked for to running.
  Seconds throttled{};     ///< The time that VMs were held back for lack of credits, summed over VMs.
  std::size_t failed_attempts = 0;  ///< Those that failed by themselves or with their VM.
  bool failed = false;              ///< A task used up its retries, and the run was given up.

  /// The total of the bill.
  [[nodiscard]] Money cost() const { return bill.total(); }
};

}  // namespace virga
