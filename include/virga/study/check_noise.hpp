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

struct NoiseCheckOptions {
  std::size_t runs = 1000;
  std::uint64_t seed = 1;
};

/// The factors are those on CPU time. A hook that no policy has leaves its members empty.
struct NoiseCheck {
  Distribution<> on_run{};
  Distribution<> on_overheads{};
  Distribution<> on_vm{};
  Distribution<> on_boot{};
  Distribution<> on_compute{};
  Distribution<> on_transfer{};
  Distribution<> on_change{};            ///< The first eight on each VM, each counted once,
  Distribution<Seconds> change_lasts{};  ///< and for how long they hold, unless for ever.
  std::optional<Chance> on_failure{};
  Distribution<Seconds> crash_after{};

  /// A replication draws the same twice. It does not if a policy has static or `mutable` state, or randomness
  /// of its own.
  bool repeats = true;
  /// It draws the same with VMs and tasks in the opposite order, so two schedulers meet the same luck.
  bool ignores_order = true;
  bool fills_agree = true;  ///< `fill_compute` and `fill_transfer` give what their hooks do.

  [[nodiscard]] bool is_sound() const { return repeats && ignores_order && fills_agree; }
};

/// Asks the simulation's policies about up to 16 of its VMs and 32 of its tasks, as first attempts at time 0.
/// Nothing is scheduled. A factor that is negative or not finite is a `PolicyError`.
VIRGA_DECL NoiseCheck check_noise(const BasicSimulation& simulation, const NoiseCheckOptions& options = {});

/// The same for one policy, on 16 tasks of 100 s and four VMs.
template <class Policy>
  requires(!std::derived_from<Policy, BasicSimulation>)
NoiseCheck check_noise(const Policy& policy, const NoiseCheckOptions& options = {}) {
  return check_noise(Simulation(generate::chain(16, Seconds(100)), Cloud(4)).noise(policy), options);
}

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/check_noise.ipp>
#endif
