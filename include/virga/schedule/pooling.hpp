// Autoscaling that keeps VMs in reserve (Al-Haboobi's PoolingVI).
#pragma once

#include <cstddef>

#include <virga/core/error.hpp>
#include <virga/schedule/detail/leasing/scaling.hpp>

namespace virga::autoscaler {

/// Each check leases or releases as many VMs as it takes to have `idle` of them idle or on their way up.
struct Pooling {
  Seconds interval{120};         ///< The time between two checks.
  std::size_t idle = 4;          ///< The number of VMs to keep in reserve.
  std::size_t initial = 0;       ///< VMs to lease at time 0.
  std::size_t keep_checks = 30;  ///< After this many checks with no task ready or running, the pool goes too.
  detail::Scaling scaling{};

  /// Throws an `InputError` if `idle` is 0.
  void validate() const { detail::require_positive(static_cast<double>(idle), "pooling autoscaler", "idle"); }

  /// Brings the reserve to its size, and leases a VM for any ready task that fits no leased one.
  void on_check(BasicView& view) {
    if (!scaling.open_check(view, initial)) return;
    const std::size_t target = scaling.idle_checks() > keep_checks ? 0 : idle;
    std::size_t pool = 0;
    for (const VmId vm : view.vms()) {
      const bool starting = view.is_leased(vm) && view.state(vm) != VmState::running;
      if (starting ? view.queue_length(vm) == 0 : view.is_idle(vm)) ++pool;
    }
    if (pool < target) return scaling.grow(view, target - pool);
    if (scaling.is_first_check()) return;  // The initial VMs have had no chance of a host yet.
    for (std::size_t index = view.vms().size(); index-- > 0 && pool > target;) {
      const VmId vm(index);
      // One that has no host is not billed yet, and would keep a host running if it got one.
      const bool unhosted = view.state(vm) == VmState::waiting_for_host && view.ready_count() == 0;
      if ((unhosted || scaling.is_spare(vm, view)) && scaling.shrink(view, vm, keep_checks)) --pool;
    }
  }
};

}  // namespace virga::autoscaler
