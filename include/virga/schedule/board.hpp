// The states of tasks and VMs, and the other values that a view gives.
#pragma once

#include <cstdint>
#include <functional>

#include <virga/cloud/host.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>
#include <virga/noise/attempt.hpp>

namespace virga {

/// How far a task has come in a replication.
enum class TaskState : std::uint8_t {
  waiting,   ///< For its parents, its release time, a cap or the delay of a retry.
  ready,     ///< It could run, and has no slot. It may be queued on a VM.
  running,   ///< At least one attempt of it holds a slot.
  finished,  ///< An attempt of it has succeeded.
};

/// How far a VM's lease has come.
enum class VmState : std::uint8_t {
  off,               ///< Not leased.
  waiting_for_host,  ///< Asked for, and not billed yet.
  fetching_image,    ///< It has a host, and reads its image from storage.
  booting,           ///< It has its image, and takes no task yet.
  running,           ///< It takes tasks.
  draining,          ///< Released, and moving files that later tasks need to storage.
  failed,            ///< It cannot be leased until its downtime is over.
};

/// What a scheduler sees of an attempt that holds a slot.
struct RunningAttempt {
  TaskId task{};         ///< What it runs.
  VmId vm{};             ///< Where it runs.
  Seconds started{};     ///< When it took its slot.
  double progress = 0;   ///< The share of its computation that is done, from 0 to 1.
  bool is_copy = false;  ///< It was started while another attempt of the task ran.
};

/// An input of a task that is on a VM already.
struct HeldInput {
  VmId vm{};      ///< Where it is.
  Bytes bytes{};  ///< Its size.
};

/// What a scheduler sees of a host at one instant.
struct HostReading {
  const Host& type;        ///< Its description, with its power model.
  HostStatus status{};     ///< Its state, and the room that it has left.
  Watts power{};           ///< What it draws now.
  KilowattHours energy{};  ///< What it has used since time 0.
};

/// A task's computing time on a VM, as schedulers are to believe it.
using Estimator = std::function<Seconds(TaskId, VmId)>;

}  // namespace virga
