// What decides the makespan: which tasks, which types of task, and which activities.
#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/graph.hpp>
#include <virga/report/detail/svg/rows.hpp>
#include <virga/report/detail/svg/use.hpp>
#include <virga/study/criticality.hpp>

namespace virga::report {

/// The workflow, with each task coloured by how often it is on the deciding path.
inline Chart graph_chart(const WorkflowOnCloud& scene, const Criticality& criticality) {
  detail::svg::GraphPicture picture(scene, criticality);
  const std::string caption =
      detail::cat("How often each task is on the path that decides the makespan, in ",
                  count_text(criticality.runs - criticality.failed, "run"), ". ", picture.caption());
  return {"Criticality of the tasks", caption, std::move(picture)};
}

/// The mean makespan, split by what the deciding path is doing.
inline Chart activity_chart(const Criticality& criticality) {
  detail::svg::StackedBars bars{"Time", detail::svg::Measure::time, {}};
  detail::svg::StackedBars::Row row{"Mean of " + count_text(criticality.runs - criticality.failed, "run"),
                                    {},
                                    duration_text(criticality.time.total())};
  for (const Activity activity : activities) {
    bars.parts.push_back(detail::svg::key_of(activity));
    bars.parts.back().label += " " + percent_text(criticality.time.share(activity), 0);
    row.values.push_back(criticality.time[activity].count());
  }
  bars.rows.push_back(std::move(row));
  std::string caption = "The deciding path follows whatever held up each start, back from the last task.";
  if (criticality.queued > Seconds(0)) {
    caption += detail::cat(
        " For ", duration_text(criticality.queued),
        " of it, a later task of the path was ready but had no slot: more VMs could shorten that part.");
  }
  return {"Where the time goes", caption, std::move(bars)};
}

/// The time that the deciding path spends on each type of task, for the ten with the most.
inline Chart task_type_chart(const Criticality& criticality) {
  constexpr std::size_t most = 10;
  detail::svg::StackedBars bars{
      "Mean time on the deciding path", detail::svg::Measure::time, {{"", detail::svg::colour::blue}}};
  for (const CriticalShare& type : criticality.types) {
    if (type.frequency == 0 || bars.rows.size() == most) continue;
    bars.rows.push_back(
        {type.name.empty() ? "(no type)" : type.name, {type.time.count()}, duration_text(type.time)});
  }
  const std::size_t others = criticality.types.size() - bars.rows.size();
  return {"Types of task that decide the makespan",
          detail::cat("Each includes the transfers, overheads, boots and waits before its tasks.",
                      detail::svg::left_out(others, "lesser type")),
          std::move(bars)};
}

}  // namespace virga::report
