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

enum class AttemptStatus : std::uint8_t { finished, failed, cancelled };

/// The times never decrease from `ready` to `end`. The attempt holds its slot from `start` to `end`.
struct AttemptRecord {
  TaskId task{};
  VmId vm{};
  std::size_t number = 0;
  bool is_copy = false;
  AttemptStatus status = AttemptStatus::finished;
  std::string cause{};  ///< Of a failure.
  Seconds ready{};
  Seconds start{};
  Seconds fetch_start{};    ///< The engine's overheads lie before this,
  Seconds compute_start{};  ///< the wait for inputs before this,
  Seconds compute_end{};    ///< and the writing of outputs after this.
  Seconds end{};
  Seconds shared_io{};  ///< The first part of its computation, in which it waited for shared storage.
};

enum class TransferKind : std::uint8_t {
  input,     ///< For an attempt that holds its slot.
  prefetch,  ///< From a parent to a task that is queued on another VM.
  output,
  image,
  drain,  ///< The files of a VM that was released.
};

struct TransferRecord {
  TransferKind kind = TransferKind::input;
  std::optional<TaskId> task{};
  std::optional<VmId> from{};  ///< Storage, if missing.
  std::optional<VmId> to{};
  Bytes bytes{};
  Seconds start{};
  Seconds end{};
  bool completed = true;
};

enum class LeaseEnd : std::uint8_t { run_ended, released, crashed, interrupted };

/// A VM's life. A stage that it never reached has the time `end`.
struct LeaseRecord {
  VmId vm{};
  std::optional<HostId> host{};
  LeaseEnd ended_by = LeaseEnd::run_ended;
  std::string cause{};  ///< Of a crash or an interruption.
  Seconds requested{};
  Seconds placed{};  ///< It has a host, and its bill begins.
  Seconds boot_start{};
  Seconds running{};
  Seconds end{};
  double billed_periods = 0;
  Money cost = 0;
  std::optional<CreditBalance> credits{};  ///< At the end.
};

/// A host's condition from `time` until its next record. Hosts are numbered through all data centres.
struct HostRecord {
  HostId host{};
  Seconds time{};  ///< Negative during the warm-up of a background load.
  HostState state = HostState::off;
  double cpu_use = 0;  ///< The busy share of its cores.
  Watts power{};
};

}  // namespace virga
