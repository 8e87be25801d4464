// A study file: the axes and settings of a sweep, as JSON. docs/sweeps.md lists the keys.
#pragma once

#include <filesystem>

#include <virga/io/detail/sweep/study_reader.hpp>
#include <virga/study/sweep_grid.hpp>

namespace virga::io {

/// Reads a study file and the files that it names, whose paths start at its own folder. A fault in the study
/// file or its model is an `InputError`. A workflow, cloud or policy that cannot be loaded is a warning, and
/// its cells get rows with an error.
inline Loaded<Sweep> read_study(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return detail::formats::read_study_json(detail::formats::Source::open(path, options), options);
}

}  // namespace virga::io
