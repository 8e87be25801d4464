// Writes a workflow as WfFormat, DAX, DOT or a task table.
#pragma once

#include <concepts>
#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include <virga/io/detail/workflow/dax_writer.hpp>
#include <virga/io/detail/workflow/dot_writer.hpp>
#include <virga/io/detail/workflow/task_table_writer.hpp>
#include <virga/io/detail/workflow/wfformat_writer.hpp>
#include <virga/io/output_file.hpp>
#include <virga/io/workflow_format.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::io {

/// Writes WfFormat, DAX, DOT or a task table. Gives a sentence for each thing in the workflow that the format
/// cannot hold.
inline std::vector<std::string> write_workflow(const Workflow<>& flow, std::ostream& out,
                                               WorkflowFormat format) {
  switch (format) {
    case WorkflowFormat::wfformat: return detail::formats::WfFormatWriter(flow, out).write();
    case WorkflowFormat::dax: return detail::formats::write_dax(flow, out);
    case WorkflowFormat::dot: return detail::formats::write_dot(flow, out);
    case WorkflowFormat::table: return detail::formats::write_task_table(flow, out);
    case WorkflowFormat::stg:
    case WorkflowFormat::psstart: break;
  }
  detail::fail("STG and PSSTART are read, but not written; use WfFormat, DAX, DOT or a task table");
}

/// Writes a file in the format that its extension tells. It appears whole or not at all.
inline std::vector<std::string> write_workflow(const Workflow<>& flow, const std::filesystem::path& path) {
  const std::optional<WorkflowFormat> format = workflow_format(path);
  const std::string extension = detail::formats::lowered(path.extension().string());
  if (!format || format == WorkflowFormat::stg || format == WorkflowFormat::psstart || extension == ".gz" ||
      extension == ".tsv") {
    detail::fail(path.string(),
                 ": the name must end in .json (WfFormat), .dax or .xml (DAX), .dot or .gv (DOT), or .csv "
                 "(task table)");
  }
  OutputFile file(path);
  std::vector<std::string> notes = write_workflow(flow, file.stream(), *format);
  file.commit();
  return notes;
}

/// Writes a workflow of your own task type, to a path or to a stream with a format. The file holds what virga
/// sees of each task, and no other member.
template <TaskCandidate T, class Destination, std::same_as<WorkflowFormat>... Format>
  requires(!std::same_as<T, Task>)
std::vector<std::string> write_workflow(const Workflow<T>& flow, Destination&& destination,
                                        Format... format) {
  std::vector<std::string> notes =
      write_workflow(flow.described(), std::forward<Destination>(destination), format...);
  if constexpr (detail::DeclaresRunsOn<T>) notes.emplace_back("no format holds runs_on, so it is left out");
  return notes;
}

}  // namespace virga::io
