// What ASAP and AFAP have in common: Bertot's broker, which leases VMs as tasks become ready.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstddef>
#include <vector>

#include <virga/cloud/detail/fleet.hpp>
#include <virga/schedule/detail/leasing/bookings.hpp>
#include <virga/schedule/view.hpp>

namespace virga::detail {

/// What the hosts could hold if they held nothing else, which caps leases beside each group's count.
/// Without data centres there is no end to it.
struct HostRoom {
  double vms = infinity;    ///< Of one type.
  double cores = infinity;  ///< For all types together.
};

inline HostRoom host_room(const Platform& platform, const Vm& type) {
  if (platform.data_centres.empty()) return {};
  const VmRequest request = request_of(type);
  HostRoom room{0, 0};
  for (const DataCentre& centre : platform.data_centres) {
    for (const HostGroup& group : centre.hosts) {
      const HostStatus host = empty_status(centre, group.host);
      const double by_memory = request.memory > Bytes() ? host.free_memory / request.memory : infinity;
      const double each = std::floor(std::min(1.0 * host.cores / request.cores, by_memory));
      const auto hosts = static_cast<double>(group.count);
      room.vms += may_host(centre, type) ? hosts * each : 0;
      room.cores += hosts * host.cores;
    }
  }
  return room;
}

/// How a broker rates a VM for a task. Less is better, and each field breaks the ties of the one before.
struct BrokerRank {
  int choice = 0;  ///< The first choice, the second, ...
  double measure = 0;
  double tie_break = 0;

  auto operator<=>(const BrokerRank&) const = default;
};

/// Queues each task, as soon as it is ready, on the VM with the least `Rule::rank(offer, vm, view)`.
/// The task never moves, unless it fails. An idle VM is released at the shutdown margin.
template <class Rule>
class Broker {
 public:
  static constexpr bool leases_vms = true;

  void on_begin(BasicView& view) {
    bookings_.reset(view);
    release_at_.assign(view.vms().size(), -forever);
    groups_.clear();
    for (const VmId vm : view.vms()) {
      if (view.group(vm) >= groups_.size())
        groups_.resize(view.group(vm) + 1, {vm, vm, vm, host_room(view.platform(), view.vm_type(vm))});
      groups_.back().end = vm + 1;
    }
  }

  void on_ready(TaskId task, BasicView& view) {
    bookings_.strike(task, view);
    const VmId vm = choose(task, view);
    if (view.state(vm) == VmState::off) view.lease(vm);
    note_use(vm, view);
    bookings_.book(task, vm, view);
    view.queue(task, vm);
  }

  void on_finish(TaskId task, VmId, BasicView& view) { bookings_.strike(task, view); }

  void on_free(VmId vm, BasicView& view) {
    note_use(vm, view);
    if (!view.is_idle(vm)) return;
    const Billing& billing = view.platform().billing;
    const double periods = billing.periods(view.vm_type(vm), view.now() - view.billed_from(vm));
    const Seconds time = view.billed_from(vm) + periods * billing.period - billing.shutdown_margin;
    if (time <= view.now()) return view.release(vm);
    if (time != release_at_[vm]) view.wake_at(time, vm);
    release_at_[vm] = time;
  }

  void on_timer(std::size_t tag, BasicView& view) {
    const VmId vm(tag);
    if (view.now() == release_at_[vm] && view.is_idle(vm)) view.release(vm);
  }

 private:
  /// The VMs of one type. Those from `unused` on have never been seen leased, so one stands for them all.
  struct Group {
    std::size_t first;
    std::size_t unused;
    std::size_t end;
    HostRoom room;
  };

  void note_use(VmId vm, const WorkflowOnCloud& scene) {
    Group& group = groups_[scene.group(vm)];
    group.unused = std::max(group.unused, vm + 1);
  }

  /// Whether one more VM of the group could get a host only when another is released.
  [[nodiscard]] bool hosts_are_full(const Group& wanted, const BasicView& view) const {
    if (view.platform().data_centres.empty()) return false;
    double vms = 1;
    double cores = view.vm_type(VmId(wanted.first)).cores;
    for (const Group& group : groups_) {
      for (std::size_t index = group.first; index < group.unused; ++index) {
        if (!view.is_leased(VmId(index))) continue;
        vms += &group == &wanted ? 1 : 0;
        cores += view.vm_type(VmId(index)).cores;
      }
    }
    return vms > wanted.room.vms || cores > wanted.room.cores;
  }

  /// A VM that is down or draining, or on which the task has just failed, comes after all others. Last of all
  /// is a new one for which the hosts are full: it might wait for a whole billing period.
  [[nodiscard]] BrokerRank rank(TaskId task, VmId vm, bool no_room, const BasicView& view) const {
    BrokerRank rank = Rule::rank(bookings_.offer(task, vm, view), vm, view);
    if (view.state(vm) > VmState::running || view.should_avoid(task, vm)) rank.choice += Rule::choices;
    if (no_room && !view.is_leased(vm)) rank.choice += 2 * Rule::choices;
    return rank;
  }

  /// Some VM fits the task, or the run would have been refused.
  [[nodiscard]] VmId choose(TaskId task, const BasicView& view) const {
    VmId best;
    BrokerRank least{.choice = 4 * Rule::choices};
    for (const Group& group : groups_) {
      if (group.first == group.end || !view.fits(task, VmId(group.first))) continue;
      const bool no_room = hosts_are_full(group, view);
      for (std::size_t index = group.first; index < group.end; ++index) {
        const VmId vm(index);
        if (const BrokerRank its = rank(task, vm, no_room, view); its < least) {
          best = vm;
          least = its;
        }
        if (index >= group.unused && view.state(vm) == VmState::off) break;
      }
    }
    return best;
  }

  Bookings bookings_;
  std::vector<Group> groups_;
  std::vector<Seconds> release_at_;  ///< By VM: its last timer.
};

}  // namespace virga::detail
