// Reads the runs table: one row for each task of each run.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/io/detail/engines/traced_experiments.hpp>
#include <virga/io/detail/runs/runs_table_reader.hpp>

namespace virga::io {

/// Reads recorded runs of `flow` from a table with the columns `run`, `task`, `runtime`, and any of
/// `transfer`, `start`, `vm`, `makespan` and `billed_periods`. A workflow engine's trace or folder serves
/// too, and its tasks are matched by name. Starts and makespans that cannot be true are left out, with a
/// warning.
inline Loaded<std::vector<RecordedRun>> read_runs(const std::filesystem::path& path, const Dag& flow,
                                                  const ReadOptions& options = {}) {
  namespace formats = detail::formats;
  std::optional<formats::Source> source;
  if (!formats::is_folder(path)) source = formats::open_log(path, options);
  if (source && !formats::is_engine_log(*source))
    return source->loaded(formats::read_runs_table(*source, flow));
  auto runs = formats::read_launches_as_runs(flow, options, [&](formats::LaunchFinder& finder) {
    source ? finder.add(*source) : finder.add_folder(path);
  });
  formats::check_traced_runs(runs.value, formats::RunFrame(flow), runs.warnings);
  return runs;
}

}  // namespace virga::io
