// The states of tasks and VMs, and the other values that a view gives.
#pragma once

#include <cstdint>
#include <functional>

#include <virga/cloud/host.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>
#include <virga/noise/attempt.hpp>

namespace virga {

enum class TaskState : std::uint8_t {
  waiting,  ///< For its parents, its release time or the delay of a retry.
  ready,
  running,
  finished,
};

enum class VmState : std::uint8_t {
  off,  ///< Not leased.
  waiting_for_host,
  fetching_image,
  booting,
  running,
  draining,  ///< Released, and moving files that later tasks need to storage.
  failed,    ///< It cannot be leased until its downtime is over.
};

struct RunningAttempt {
  TaskId task{};
  VmId vm{};
  Seconds started{};    ///< When it took its slot.
  double progress = 0;  ///< The share of its computation that is done, from 0 to 1.
  bool is_copy = false;
};

struct HeldInput {
  VmId vm{};
  Bytes bytes{};
};

struct HostReading {
  const Host& type;  ///< With its power model.
  HostStatus status{};
  Watts power{};           ///< That it draws now.
  KilowattHours energy{};  ///< That it has used since time 0.
};

/// A task's computing time on a VM, as schedulers are to believe it.
using Estimator = std::function<Seconds(TaskId, VmId)>;

}  // namespace virga
