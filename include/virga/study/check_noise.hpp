// Tries noise policies by themselves, before any simulation.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>

#include <virga/core/distribution.hpp>
#include <virga/study/simulation.hpp>
#include <virga/workflow/generators_synthetic.hpp>

namespace virga {

/// The settings of `check_noise`.
struct NoiseCheckOptions {
  std::size_t runs = 1000;  ///< The replications in which the hooks are asked; at least 1.
  std::uint64_t seed = 1;   ///< The same seed gives the same draws.
};

/// What the hooks of noise policies drew, and whether they keep the rules. The factors are those on CPU time.
/// A hook that no policy has leaves its members empty.
struct NoiseCheck {
  Distribution<> on_run{};        ///< One factor for each replication.
  Distribution<> on_overheads{};  ///< The factor on engine overheads in each replication.
  Distribution<> on_vm{};         ///< One factor for each VM in each replication.
  Distribution<> on_boot{};       ///< The factors on boot times.
  Distribution<> on_compute{};    ///< The factors on single computations.
  Distribution<> on_transfer{};   ///< The factors on attempts' transfers.
  /// The first eight slowdowns of each VM, each counted once however long it holds.
  Distribution<> on_change{};
  Distribution<Seconds> change_lasts{};  ///< For how long those slowdowns hold, unless for ever.
  std::optional<Chance> on_failure{};    ///< The share of attempts that fail.
  Distribution<Seconds> crash_after{};   ///< The lifetimes of the VMs that crash.

  /// Whether a replication draws the same twice. It does not if a policy has static or `mutable` state, or
  /// randomness of its own.
  bool repeats = true;
  /// Whether it draws the same with VMs and tasks in the opposite order, so that two schedulers meet the same
  /// luck.
  bool ignores_order = true;
  bool fills_agree = true;  ///< Whether `fill_compute` and `fill_transfer` give what their hooks do.

  /// Whether `repeats`, `ignores_order` and `fills_agree` all hold.
  [[nodiscard]] bool is_sound() const { return repeats && ignores_order && fills_agree; }
};

/// Asks the simulation's policies about up to 16 of its VMs and 32 of its tasks, as first attempts at time 0.
/// Nothing is scheduled. A factor that is negative or not finite is a `PolicyError`.
VIRGA_DECL NoiseCheck check_noise(const BasicSimulation& simulation, const NoiseCheckOptions& options = {});

/// Asks one policy about 16 tasks of 100 s and four VMs.
template <class Policy>
  requires(!std::derived_from<Policy, BasicSimulation>)
NoiseCheck check_noise(const Policy& policy, const NoiseCheckOptions& options = {}) {
  return check_noise(Simulation(generate::chain(16, Seconds(100)), Cloud(4)).noise(policy), options);
}

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/check_noise.ipp>
#endif
