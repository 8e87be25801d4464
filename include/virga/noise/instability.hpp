// Bux and Leser's DynamicCloudSim (2015), sections 3.3 to 3.5. Here distributions give factors on speed, as
// in the paper, and are drawn again until they are positive. Each part is a policy by itself, with the
// paper's figures as its defaults.
#pragma once

#include <concepts>
#include <numeric>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/noise/attempt.hpp>
#include <virga/noise/drawn.hpp>
#include <virga/noise/failures.hpp>
#include <virga/noise/shaped.hpp>

namespace virga::noise {

/// A normal distribution with mean 1 and this standard deviation.
struct Normal {
  double sd = 0;  ///< As a share of the mean.

  /// Draws one value, which may be negative.
  double operator()(Rng& rng) const { return rng.normal(1, sd); }
};

/// A distribution of speed for each resource.
template <RandomDistribution D = Normal>
struct Speeds {
  D cpu;       ///< For the processor.
  D io;        ///< For the disk, which serves a task's `io_bytes`.
  D external;  ///< For the Internet, which serves its `external_bytes`.

  /// One over a positive draw from each. It is a `PolicyError` if 1000 draws give none.
  [[nodiscard]] Slowdown draw(Rng& rng) const {
    const double of_cpu = slowdown(cpu, rng);
    const double of_io = slowdown(io, rng);
    return {of_cpu, of_io, slowdown(external, rng)};
  }

 private:
  static double slowdown(const D& distribution, Rng& rng) {
    for (int tries = 0; tries < 1000; ++tries) {
      if (const double speed = detail::draw(distribution, rng); speed > 0) return 1 / speed;
    }
    detail::fail<PolicyError>("a distribution of speeds gave no positive value in 1000 draws");
  }
};

}  // namespace virga::noise

namespace virga::detail {

/// Relative standard deviations of speed.
struct SpeedSpread {
  double cpu = 0;
  double io = 0;
  double external = 0;
};

inline constexpr SpeedSpread measured_heterogeneity{0.4, 0.15, 0.2};
inline constexpr SpeedSpread measured_changes{0.054, 0.033, 0.04};
inline constexpr SpeedSpread measured_jitter{0.028, 0.007, 0.01};

template <class D = noise::Normal>
noise::Speeds<D> normal_speeds(const SpeedSpread& spread) {
  for (const double sd : {spread.cpu, spread.io, spread.external})
    require_amount(sd, "instability", "a standard deviation");
  if constexpr (std::same_as<D, noise::Normal>) {
    return {{spread.cpu}, {spread.io}, {spread.external}};
  } else {
    fail("only normal distributions of speed have defaults; give the policy its speeds");
  }
}

inline noise::Speeds<noise::Shaped> shaped_speeds(const SpeedSpread& spread, const noise::Shape& shape) {
  for (const double sd : {spread.cpu, spread.io, spread.external})
    require_amount(sd, "instability", "a standard deviation");
  return {{shape, spread.cpu}, {shape, spread.io}, {shape, spread.external}};
}

}  // namespace virga::detail

namespace virga::noise {

/// A VM lands on one of several kinds of host, each as likely. Its CPU keeps its nominal speed on average.
struct HostTypes {
  std::vector<double> speeds{0.174, 0.247, 0.355};  ///< The paper's Table 1. Only their ratios matter.

  /// Throws an `InputError` unless there is a speed, and all are positive.
  void validate() const {
    if (speeds.empty()) detail::fail("host types: there are none");
    for (const double speed : speeds) detail::require_positive(speed, "host types", "a speed");
  }
  /// Draws the kind of host, and scales the CPU's time by the mean speed over that kind's.
  Slowdown on_vm(const auto&, Rng& rng) const {
    const double mean =
        std::accumulate(speeds.begin(), speeds.end(), 0.0) / static_cast<double>(speeds.size());
    return {mean / speeds[rng.below(speeds.size())], 1, 1};
  }
};

/// Each VM has speeds of its own.
template <RandomDistribution D = Normal>
struct Heterogeneity {
  Speeds<D> speeds =
      detail::normal_speeds<D>(detail::measured_heterogeneity);  ///< Factors on speed, by resource.

