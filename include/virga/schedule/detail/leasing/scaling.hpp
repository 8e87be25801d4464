// What the shipped autoscalers have in common: choosing VMs in a mixed fleet, and keeping a run moving.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <virga/schedule/view.hpp>

namespace virga::detail {

/// Types are leased in the cloud's order, so that order is the user's preference.
class Scaling {
 public:
  /// Opens a check. Leases `initial` VMs at the first, and at each a VM for any ready task that fits no
  /// leased one. Gives false if the autoscaler must sit this check out, as tasks need the room on the hosts.
  bool open_check(BasicView& view, std::size_t initial) {
    is_first_check_ = groups_.empty();
    if (is_first_check_) {
      learn(view);
      grow(view, initial);
    }
    survey(view);
    const bool was_blocked = blocked_;
    blocked_ = serve_waiting_tasks(view) || blocked_queue_;
    // At the first sign of it, a host may just be starting.
    if (!blocked_ || !was_blocked) return true;
    for (const VmId vm : view.vms()) {
      if (is_settled(vm, view) && view.is_idle(vm)) view.release(vm);
    }
    return false;
  }

  [[nodiscard]] bool is_first_check() const { return is_first_check_; }

  /// How many checks in a row, this one included, found no task ready or running.
  [[nodiscard]] std::size_t idle_checks() const { return idle_checks_; }

  /// Whether it ran before this instant, so that the scheduler has had the chance to use it.
  static bool is_settled(VmId vm, const BasicView& view) {
    return view.state(vm) == VmState::running && view.ready_time(vm) < view.now();
  }

  /// Whether it is idle, and no task that it fits waits for a VM.
  [[nodiscard]] bool is_spare(VmId vm, const BasicView& view) const {
    return view.is_idle(vm) && is_settled(vm, view) && !groups_[view.group(vm)].wanted;
  }

  /// Leases up to `count` VMs. While tasks wait, only of types that one of them fits.
  void grow(BasicView& view, std::size_t count) {
    for (Group& group : groups_) {
      if (tasks_wait_ && !group.wanted) continue;
      while (count > 0 && lease_from(group, view)) --count;
    }
  }

  /// Releases a spare VM, unless it is the last and has not been kept for `keep_checks` yet. Says if it did.
  bool shrink(BasicView& view, VmId vm, std::size_t keep_checks) {
    if (leased_ == 1 && idle_checks_ <= keep_checks) return false;
    view.release(vm);
    --leased_;
    return true;
  }

 private:
  /// The VMs of one type, and what this check has found.
  struct Group {
    std::size_t first = 0;
    std::size_t end = 0;
    std::size_t next = 0;  ///< None before this one is off.
    bool leased = false;
    bool hosted = false;  ///< One is leased and does not wait for a host.
    bool wanted = false;  ///< One would fit a task that waits.

    [[nodiscard]] bool fits(TaskId task, const WorkflowOnCloud& scene) const {
      return first < end && scene.fits(task, VmId(first));
    }
  };

  void learn(const WorkflowOnCloud& scene) {
    for (const VmId vm : scene.vms()) {
      if (scene.group(vm) >= groups_.size()) groups_.resize(scene.group(vm) + 1, {vm, vm, vm});
      groups_.back().end = vm + 1;
    }
    for (const TaskId task : scene.tasks()) {
      const auto too_small = [&](const Group& group) {
        return group.first < group.end && !group.fits(task, scene);
      };
      if (std::any_of(groups_.begin(), groups_.end(), too_small)) demanding_.push_back(task);
    }
  }

  void survey(const BasicView& view) {
    std::size_t queued = 0;
    bool busy = view.ready_count() > 0;
    leased_ = 0;
    blocked_queue_ = false;
    for (Group& group : groups_) {
      group = {group.first, group.end, group.first};
      for (std::size_t index = group.first; index < group.end; ++index) {
        const VmId vm(index);
        queued += view.queue_length(vm);
        if (!view.is_leased(vm)) continue;
        ++leased_;
        group.leased = true;
        const bool hosted = view.state(vm) != VmState::waiting_for_host;
        group.hosted = group.hosted || hosted;
        blocked_queue_ = blocked_queue_ || (!hosted && view.queue_length(vm) > 0);
        busy = busy || (view.state(vm) == VmState::running && !view.is_idle(vm));
      }
    }
    tasks_wait_ = view.ready_count() > queued;
    idle_checks_ = busy ? 0 : idle_checks_ + 1;
  }

  /// Says whether a task fits only VMs that have no host yet.
  bool serve_waiting_tasks(BasicView& view) {
    if (!tasks_wait_) return false;
    bool blocked = false;
    std::size_t others = view.ready_count();
    for (const TaskId task : demanding_) {
      if (view.state(task) != TaskState::ready) continue;
      --others;
      if (!serve(view, [&](const Group& group) { return group.fits(task, view); })) blocked = true;
    }
    if (others > 0) serve(view, [](const Group&) { return true; });
    return blocked;
  }

  /// Sees to it that a VM is leased which a task fits. Says whether one of those has a host.
  template <class Fits>
  bool serve(BasicView& view, Fits fits) {
    bool leased = false;
    bool hosted = false;
    for (Group& group : groups_) {
      if (!fits(group)) continue;
      group.wanted = true;
      leased = leased || group.leased;
      hosted = hosted || group.hosted;
    }
    for (Group& group : groups_) leased = leased || (fits(group) && lease_from(group, view));
    return hosted || view.platform().data_centres.empty();
  }

  bool lease_from(Group& group, BasicView& view) {
    while (group.next < group.end && view.state(VmId(group.next)) != VmState::off) ++group.next;
    if (group.next == group.end) return false;
    view.lease(VmId(group.next));
    group.leased = true;
    ++leased_;
    return true;
  }

  std::vector<Group> groups_;
  std::vector<TaskId> demanding_;  ///< The tasks that some type of VM is too small for.
  std::size_t leased_ = 0;
  std::size_t idle_checks_ = 0;
  bool is_first_check_ = true;
  bool tasks_wait_ = false;     ///< A ready task is queued on no VM.
  bool blocked_queue_ = false;  ///< A ready task is queued on a VM that has no host.
  bool blocked_ = false;
};

}  // namespace virga::detail
