// Reads experiments: from experiment files, from WfFormat executions, and from runs tables.
#pragma once

#include <filesystem>
#include <utility>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/io/detail/runs/experiment_reader.hpp>
#include <virga/io/experiment_setting.hpp>

namespace virga::io {

/// Reads experiment files, runs tables, WfFormat executions, and workflow engines' traces and folders. Runs
/// of one workflow on like machines become one experiment, which is named after the first and the number of
/// others: "run-1.json +4".
inline Loaded<std::vector<Experiment>> read_experiments(const std::vector<std::filesystem::path>& paths,
                                                        const ExperimentSetting& setting = {},
                                                        const ReadOptions& options = {}) {
  detail::formats::ExperimentReader reader(setting, options);
  for (const std::filesystem::path& path : paths) reader.add_file(path);
  return std::move(reader).finish();
}

/// Reads one file or folder as `read_experiments` does. It must give exactly one experiment.
inline Loaded<Experiment> read_experiment(const std::filesystem::path& path,
                                          const ReadOptions& options = {}) {
  return detail::formats::only_experiment(read_experiments({path}, {}, options), path.string());
}

}  // namespace virga::io
