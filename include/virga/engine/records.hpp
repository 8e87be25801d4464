// What observers are told, and what a schedule is made of.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include <virga/cloud/credits.hpp>
#include <virga/cloud/host.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// How an attempt ended.
enum class AttemptStatus : std::uint8_t {
  finished,   ///< It completed the task.
  failed,     ///< It broke off, by itself or with its VM.
  cancelled,  ///< It was stopped, as when another attempt of its task finished first.
};

/// One try at running a task. The times never decrease from `ready` to `end`, and a stage that it never
/// reached has the time `end`.
struct AttemptRecord {
  TaskId task{};           ///< What it ran.
  VmId vm{};               ///< Where it ran.
  std::size_t number = 0;  ///< 0 for the task's first try; retries and copies count up.
  bool is_copy = false;    ///< It was started while another attempt of the task ran.
  AttemptStatus status = AttemptStatus::finished;  ///< How it ended.
  std::string cause{};                             ///< Why it failed, if it did.
  Seconds ready{};                                 ///< When the task last became ready.
  Seconds start{};                                 ///< When it took its slot.
  Seconds fetch_start{};    ///< When the engine's overheads were over, and it began to wait for inputs.
  Seconds compute_start{};  ///< When it had its inputs.
  Seconds compute_end{};    ///< When it stopped computing, and began to write any outputs.
  Seconds end{};            ///< When it gave its slot back.
  Seconds shared_io{};      ///< The first part of its computation, in which it waited for shared storage.
};

/// Why data was moved.
enum class TransferKind : std::uint8_t {
  input,     ///< To an attempt that holds its slot.
  prefetch,  ///< From a parent to a task that is queued on another VM.
  output,    ///< From an attempt to storage.
  image,     ///< From storage to a VM that is about to boot.
  drain,     ///< From a released VM to storage, for the tasks that still need its files.
};

/// One movement of data between two VMs, or between a VM and storage.
struct TransferRecord {
  TransferKind kind = TransferKind::input;  ///< Why it was made.
  std::optional<TaskId> task{};  ///< The one that reads or writes the data. Missing for an image or a drain.
  /// The sender. Missing for storage, and for inputs whose source is not modelled.
  std::optional<VmId> from{};
  std::optional<VmId> to{};  ///< The receiver. Missing for storage.
  Bytes bytes{};             ///< Its full size, even if it was cut short.
  Seconds start{};           ///< When it began.
  Seconds end{};             ///< When it was through, or was cut short.
  bool completed = true;     ///< False if it was cut short.
};

/// Why a VM's lease ended.
enum class LeaseEnd : std::uint8_t {
  run_ended,    ///< It was still leased when the replication was over.
  released,     ///< A scheduler or an autoscaler gave it up.
  crashed,      ///< A noise policy made it fail.
  interrupted,  ///< The provider took a spot VM back.
};

/// A VM's life. A stage that it never reached has the time `end`.
struct LeaseRecord {
  VmId vm{};                                ///< Its place in the cloud, which later leases may take again.
  std::optional<HostId> host{};             ///< Missing if the cloud has no hosts, or it never got one.
  LeaseEnd ended_by = LeaseEnd::run_ended;  ///< Why it is gone.
  std::string cause{};                      ///< Why it crashed or was interrupted, if it was.
  Seconds requested{};                      ///< When it was asked for.
  Seconds placed{};                         ///< When it had a host, and its bill began.
  Seconds boot_start{};                     ///< When it had its image.
  Seconds running{};                        ///< When it could take tasks.
  Seconds end{};                            ///< When it was gone.
  double billed_periods = 0;                ///< The periods paid, as `Billing::periods` counts them.
  Money cost = 0;                           ///< The price of those periods, and of any surplus credits.
  std::optional<CreditBalance> credits{};   ///< What a burstable VM had left at the end.
};

/// A host's condition from `time` until its next record. Hosts are numbered through all data centres.
struct HostRecord {
  HostId host{};   ///< Which one it is.
  Seconds time{};  ///< When the change came. Negative during the warm-up of a background load.
  HostState state = HostState::off;  ///< Whether it is on, off or in between.
  double cpu_use = 0;                ///< The busy share of its cores.
  Watts power{};                     ///< What it draws.
};

}  // namespace virga
