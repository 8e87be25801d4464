// The jobs of a job log, and how many of its records were skipped or moved.
#pragma once

#include <cstddef>
#include <vector>

#include <virga/cloud/data_centre.hpp>

namespace virga::io {

/// The jobs of an SWF or GWF file. Each record is among `jobs`, or in one of the first three counts.
struct JobLog {
  std::vector<BackgroundJob> jobs{};  ///< In order of submission.
  /// Records of jobs cancelled before they ran. One that was cancelled later held its cores, and is kept.
  std::size_t cancelled = 0;
  std::size_t unusable = 0;      ///< Records with no submit time, no runtime or no cores.
  std::size_t partial = 0;       ///< Records that are parts of a pre-empted job, which counts once if at all.
  std::size_t out_of_order = 0;  ///< Jobs that were submitted before the one above them, and moved.

  /// How many records gave no job of their own.
  [[nodiscard]] std::size_t skipped() const { return cancelled + unusable + partial; }
};

}  // namespace virga::io
