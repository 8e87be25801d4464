// Reads a workflow in any of the formats.
#pragma once

#include <filesystem>
#include <string>
#include <utility>

#include <virga/io/detail/workflow/any_format.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::io {

/// Reads WfFormat, DAX, DOT, STG, PSSTART or a task table, told apart by the extension or else by the
/// content. It also reads a workflow engine's trace or folder, as `read_pipeline` does.
inline Loaded<Workflow<>> read_workflow(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return detail::formats::workflow_of(detail::formats::read_any_pipeline(path, options));
}

/// As `read_workflow`, from a file's bytes. Errors and warnings call it `name`.
inline Loaded<Workflow<>> parse_workflow(std::string bytes, std::string name = {},
                                         const ReadOptions& options = {}) {
  return detail::formats::read_any_workflow({std::move(bytes), std::move(name), options}, options);
}

}  // namespace virga::io
