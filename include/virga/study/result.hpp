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

/// The figures of one of several merged workflows.
struct PartResult {
  std::string name{};                ///< What it was called when it was merged.
  Distribution<Seconds> makespan{};  ///< From its own start to the end of its last task.
};

/// The distributions of many replications. One that failed has no makespan or speedup. It is counted in
/// `failed`, is late for every deadline, and is in all the other distributions, since it was paid for.
struct Result {
  std::uint64_t seed = 1;           ///< With an index into `outcomes`, it names a `Replication` to replay.
  std::vector<Outcome> outcomes{};  ///< The figures of each replication, by its index.
  std::size_t failed = 0;           ///< The number of replications in which a task used up its retries.
  bool precise = true;              ///< False if a precision was asked for and `max_runs` did not reach it.

  Distribution<Seconds> makespan{};      ///< From time 0 to the end of the last task.
  Distribution<Money> cost{};            ///< The total of each bill.
  Distribution<> billed_periods{};       ///< The billing periods paid, summed over all VMs.
  Distribution<> speedup{};              ///< The sum of the tasks' runtimes over the makespan.
  Distribution<> utilisation{};          ///< The share of running VMs' core time for which tasks held slots.
  Distribution<KilowattHours> energy{};  ///< What the hosts used. All 0 for a cloud without hosts.
  Distribution<Seconds> provisioning{};  ///< The longest that a VM took from being asked for to running.
  std::vector<PartResult> parts{};       ///< One for each merged workflow, if the workflow was merged.

  /// The number of replications, failed ones included.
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
