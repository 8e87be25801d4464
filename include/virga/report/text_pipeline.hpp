// A workflow engine's launches, as text for a terminal.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include <virga/engine/detail/interval_sums.hpp>
#include <virga/report/detail/text/pipeline.hpp>
#include <virga/report/detail/text/workflow.hpp>

namespace virga {

namespace detail {

/// A line of a Gantt chart: a mark for each stretch of the launch in which the process runs a task.
inline std::string running_marks(const io::Launch& launch, const std::string& process) {
  constexpr std::size_t columns = 24;
  if (!(launch.makespan > Seconds())) return "";
  IntervalSums running(*launch.makespan / columns, columns);
  for (const io::TracedAttempt& attempt : launch.attempts) {
    if (attempt.process == process && attempt.start() && attempt.status != io::TracedStatus::cached)
      running.add(*attempt.start(), *attempt.end, 1);
  }
  std::string marks;
  for (std::size_t column = 0; column < columns; ++column) marks += running.next() > 0 ? "█" : "·";
  return marks;
}

inline std::string processes_text(const io::Launch& launch) {
  constexpr std::size_t most_rows = 15;
  const std::vector<io::ProcessTimes> processes = launch.by_process();
  if (processes.empty()) return "";
  TextTable table("lrrrrl");
  table.row({"process", "tasks", "computing", "staging", "waiting", launch.makespan ? "when it ran" : ""});
  for (std::size_t row = 0; row < std::min(most_rows, processes.size()); ++row) {
    const io::ProcessTimes& times = processes[row];
    table.row({short_process_name(times.process, 32), count_text(times.tasks), duration_text(times.computing),
               duration_text(times.staging), duration_text(times.waiting),
               running_marks(launch, times.process)});
  }
  const std::size_t others = processes.size() - std::min(most_rows, processes.size());
  return cat("\n", table.text(), others > 0 ? cat("and ", count_text(others), " more\n") : "");
}

}  // namespace detail

namespace report {

/// What `virga inspect` prints of a trace: its workflow, how the edges and the machine were found, and where
/// the main launch's time went by process.
inline std::string pipeline_text(const io::Pipeline& pipeline) {
  const detail::FlatWorkflow flow = detail::flatten(pipeline.workflow);
  detail::TextTable table = detail::workflow_table(flow, detail::analyse(flow, BytesPerSecond::unlimited()));
  for (const auto& [name, text] : detail::pipeline_lines(pipeline)) table.row({name, text});
  return table.text() + detail::processes_text(pipeline.main_launch());
}

}  // namespace report

}  // namespace virga
