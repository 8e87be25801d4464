// How running tasks slow each other.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string_view>

#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// The storage and the VMs that running tasks compete for. By default no task slows another.
struct Contention {
  /// The rate of the storage that all tasks' `io_bytes` pass through, on a fleet of one VM. A task moves them
  /// before it does its own work. It gets an equal share with every task that has such bytes and is
  /// computing.
  BytesPerSecond io_bandwidth = BytesPerSecond::unlimited();
  /// With n VMs the bandwidth is n to this power times as high: 0 for a file server, up to 1 for storage that
  /// lives on the VMs, and down to -1 for storage that thrashes.
  double io_growth = 0;
  /// 0.2 makes work take 20 % longer on a VM whose cores are all taken than on one with a single core taken.
  /// Where cores are threads, it begins once tasks must share a physical core.
  double node_slowdown = 0;
  /// If set, a task gives up its share as soon as its bytes are through. The storage is then a plain queue:
  /// tasks hardly slow each other until it is busy all the time, and after that more VMs gain nothing.
  bool io_queue = false;

  /// Whether `io_bandwidth` sets a limit.
  [[nodiscard]] bool shares_io() const { return io_bandwidth < BytesPerSecond::unlimited(); }
  /// The storage's rate on a fleet of this many VMs, by `io_growth`.
  [[nodiscard]] BytesPerSecond io_bandwidth_with(std::size_t vms) const {
    return io_bandwidth * std::pow(static_cast<double>(vms), io_growth);
  }

  bool operator==(const Contention&) const = default;
};

namespace detail {

/// From 0 to 1 with all cores taken. It is 0 with one taken, or where cores are threads, for as long as each
/// task can have a physical core to itself.
inline double node_load(double taken, int cores, int threads_per_core = 1) {
  const int free_of_charge = threads_per_core > 1 ? std::max(1, cores / threads_per_core) : 1;
  return cores > 1 ? std::clamp((taken - free_of_charge) / (cores - free_of_charge), 0.0, 1.0) : 0;
}

[[gnu::cold]] inline void validate(const Contention& contention, std::string_view owner) {
  require_positive(contention.io_bandwidth.count(), owner, "io_bandwidth");
  if (!(std::abs(contention.io_growth) <= 1))
    fail(owner, ": io_growth is ", contention.io_growth, "; it must be from -1 to 1");
  require_amount(contention.node_slowdown, owner, "node_slowdown");
}

}  // namespace detail

}  // namespace virga
