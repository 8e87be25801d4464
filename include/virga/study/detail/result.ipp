// From outcomes to their distributions.
#pragma once

#include <utility>

#include <virga/study/result.hpp>
#include <virga/workflow/detail/flat_workflow.hpp>

namespace virga {

namespace detail {

[[gnu::noinline]] inline std::shared_ptr<const Sample> sample_of(const std::vector<Outcome>& outcomes,
                                                                 double (*read)(const Outcome&),
                                                                 bool of_failed_too) {
  std::vector<double> values;
  values.reserve(outcomes.size());
  for (const Outcome& outcome : outcomes) {
    if (of_failed_too || !outcome.failed) values.push_back(read(outcome));
  }
  return make_sample(std::move(values));
}

/// Fills in all that follows from `result.outcomes`. `part_makespans` has a row for each replication.
inline void summarise(Result& result, const FlatWorkflow& flow, const std::vector<Seconds>& part_makespans) {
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
    std::vector<double> values;
    for (std::size_t run = 0; run < result.runs(); ++run) {
      if (!result.outcomes[run].failed)
        values.push_back(part_makespans[run * flow.parts.size() + part].count());
    }
    result.parts[part].name = flow.parts[part].name;
    result.parts[part].makespan = Distribution<Seconds>(make_sample(std::move(values)));
  }
}

}  // namespace detail

VIRGA_DECL Result summarise(std::vector<Outcome> outcomes, std::uint64_t seed) {
  Result result{.seed = seed, .outcomes = std::move(outcomes)};
  detail::summarise(result, {}, {});
  return result;
}

}  // namespace virga
