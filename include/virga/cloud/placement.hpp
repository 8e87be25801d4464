// Policies that pick the host for a VM.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>

#include <virga/cloud/host.hpp>
#include <virga/core/rng.hpp>

namespace virga {

/// A policy that gives the position of a host that `accepts` the VM, or nothing to let it wait. Threads share
/// the policy, so it keeps no state.
using Placement =
    std::function<std::optional<std::size_t>(std::span<const HostStatus>, const VmRequest&, Rng&)>;

namespace placement {

/// Fills the hosts in their order. It is the default.
struct FirstFit {
  /// The first host that accepts the VM, if any does.
  std::optional<std::size_t> operator()(std::span<const HostStatus> hosts, const VmRequest& vm, Rng&) const {
    for (std::size_t i = 0; i < hosts.size(); ++i) {
      if (hosts[i].accepts(vm)) return i;
    }
    return std::nullopt;
  }
};

/// Scatters VMs over the hosts.
struct Random {
  /// Any host that accepts the VM, each as likely.
  std::optional<std::size_t> operator()(std::span<const HostStatus> hosts, const VmRequest& vm,
                                        Rng& rng) const {
    std::optional<std::size_t> chosen;
    std::size_t seen = 0;
    for (std::size_t i = 0; i < hosts.size(); ++i) {
      if (hosts[i].accepts(vm) && rng.below(++seen) == 0) chosen = i;
    }
    return chosen;
  }
};

/// Spreads VMs evenly over the hosts.
struct LeastLoaded {
  /// Of the hosts that accept the VM, the first with the largest share of its cores free.
  std::optional<std::size_t> operator()(std::span<const HostStatus> hosts, const VmRequest& vm, Rng&) const {
    std::optional<std::size_t> chosen;
    double most_free = 0;
    for (std::size_t i = 0; i < hosts.size(); ++i) {
      const double free = static_cast<double>(hosts[i].free_cores) / hosts[i].cores;
      if (!hosts[i].accepts(vm) || free <= most_free) continue;
      chosen = i;
      most_free = free;
    }
    return chosen;
  }
};

}  // namespace placement
}  // namespace virga
