// The report of a workflow engine's launch.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <virga/io/pipeline.hpp>
#include <virga/report/detail/html/sections.hpp>
#include <virga/report/detail/svg/rows.hpp>
#include <virga/report/detail/text/pipeline.hpp>

namespace virga::report {

/// Where a launch's time went, for the processes that held cores longest.
inline Chart process_chart(const io::Launch& launch) {
  namespace svg = detail::svg;
  constexpr std::size_t most = 20;
  const std::vector<io::ProcessTimes> processes = launch.by_process();
  svg::StackedBars bars{"Time, summed over tasks",
                        svg::Measure::time,
                        {{"Computing", svg::colour::sky},
                         {"Staging", svg::colour::orange},
                         {"Failed", svg::colour::ink},
                         {"Waiting", svg::colour::grey}}};
  for (std::size_t row = 0; row < std::min(most, processes.size()); ++row) {
    const io::ProcessTimes& times = processes[row];
    bars.rows.push_back(
        {detail::short_process_name(times.process, 32),
         {times.computing.count(), times.staging.count(), times.failed.count(), times.waiting.count()},
         count_text(times.tasks, "task")});
  }
  const std::size_t left_out = processes.size() - bars.rows.size();
  return {"Where the time went",
          "Staging is the time for which a task held its cores outside its script. Waiting is from its "
          "submission to its start." +
              svg::left_out(left_out, "smaller one"),
          std::move(bars)};
}

/// The report of a pipeline's main launch: its Gantt chart, and its time by process.
inline Page pipeline_page(const io::Pipeline& pipeline) {
  const io::Launch& launch = pipeline.main_launch();
  const Schedule schedule = io::recorded_schedule(pipeline, launch);
  Page page("A recorded run of " + count_text(schedule.scene.task_count(), "task"), launch.source);
  page.headlines(
      {{"Makespan", launch.makespan ? duration_text(*launch.makespan) : "unknown",
        launch.cut_short ? "it did not finish" : ""},
       {"Machines", count_text(launch.fleet.vm_count()), "of " + detail::machine_text(pipeline.machine())},
       {"Failed attempts", count_text(launch.failed_attempts())}});
  detail::html::Cells lines;
  for (const auto& [name, text] : detail::pipeline_lines(pipeline)) lines.push_back({name, text});
  page.section("What was found").table({"Subject", "Finding"}, lines);
  if (!schedule.attempts.empty())
    page.section("Schedule").chart(gantt_chart(schedule, {.is_recorded = true}));
  detail::html::Cells rows;
  for (const io::ProcessTimes& times : launch.by_process()) {
    rows.push_back({times.process, count_text(times.tasks), duration_text(times.computing),
                    duration_text(times.staging), duration_text(times.waiting), duration_text(times.failed)});
  }
  if (rows.empty()) return page;
  page.section("Processes").chart(process_chart(launch));
  detail::html::add_table(page, {"Process", "Tasks", "Computing", "Staging", "Waiting", "Failed"},
                          std::move(rows));
  return page;
}

}  // namespace virga::report
