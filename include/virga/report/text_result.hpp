// The results of a simulation, as text for a terminal.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <virga/engine/schedule.hpp>
#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>
#include <virga/report/text_distribution.hpp>
#include <virga/study/criticality.hpp>
#include <virga/study/result.hpp>

namespace virga::detail {

inline std::string makespan_sentence(const Distribution<Seconds>& makespan, bool some_failed) {
  using report::duration_text;
  if (makespan.empty()) return "";
  const std::string mean = duration_text(makespan.mean());
  if (!has_spread(makespan.min().count(), makespan.max().count())) {
    return cat("The makespan is ", mean, makespan.size() == 1 && !some_failed ? "" : " in every run",
               some_failed ? " that finished.\n" : ".\n");
  }
  const Interval<Seconds> range = makespan.interval(0.95);
  const std::string low = duration_text(range.low);
  const std::string high = duration_text(range.high);
  return cat(
      "The makespan is ", mean, " on average, and 95 % of ", some_failed ? "finished " : "", "runs ",
      low == high ? "differ by at most " + duration_text(range.width()) : cat("take ", low, " to ", high),
      ".\n");
}

inline std::string deadline_sentence(const Result& result, Seconds deadline) {
  const Chance chance = result.on_time(deadline);
  return cat("The chance of finishing within ", report::duration_text(deadline), " is ",
             report::percent_text(chance.value), " (",
             report::count_text(result.makespan.count_at_most(deadline)), " of ",
             report::count_text(result.runs(), "run"), "; standard error ",
             report::number_text(100 * chance.error, 2), " points).\n");
}

/// What would be 0 in every run is left out.
inline std::string result_table(const Result& result, bool periods_matter) {
  SummaryTable table;
  const auto unless_zero = [&](const std::string& label, const auto& samples) {
    if (!samples.empty() && bare(samples.max()) > 0) table.row(label, samples);
  };
  const auto of = [&](double (*read)(const Outcome&)) {
    Array<double> values(result.runs());
    std::transform(result.outcomes.begin(), result.outcomes.end(), values.begin(), read);
    return make_sample(std::move(values));
  };
  table.row("makespan", result.makespan);
  for (const PartResult& part : result.parts) table.row("  " + part.name, part.makespan);
  unless_zero("cost ($)", result.cost);
  const Distribution<Money> transfer(of([](const Outcome& run) { return run.bill.transfer; }));
  const Distribution<Money> storage(of([](const Outcome& run) { return run.bill.storage; }));
  if (transfer.mean() + storage.mean() > 0) {
    unless_zero("  VMs", Distribution<Money>(of([](const Outcome& run) { return run.bill.vms; })));
    unless_zero("  transfer", transfer);
    unless_zero("  storage", storage);
  }
  if (result.cost.mean() > 0 || periods_matter) table.row("billed periods", result.billed_periods);
  unless_zero("energy (kWh)", result.energy);
  unless_zero("provisioning", result.provisioning);
  unless_zero("out of credits",
              Distribution<Seconds>(of([](const Outcome& run) { return run.throttled.count(); })));
  unless_zero("failed attempts",
              Distribution<>(of([](const Outcome& run) { return bare(run.failed_attempts); })));
  table.row("speedup", result.speedup).row("utilisation (%)", result.utilisation, 100);
  return table.text();
}

/// The few on which the deciding path spends most.
inline std::string critical_shares_text(const char* heading, std::vector<CriticalShare> shares,
                                        Seconds makespan) {
  constexpr std::size_t most_rows = 6;
  std::erase_if(shares, [](const CriticalShare& share) { return share.frequency == 0; });
  std::ranges::stable_sort(shares, std::ranges::greater(), &CriticalShare::time);
  shares.resize(std::min(most_rows, shares.size()));
  TextTable table;
  table.row({heading, "on the path in", "mean time", "of the makespan"});
  for (const CriticalShare& share : shares) {
    table.row({share.name.empty() ? "(none)" : share.name, report::percent_text(share.frequency) + " of runs",
               report::duration_text(share.time), report::percent_text(share.time / makespan)});
  }
  return "\n" + table.text();
}

}  // namespace virga::detail

