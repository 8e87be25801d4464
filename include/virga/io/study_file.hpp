// A study file: the axes and settings of a sweep, as JSON. docs/sweeps.md lists the keys.
#pragma once

#include <filesystem>

#include <virga/io/detail/sweep/study_reader.hpp>
#include <virga/study/sweep_grid.hpp>

namespace virga::io {

/// Reads the files that it names too, from its own folder on. A fault in the study file or its model is an
/// `InputError`. A workflow, cloud or policy that cannot be loaded is a warning, and makes its cells bad
/// ones.
inline Loaded<Sweep> read_study(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return detail::formats::read_study_json(detail::formats::Source::open(path, options), options);
}

}  // namespace virga::io
