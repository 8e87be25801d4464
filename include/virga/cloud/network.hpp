// How files reach the tasks that read them.
#pragma once

#include <cstdint>

#include <virga/cloud/file_bandwidth.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// Where a task's inputs come from, and where its outputs go.
enum class DataModel : std::uint8_t {
  incoming,  ///< A task waits for all its input bytes at its VM's bandwidth (Mathá, Eq. 1).
  direct,    ///< Each input comes from the VM that made it, and files already on the task's VM are free.
  storage,   ///< A task reads its inputs from a central store, and then writes its outputs there.
};

/// The links and the central storage. Each VM's own link is its `bandwidth`.
struct Network {
  DataModel data = DataModel::incoming;  ///< The way that files take.
  /// Whether transfers share each VM's two links and the storage link, max-min fairly.
  /// If not, each runs at the speed of its slowest link, whatever else is under way.
  bool shared_links = false;
  /// The rate of the link to storage, for reads and writes together.
  BytesPerSecond storage_bandwidth = BytesPerSecond::unlimited();
  /// The room in storage, which holds the workflow's inputs and every file that is written there. A run that
  /// needs more is an `InputError`.
  Bytes storage_capacity = Bytes::unlimited();
  /// A limit on each file's rate by its size. A transfer takes at least the sum of its files' times by this,
  /// however fast its links are.
  FileBandwidth file_bandwidth{};

  bool operator==(const Network&) const = default;
};

}  // namespace virga
