// The distributions that many replications give.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <virga/core/distribution.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/units.hpp>
#include <virga/engine/outcome.hpp>

namespace virga {

/// One of several merged workflows. Its makespan counts from its own start.
struct PartResult {
  std::string name{};
  Distribution<Seconds> makespan{};
};

/// A replication that failed has no makespan or speedup. It is counted in `failed`, is late for every
/// deadline, and is in all the other distributions, since it was paid for.
struct Result {
  std::uint64_t seed = 1;
  std::vector<Outcome> outcomes{};  ///< By replication.
  std::size_t failed = 0;
  bool precise = true;  ///< False if a precision was asked for and `max_runs` did not reach it.

  Distribution<Seconds> makespan{};
  Distribution<Money> cost{};
  Distribution<> billed_periods{};
  Distribution<> speedup{};
  Distribution<> utilisation{};
  Distribution<KilowattHours> energy{};  ///< All 0 for a cloud without hosts.
  Distribution<Seconds> provisioning{};
  std::vector<PartResult> parts{};

  [[nodiscard]] std::size_t runs() const { return outcomes.size(); }

  /// The chance of finishing by the deadline.
  [[nodiscard]] Chance on_time(Seconds deadline) const {
    return Chance::of(makespan.count_at_most(deadline), runs());
  }

  /// The replication whose makespan is nearest to this quantile, for `Simulation::schedule` to replay.
  [[nodiscard]] Replication replication_at(double quantile) const {
    const Seconds target = makespan.quantile(quantile);
    Replication nearest{seed, 0};
    Seconds least = forever;
    for (std::size_t index = 0; index < runs(); ++index) {
      const Seconds distance = std::chrono::abs(outcomes[index].makespan - target);
      if (outcomes[index].failed || distance >= least) continue;
      least = distance;
      nearest.index = index;
    }
    return nearest;
  }
};

/// The distributions of outcomes that were gathered one by one, as from a `Runner` or `back_to_back`.
VIRGA_DECL Result summarise(std::vector<Outcome> outcomes, std::uint64_t seed = 1);

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/result.ipp>
#endif
