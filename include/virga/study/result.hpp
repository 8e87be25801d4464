// The distributions that many replications give.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <virga/core/detail/array.hpp>
#include <virga/core/distribution.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/units.hpp>
#include <virga/engine/outcome.hpp>
#include <virga/workflow/detail/flat_workflow.hpp>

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

namespace detail {

[[gnu::noinline]] inline std::shared_ptr<const Sample> sample_of(const std::vector<Outcome>& outcomes,
                                                                 double (*read)(const Outcome&),
                                                                 bool of_failed_too) {
  Array<double> values;
  values.reserve(outcomes.size());
  for (const Outcome& outcome : outcomes) {
    if (of_failed_too || !outcome.failed) values.push_back(read(outcome));
  }
  return make_sample(std::move(values));
}

/// Fills in all that follows from `result.outcomes`. `part_makespans` has a row for each replication.
inline void summarise(Result& result, const FlatWorkflow& flow, const Array<Seconds>& part_makespans) {
  const auto column = [&](double (*read)(const Outcome&), bool of_failed_too) {
    return sample_of(result.outcomes, read, of_failed_too);
  };
  result.makespan = Distribution<Seconds>(column([](const Outcome& o) { return o.makespan.count(); }, false));
  result.speedup = Distribution<>(column([](const Outcome& o) { return o.speedup; }, false));
  result.cost = Distribution<Money>(column([](const Outcome& o) { return o.cost(); }, true));
  result.billed_periods = Distribution<>(column([](const Outcome& o) { return o.bill.periods; }, true));
  result.utilisation = Distribution<>(column([](const Outcome& o) { return o.utilisation; }, true));
  result.energy =
      Distribution<KilowattHours>(column([](const Outcome& o) { return o.energy.count(); }, true));
  result.provisioning =
      Distribution<Seconds>(column([](const Outcome& o) { return o.provisioning.count(); }, true));
  result.failed = result.runs() - result.makespan.size();
  result.parts = std::vector<PartResult>(flow.parts.size());
  for (std::size_t part = 0; part < flow.parts.size(); ++part) {
    Array<double> values;
    for (std::size_t run = 0; run < result.runs(); ++run) {
      if (!result.outcomes[run].failed)
        values.push_back(part_makespans[run * flow.parts.size() + part].count());
    }
    result.parts[part].name = flow.parts[part].name;
    result.parts[part].makespan = Distribution<Seconds>(make_sample(std::move(values)));
  }
}

}  // namespace detail

/// The distributions of outcomes that were gathered one by one, as from a `Runner` or `back_to_back`.
inline Result summarise(std::vector<Outcome> outcomes, std::uint64_t seed = 1) {
  Result result{.seed = seed, .outcomes = std::move(outcomes)};
  detail::summarise(result, {}, {});
  return result;
}

}  // namespace virga