  /// Draws them once for each lease.
  Slowdown on_vm(const auto&, Rng& rng) const { return speeds.draw(rng); }
};

/// A VM's speeds are drawn anew when it starts, and then at random times.
template <RandomDistribution D = Normal>
struct BaselineChanges {
  Speeds<D> speeds = detail::normal_speeds<D>(detail::measured_changes);  ///< Factors on speed, by resource.
  double per_hour = 0.5;  ///< The mean rate of changes for each VM. At 0 the first speeds stay.

  /// Throws an `InputError` if the rate is negative or not finite.
  void validate() const { detail::require_amount(per_hour, "baseline changes", "per_hour"); }
  /// Draws new speeds, and the time that they last, which is exponential.
  SpeedChange on_change(const auto&, Rng& rng) const {
    return {speeds.draw(rng), per_hour > 0 ? rng.exponential(Seconds(3600 / per_hour)) : forever};
  }
};

/// Each attempt has speeds of its own.
template <RandomDistribution D = Normal>
struct Jitter {
  Speeds<D> speeds = detail::normal_speeds<D>(detail::measured_jitter);  ///< Factors on speed, by resource.

  /// Draws them for one attempt's computation.
  Slowdown on_compute(const BasicAttempt&, Rng& rng) const { return speeds.draw(rng); }
};

/// Some VMs are slow in all three resources.
struct Stragglers {
  double chance = 0.015;  ///< The probability that any one VM is slow.
  double speed = 0.5;     ///< Of a slow VM, as a share of the nominal one.

  /// Throws an `InputError` unless the chance is from 0 to 1 and the speed is positive.
  void validate() const {
    detail::require_fraction(chance, "stragglers", "the chance");
    detail::require_positive(speed, "stragglers", "the speed");
  }
  /// Draws whether the VM is slow, for the whole lease.
  double on_vm(const auto&, Rng& rng) const { return rng.chance(chance) ? 1 / speed : 1; }
};

template <class D>
Speeds(D, D, D) -> Speeds<D>;
template <class D>
Heterogeneity(Speeds<D>) -> Heterogeneity<D>;
template <class D>
BaselineChanges(Speeds<D>) -> BaselineChanges<D>;
template <class D>
BaselineChanges(Speeds<D>, double) -> BaselineChanges<D>;
template <class D>
Jitter(Speeds<D>) -> Jitter<D>;

/// All the parts, with the paper's defaults. A part that is set to zero is left out.
struct Instability {
  /// Relative standard deviations of speed: `cpu`, `io` and `external`.
  using Spread = detail::SpeedSpread;

  bool host_types = true;  ///< Whether VMs land on the paper's three kinds of host.
  Spread heterogeneity = detail::measured_heterogeneity;  ///< From one VM to the next.
  Spread changes = detail::measured_changes;              ///< Of one VM over time.
  double changes_per_hour = 0.5;                          ///< Their mean rate for each VM.
  Spread jitter = detail::measured_jitter;                ///< From one attempt to the next.
  double stragglers = 0.015;                              ///< The probability that a VM is slow.
  double straggler_speed = 0.5;                           ///< Of such a VM, as a share of the nominal one.
  double failures = 0.002;                                ///< The probability that an attempt fails.
  double failure_time_factor = 20;  ///< It fails after this multiple of its computing time.
  Shape shape{};                    ///< Of the heterogeneity, the changes and the jitter.

  /// Adds a policy for each effect that is not left out.
  void parts(auto& add) const {
    add(HostTypes{}, host_types);
    add(Heterogeneity{detail::shaped_speeds(heterogeneity, shape)}, any(heterogeneity));
    add(BaselineChanges{detail::shaped_speeds(changes, shape), changes_per_hour}, any(changes));
    add(Jitter{detail::shaped_speeds(jitter, shape)}, any(jitter));
    add(Stragglers{stragglers, straggler_speed}, stragglers > 0);
    add(Failures{failures, failure_time_factor}, failures > 0);
  }

 private:
  static bool any(const Spread& spread) { return spread.cpu + spread.io + spread.external > 0; }
};

}  // namespace virga::noise
