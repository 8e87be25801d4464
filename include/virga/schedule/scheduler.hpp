// The concepts of a scheduler, a planner and an autoscaler.
//
// A scheduler is a copyable struct. Each replication starts from a fresh copy, so it may keep any state.
// It needs `on_ready`, and may have any of the others:
//
//   void on_begin(auto& view)                          at time 0, before any task is ready
//   void on_finish(TaskId, VmId, auto& view)           a task has succeeded
//   void on_timer(std::size_t tag, auto& view)         a time asked for with `view.wake_at` has come
//   void on_ready(TaskId, auto& view)                  a task that is not queued can run, or must run again
//   void on_free(VmId, auto& view)                     a VM has come up or has freed a core
//   void decide(auto& view)                            after all the events of one instant
//   static constexpr bool leases_vms = true;           the run begins with no VM
//
// A planner has only `Plan plan(const auto& view) const`. An autoscaler has a `Seconds interval` and
// `void on_check(auto& view)`, which is called at time 0 and then after every interval.
#pragma once

#include <concepts>
#include <cstddef>
#include <vector>

#include <virga/schedule/view.hpp>

namespace virga {

/// A VM for every task, chosen before the run. The engine moves a task that fails to another VM.
struct Plan {
  std::vector<VmId> vm{};  ///< Where each task is to run, by `TaskId`.
  /// Every task, parents before children: each VM starts its tasks in this order.
  /// If empty, each starts them in the order they become ready.
  std::vector<TaskId> order{};
};

/// A copyable type that decides during the run. It has `on_ready`, and may have the other hooks in
/// schedule/scheduler.hpp.
template <class S, class AView = View<>>
concept Scheduler = std::copy_constructible<S> &&
                    requires(S& scheduler, TaskId task, AView& view) { scheduler.on_ready(task, view); };

/// A copyable type whose `plan(view)` decides before the run. It is asked once, or once in each replication
/// if the noise gives VMs speeds of their own.
template <class P, class AView = View<>>
concept Planner = std::copy_constructible<P> && requires(const P& planner, const AView& view) {
  { planner.plan(view) } -> std::convertible_to<Plan>;
};

/// A copyable type whose `on_check(view)` leases and releases VMs, at time 0 and after every `interval`. With
/// an autoscaler, the run begins with no VM.
template <class A, class AView = View<>>
concept Autoscaler = std::copy_constructible<A> && requires(A& autoscaler, AView& view) {
  { autoscaler.interval } -> std::convertible_to<Seconds>;
  autoscaler.on_check(view);
};

}  // namespace virga
