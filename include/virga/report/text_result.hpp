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
#include <virga/report/detail/text/result.hpp>
#include <virga/report/text_distribution.hpp>
#include <virga/study/criticality.hpp>
#include <virga/study/result.hpp>

namespace virga::report {

/// A few sentences, a table of summaries and a histogram of the makespan. `scene` is that of the simulation.
inline std::string result_text(const Result& result, const WorkflowOnCloud& scene,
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
