// A schedule in the JSON Trace Event Format, which Perfetto and chrome://tracing open.
#pragma once

#include <filesystem>
#include <ostream>

#include <virga/engine/schedule.hpp>
#include <virga/io/detail/trace_writer.hpp>
#include <virga/io/output_file.hpp>

namespace virga::io {

/// Writes a replication in the JSON Trace Event Format, which Perfetto opens. Times are rounded to
/// microseconds.
inline void write_trace(const Schedule& schedule, std::ostream& out) {
  detail::formats::TraceWriter(schedule, out).write();
}

/// Writes the trace to a file, which appears whole or not at all.
inline void write_trace(const Schedule& schedule, const std::filesystem::path& path) {
  OutputFile file(path);
  write_trace(schedule, file.stream());
  file.commit();
}

}  // namespace virga::io
