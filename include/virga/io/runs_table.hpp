// Reads the runs table: one row for each task of each run.
#pragma once

#include <filesystem>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/io/detail/runs/runs_table_reader.hpp>

namespace virga::io {

/// The columns are `run`, `task`, `runtime`, and any of `transfer`, `start`, `vm`, `makespan` and
/// `billed_periods`.
inline Loaded<std::vector<RecordedRun>> read_runs(const std::filesystem::path& path, const Dag& flow,
                                                  const ReadOptions& options = {}) {
  auto source = detail::formats::Source::open(path, options);
  return source.loaded(detail::formats::read_runs_table(source, flow));
}

}  // namespace virga::io
