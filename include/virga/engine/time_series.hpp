// The course of one replication, as means over equal intervals.
#pragma once

#include <vector>

#include <virga/engine/schedule.hpp>

namespace virga {

/// One interval of a replication. Each figure is a mean over the time from `start` to `end`, so nothing
/// between two points is missed.
struct TimePoint {
  Seconds start{};           ///< When the interval begins.
  Seconds end{};             ///< When it ends, and the next begins.
  double vms = 0;            ///< The VMs that are running or draining.
  double starting_vms = 0;   ///< The VMs that were asked for, and are not running yet.
  double cpu_use = 0;        ///< The share of the running VMs' cores on which tasks compute.
  double hosts_on = 0;       ///< The hosts that are on, without those that are starting or stopping.
  double host_cpu_use = 0;   ///< The busy share of all the hosts' cores, on or off, other tenants included.
  Watts power{};             ///< What all hosts draw.
  double queue_length = 0;   ///< Tasks that are ready and have no slot.
  Seconds queue_wait{};      ///< From ready to start, as a mean over the tasks that start in the interval.
  BytesPerSecond network{};  ///< Files and images whose transfer was completed, and tasks' `external_bytes`.
  BytesPerSecond disk{};     ///< Tasks' `io_bytes`.
  BytesPerSecond network_in{};   ///< The files and images of `network` that reach a VM.
  BytesPerSecond network_out{};  ///< The files of `network` that leave a VM.
  /// Tasks' inputs, spread over their computations. If a task has `io_bytes`, those count in place of its
  /// files, split between reading and writing as its inputs and outputs are.
  BytesPerSecond disk_read{};
  BytesPerSecond disk_write{};  ///< Tasks' outputs, counted as for `disk_read`.
};

/// A point for each interval from time 0 to the end, where the last is cut off. A run that took no time has
/// none. More than a million points are refused.
VIRGA_DECL std::vector<TimePoint> time_series(const Schedule& schedule, Seconds interval);

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/engine/detail/time_series.ipp>
#endif
