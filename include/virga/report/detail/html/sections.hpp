// The tables and sections that several reports share.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <virga/report/chart_bill.hpp>
#include <virga/report/chart_criticality.hpp>
#include <virga/report/chart_gantt.hpp>
#include <virga/report/chart_timeline.hpp>
#include <virga/report/detail/text/result.hpp>
#include <virga/report/html.hpp>
#include <virga/study/simulation.hpp>

namespace virga::detail::html {

using Cells = std::vector<std::vector<std::string>>;

inline report::Chart titled(report::Chart chart, std::string title) {
  chart.title = std::move(title);
  return chart;
}

inline std::string mean_text(const Distribution<Seconds>& times) {
  return times.empty() ? "none" : duration_text(times.mean());
}

inline std::string runs_text(const Result& result) {
  return cat(count_text(result.runs(), "run"), " from seed ", std::to_string(result.seed));
}

/// A table that is too long to read ends early, and says so.
inline void add_table(report::Page& page, const std::vector<std::string>& columns, Cells rows) {
  constexpr std::size_t most = 200;
  const std::size_t all = rows.size();
  rows.resize(std::min(all, most));
  page.table(columns, rows);
  if (all > most) page.paragraph(cat("These are the first ", most, " of ", count_text(all, "row"), "."));
}

template <class T, class Text>
std::vector<std::string> summary_row(const std::string& name, const Distribution<T>& samples, Text text) {
  return {name,
          text(samples.mean()),
          text(samples.sd()),
          text(samples.quantile(0.05)),
          text(samples.median()),
          text(samples.quantile(0.95)),
          text(samples.max())};
}

inline void add_summaries(report::Page& page, const Result& result) {
  Cells rows;
  if (!result.makespan.empty()) rows.push_back(summary_row("Makespan", result.makespan, duration_text));
  if (result.cost.max() > 0) rows.push_back(summary_row("Cost", result.cost, money_text));
  if (result.energy.max() > KilowattHours()) {
    rows.push_back(summary_row("Energy", result.energy,
                               [](KilowattHours energy) { return number_text(energy.count()) + " kWh"; }));
  }
  rows.push_back(
      summary_row("Utilisation", result.utilisation, [](double share) { return percent_text(share); }));
  for (const PartResult& part : result.parts) {
    if (part.makespan.empty()) continue;
    rows.push_back(summary_row(cat("Makespan of ", svg::brief(part.name)), part.makespan, duration_text));
  }
  add_table(page, {"", "Mean", "Deviation", "5th percentile", "Median", "95th percentile", "Highest"},
            std::move(rows));
}

inline std::vector<report::Headline> headlines_of(const Result& result, std::optional<Seconds> deadline) {
  std::vector<report::Headline> figures;
  if (const Distribution<Seconds>& times = result.makespan; !times.empty()) {
    figures.push_back(
        {"Median makespan", duration_text(times.median()), "mean " + duration_text(times.mean())});
    figures.push_back(
        {"95th percentile", duration_text(times.quantile(0.95)), "longest " + duration_text(times.max())});
  }
  if (deadline) {
    figures.push_back(
        {"On time", percent_text(result.on_time(*deadline).value), "within " + duration_text(*deadline)});
  }
  if (result.cost.max() > 0) {
    figures.push_back(
        {"Mean cost", money_text(result.cost.mean()), "highest " + money_text(result.cost.max())});
  }
  if (result.energy.max() > KilowattHours())
    figures.push_back({"Mean energy", number_text(result.energy.mean().count()) + " kWh", "of all hosts"});
  if (figures.size() < 4)
    figures.push_back({"Utilisation", percent_text(result.utilisation.mean(), 0), "of the running cores"});
  return figures;
}

inline void add_failures(report::Page& page, const Result& result, const std::string& whose = {}) {
  if (result.failed == 0) return;
  page.warning(cat(
      whose.empty() ? "" : svg::brief(whose) + ": ", count_text(result.failed), " of ",
      count_text(result.runs(), "run"),
      " failed, because a task used up its retries. Failed runs count in the cost, and have no makespan."));
}

/// The one nearest the median, or the first if all failed.
inline Replication typical_replication(const Result& result) {
  return result.makespan.empty() ? Replication{result.seed, 0} : result.replication_at(0.5);
}

/// Gantt charts of a typical run and a bad one, on one scale, then the typical run's resources and bill.
inline void add_runs(report::Page& page, const BasicSimulation& simulation, const Result& result) {
  const Schedule typical = simulation.schedule(typical_replication(result));
  std::optional<Schedule> bad;
  if (result.failed > 0 && 20 * result.failed >= result.runs() && !result.makespan.empty()) {
    const auto first = std::ranges::find(result.outcomes, true, &Outcome::failed);
    bad = simulation.schedule({result.seed, static_cast<std::size_t>(first - result.outcomes.begin())});
  } else if (!result.makespan.empty() && result.makespan.quantile(0.95) > typical.outcome.makespan) {
    bad = simulation.schedule(result.replication_at(0.95));
  }
  const report::GanttOptions scale{
      .until = std::max(typical.outcome.makespan, bad ? bad->outcome.makespan : Seconds())};
  page.section("Schedule");
  page.chart(titled(report::gantt_chart(typical, scale),
                    typical.outcome.failed ? "A failed run" : "A typical run: the median"));
  if (bad && bad->replication.index != typical.replication.index) {
    page.chart(titled(report::gantt_chart(*bad, scale),
                      bad->outcome.failed ? "A bad run: one that fails" : "A bad run: the 95th percentile"));
  }
  page.section("Resources").paragraph(cat("All of these show replication ", typical.replication.index, "."));
  page.chart(report::vm_chart(typical));
  if (std::ranges::any_of(typical.attempts,
                          [](const AttemptRecord& a) { return !a.is_copy && a.start > a.ready; }))
    page.chart(report::queue_chart(typical));
  if (!typical.hosts.empty()) page.chart(report::power_chart(typical));
  if (typical.outcome.cost() > 0) page.chart(report::bill_chart(typical));
}

inline void add_criticality(report::Page& page, const WorkflowOnCloud& scene,
                            const Criticality& criticality) {
  if (criticality.failed == criticality.runs) return;
  page.section("Criticality").chart(report::activity_chart(criticality));
  if (criticality.types.size() > 1) page.chart(report::task_type_chart(criticality));
  page.chart(report::graph_chart(scene, criticality));
  Cells rows;
  for (const CriticalShare& task : most_critical(criticality.tasks, 8))
    rows.push_back({svg::brief(task.name), percent_text(task.frequency, 0), duration_text(task.time)});
  page.table({"Tasks that the path spends most time on", "On it in", "Mean time"}, rows);
}

}  // namespace virga::detail::html
