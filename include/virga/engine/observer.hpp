// The concept of an observer, which is told what happens in a replication and cannot change it.
//
// An observer is any object with some of these hooks. Pass it to `Simulation::run`, after the replication.
//
//   void on_ready(TaskId, const auto& view)                      a task can run
//   void on_start(TaskId, VmId, const auto& view)                an attempt takes its slot
//   void on_attempt(const AttemptRecord&, const auto& view)      an attempt has ended
//   void on_transfer(const TransferRecord&, const auto& view)    a transfer has ended
//   void on_lease(const LeaseRecord&, const auto& view)          a VM is gone
//   void on_host(const HostRecord&, const auto& view)            a host's state or load has changed
//   void on_end(const Outcome&, const auto& view)                the replication is over
//
// The records are in records.hpp. The view is a `View`, as a scheduler has it, but read-only.
//
//   struct Waits {
//     Seconds total{};
//     void on_attempt(const AttemptRecord& attempt, const auto&) { total += attempt.start - attempt.ready; }
//   };
#pragma once

#include <virga/engine/detail/observer_hooks.hpp>
#include <virga/engine/outcome.hpp>
#include <virga/engine/records.hpp>
#include <virga/schedule/view.hpp>

namespace virga {

/// A type with at least one of the hooks in engine/observer.hpp.
template <class O, class AView = View<>>
concept Observer = detail::HasObserverHook<O, AView>;

}  // namespace virga
