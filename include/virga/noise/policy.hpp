// The concept of a noise policy. A policy is a copyable struct with any of these hooks:
//
//   double on_run(Rng&)                                slows every computation of a replication
//   double on_overheads(Rng&)                          scales all engine overheads of a replication
//   double on_vm(const auto& vm, Rng&)                 slows every computation on a VM, for one lease
//   double on_boot(const auto& vm, Rng&)               scales a boot time
//   double on_compute(const auto& attempt, Rng&)       scales one computation
//   double on_transfer(const auto& attempt, Rng&)      scales the transfers of one attempt
//   SpeedChange on_change(const auto& vm, Rng&)        changes a VM's speed, in mid-task too
//   std::optional<Failure> on_failure(const auto& attempt, Rng&)
//   std::optional<Crash> on_crash(const auto& vm, Rng&)
//
// The four hooks that take a `vm` may take `(vm, const VmContext&, rng)`, to know which VM it is and the
// time. With `static constexpr bool state_per_vm = true`, each VM gets a copy of the policy when it is
// leased.
//
// `on_run`, `on_vm` and `on_compute` may return a `Slowdown` instead. A lambda that takes `(attempt, rng)` or
// `(rng)` is an `on_compute`. `void prepare_for(const WorkflowOnCloud&)` is told, before the first
// replication, what the policy will run on. docs/concepts/noise-policy.md also describes the optional
// `parts`, `validate` and `fill_...`.
#pragma once

#include <concepts>

#include <virga/core/rng.hpp>
#include <virga/core/rng_batch.hpp>
#include <virga/noise/attempt.hpp>
#include <virga/noise/detail/hooks.hpp>

namespace virga {

/// A copyable type that has, for tasks `T` and VMs `V`, at least one of the hooks in noise/policy.hpp, or has
/// `parts`.
template <class P, class T = Task, class V = Vm>
concept NoisePolicy = std::copy_constructible<P> && (detail::HasParts<P, detail::UserTypes<T, V>> ||
                                                     detail::noise_hooks<P, detail::UserTypes<T, V>>() != 0);

}  // namespace virga
