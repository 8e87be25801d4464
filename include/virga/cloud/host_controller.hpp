// Policies that switch hosts on and off (Al-Haboobi, section 4.1).
#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include <virga/cloud/host.hpp>

namespace virga {

/// A policy that switches hosts on and off. It is called whenever a VM or a host has come or gone, with the
/// VMs that wait, oldest first. It gets a copy of the hosts to write on: it sets the `state` of one that is
/// off to `starting`, or of an empty one that is on to `stopping`. Hosts that it starts on its first call,
/// before any VM is asked for, are on from the beginning. Threads share the policy, so it keeps no state.
using HostController = std::function<void(std::span<HostStatus> hosts, std::span<const VmRequest> waiting)>;

namespace detail {

inline void stop_empty_hosts(std::span<HostStatus> hosts) {
  for (HostStatus& host : hosts) {
    if (host.state == HostState::on && host.empty()) host.state = HostState::stopping;
  }
}

inline HostStatus* host_with_room(std::span<HostStatus> hosts, HostState state, const VmRequest& vm) {
  for (HostStatus& host : hosts) {
    if (host.state == state && host.has_room(vm)) return &host;
  }
  return nullptr;
}

}  // namespace detail

namespace host_controller {

/// Keeps every host running from the beginning. It is the default.
struct AlwaysOn {
  /// Starts every host that is off.
  void operator()(std::span<HostStatus> hosts, std::span<const VmRequest>) const {
    for (HostStatus& host : hosts) {
      if (host.state == HostState::off) host.state = HostState::starting;
    }
  }
};

/// Starts one host while VMs wait, and the next only when that one is on.
struct OneAtATime {
  /// Starts a host that the oldest waiting VM fits, or stops the empty hosts if no VM waits.
  void operator()(std::span<HostStatus> hosts, std::span<const VmRequest> waiting) const {
    if (waiting.empty()) return detail::stop_empty_hosts(hosts);
    for (const HostStatus& host : hosts) {
      if (host.state == HostState::starting) return;
    }
    if (auto* host = detail::host_with_room(hosts, HostState::off, waiting.front()))
      host->state = HostState::starting;
  }
};

/// Starts as many hosts as all the waiting VMs need.
struct ManyAtOnce {
  /// Finds or starts a host for each waiting VM in turn, or stops the empty hosts if no VM waits.
  void operator()(std::span<HostStatus> hosts, std::span<const VmRequest> waiting) const {
    if (waiting.empty()) return detail::stop_empty_hosts(hosts);
    for (const VmRequest& vm : waiting) {
      HostStatus* host = detail::host_with_room(hosts, HostState::on, vm);
      if (host == nullptr) host = detail::host_with_room(hosts, HostState::starting, vm);
      if (host == nullptr) host = detail::host_with_room(hosts, HostState::off, vm);
      if (host == nullptr) return;  // Those behind it wait for it.
      if (host->state == HostState::off) host->state = HostState::starting;
      host->free_cores -= vm.cores;
      host->free_memory -= vm.memory;
    }
  }
};

}  // namespace host_controller
}  // namespace virga