namespace virga::report {

/// A few sentences, a table of summaries and a histogram of the makespan. `scene` is that of the simulation.
inline std::string result_text(const Result& result, const Scene& scene,
                               std::optional<Seconds> deadline = {}) {
  std::string text = detail::makespan_sentence(result.makespan, result.failed > 0);
  if (result.failed > 0) {
    text += detail::cat(count_text(result.failed), " of ", count_text(result.runs(), "run"),
                        " failed, as a task used up its retries. They count as late, and in the cost.\n");
  }
  if (deadline) text += detail::deadline_sentence(result, *deadline);
  text += "\n" + detail::result_table(result, scene.platform().billing.period != Billing().period);
  const std::string histogram = histogram_text(result.makespan);
  return histogram.empty() ? text : text + "\nRuns by makespan\n" + histogram;
}

/// The energy of one replication, by group of hosts. It is empty if no host draws power.
inline std::string host_energy_text(const Schedule& schedule) {
  const std::vector<KilowattHours> energy = schedule.host_energy();
  if (schedule.outcome.energy == KilowattHours()) return "";
  detail::TextTable table("llr");
  table.row({"data centre", "hosts", "energy (kWh)", "least for one", "most for one"});
  auto first = energy.begin();
  for (const DataCentre& centre : schedule.scene.platform().data_centres) {
    for (const HostGroup& group : centre.hosts) {
      const auto last = first + std::min(energy.end() - first, static_cast<std::ptrdiff_t>(group.count));
      if (first == last) continue;
      const auto [least, most] = std::minmax_element(first, last);
      const KilowattHours sum = std::accumulate(first, last, KilowattHours());
      table.row({centre.name,
                 detail::cat(count_text(group.count), group.host.name.empty() ? "" : " x ", group.host.name),
                 number_text(sum.count()), number_text(least->count()), number_text(most->count())});
      first = last;
    }
  }
  return detail::cat("Energy by host in replication ", schedule.replication.index, "\n", table.text());
}

/// Where the makespan goes, and the types and tasks that decide it most.
inline std::string criticality_text(const Criticality& criticality) {
  const Seconds makespan = criticality.time.total();
  if (makespan == Seconds(0)) return "";
  detail::TextTable split;
  for (const Activity activity : activities) {
    if (criticality.time[activity] == Seconds(0)) continue;
    split.row({std::string(name_of(activity)), duration_text(criticality.time[activity]),
               percent_text(criticality.time.share(activity))});
  }
  std::string text = "The path that decides the makespan, as a mean of " +
                     count_text(criticality.runs - criticality.failed, "run") + "\n" + split.text();
  if (criticality.queued > Seconds(0)) {
    text += "For " + duration_text(criticality.queued) +
            " of that, a later task of the path was waiting for a slot.\n";
  }
  if (criticality.types.size() > 1) text += detail::critical_shares_text("type", criticality.types, makespan);
  return text + detail::critical_shares_text("task", criticality.tasks, makespan);
}

/// A row for each of the runs that `back_to_back` gave.
inline std::string back_to_back_text(std::span<const Outcome> runs) {
  detail::TextTable table("r");
  table.row({"run", "makespan", "out of credits", "cost"});
  for (std::size_t i = 0; i < runs.size(); ++i) {
    table.row({count_text(i + 1), runs[i].failed ? "failed" : duration_text(runs[i].makespan),
               runs[i].throttled > Seconds(0) ? duration_text(runs[i].throttled) : "-",
               money_text(runs[i].cost())});
  }
  const auto slowed =
      std::ranges::find_if(runs, [](const Outcome& run) { return run.throttled > Seconds(0); });
  return (slowed == runs.end()
              ? "No VM runs out of credits."
              : detail::cat("A VM first runs out of credits in run ", slowed - runs.begin() + 1, ".")) +
         "\n\n" + table.text();
}

}  // namespace virga::report
