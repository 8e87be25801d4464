// Physical machines, and what the policies of a data centre see of them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// Where a host is in its cycle of being switched on and off.
enum class HostState : std::uint8_t {
  off,       ///< It holds no VM.
  starting,  ///< It is on after its `boot` time.
  on,        ///< It can take VMs.
  stopping,  ///< It is off after its `shutdown` time.
};

/// What a host draws. While it is on, that is linear in CPU use between `idle` and `full`.
struct PowerModel {
  Watts off{};                       ///< While it is switched off.
  Watts idle{};                      ///< While it is on, with no core busy.
  Watts full{};                      ///< With all cores busy.
  std::optional<Watts> switching{};  ///< While it starts or stops. If missing, `idle`.

  /// The power in this state, where `use` is the busy share of the host's cores.
  [[nodiscard]] Watts draw(HostState state, double use) const {
    if (state == HostState::on) return idle + (full - idle) * std::min(use, 1.0);
    return state == HostState::off ? off : switching.value_or(idle);
  }

  bool operator==(const PowerModel&) const = default;
};

/// A type of physical machine that VMs run on.
struct Host {
  std::string name{};                 ///< The name of the type, for messages and reports.
  int cores = 1;                      ///< The real ones, before the data centre's `overcommit`.
  Bytes memory = Bytes::unlimited();  ///< For all its VMs together.
  Seconds boot{};                     ///< The time from off to on.
  Seconds shutdown{};                 ///< The time from on to off.
  PowerModel power{};                 ///< What it draws in each state.
  double speed = 1;                   ///< Multiplies the speed of the VMs on it.
  /// The rate for the `io_bytes` of all tasks on its VMs. Each that has any gets an equal share while it
  /// computes.
  BytesPerSecond io_bandwidth = BytesPerSecond::unlimited();
  /// The rate for the `external_bytes` of all tasks on its VMs, shared as `io_bandwidth` is.
  BytesPerSecond external_bandwidth = BytesPerSecond::unlimited();

  bool operator==(const Host&) const = default;
};

/// What a VM asks of a host. A VM with unlimited memory asks for none.
struct VmRequest {
  int cores = 1;   ///< Taken from those that the host offers.
  Bytes memory{};  ///< Taken from the host's free memory.
};

/// What a placement policy or a host controller sees of one host.
struct HostStatus {
  HostState state = HostState::off;  ///< Only a host that is on takes VMs.
  int cores = 0;                     ///< The cores that it offers to VMs, overcommitment included.
  int free_cores = 0;                ///< The offered cores that no VM holds.
  Bytes free_memory{};               ///< The memory that no VM holds.

  /// Whether no VM is on it.
  [[nodiscard]] bool empty() const { return free_cores == cores; }
  /// Whether the VM would fit, in whatever state the host is.
  [[nodiscard]] bool has_room(const VmRequest& vm) const {
    return vm.cores <= free_cores && vm.memory <= free_memory;
  }
  /// Whether it is on and has room for the VM.
  [[nodiscard]] bool accepts(const VmRequest& vm) const { return state == HostState::on && has_room(vm); }
};

namespace detail {

[[gnu::cold]] inline void validate(const Host& host, std::string_view owner) {
  require_positive(host.cores, owner, "cores");
  require_positive(host.memory.count(), owner, "memory");
  require_positive(host.speed, owner, "speed");
  require_amount(host.speed, owner, "speed");
  require_positive(host.io_bandwidth.count(), owner, "io_bandwidth");
  require_positive(host.external_bandwidth.count(), owner, "external_bandwidth");
  require_amount(host.boot.count(), owner, "boot");
  require_amount(host.shutdown.count(), owner, "shutdown");
  require_amount(host.power.off.count(), owner, "off power");
  require_amount(host.power.idle.count(), owner, "idle power");
  require_amount(host.power.full.count(), owner, "full power");
  require_amount(host.power.switching.value_or(Watts()).count(), owner, "switching power");
  if (host.power.full < host.power.idle) fail(owner, ": its full power is below its idle power");
}

}  // namespace detail
}  // namespace virga
