// The formats of workflow files, and how a file's name tells them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include <virga/io/detail/text/strings.hpp>

namespace virga::io {

/// The kinds of file that hold a workflow. docs/formats.md describes them.
enum class WorkflowFormat : std::uint8_t {
  wfformat,  ///< The JSON of WfCommons: `.json`.
  dax,       ///< The XML of Pegasus: `.dax` or `.xml`.
  dot,       ///< A Graphviz graph: `.dot` or `.gv`.
  table,     ///< A row for each task: `.csv` or `.tsv`.
  stg,       ///< The Standard Task Graph Set's text, which is only read: `.stg`.
  psstart,   ///< Kecskemeti's parallel sections, which are only read: `.psstart`.
};

/// Tells a file's format by its extension, in any case and before any ".gz". Nothing if that does not say.
inline std::optional<WorkflowFormat> workflow_format(const std::filesystem::path& path) {
  std::string name = detail::formats::lowered(path.filename().string());
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  if (name.ends_with(".json")) return WorkflowFormat::wfformat;
  if (name.ends_with(".dax") || name.ends_with(".xml")) return WorkflowFormat::dax;
  if (name.ends_with(".dot") || name.ends_with(".gv")) return WorkflowFormat::dot;
  if (name.ends_with(".csv") || name.ends_with(".tsv")) return WorkflowFormat::table;
  if (name.ends_with(".stg")) return WorkflowFormat::stg;
  if (name.ends_with(".psstart")) return WorkflowFormat::psstart;
  return std::nullopt;
}

}  // namespace virga::io
