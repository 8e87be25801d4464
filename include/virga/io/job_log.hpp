// Reads job logs: the Standard Workload Format, and the Grid Workloads Format, which begins with the same
// fields.
#pragma once

#include <filesystem>
#include <string>
#include <utility>

#include <virga/io/detail/cloud/job_log_reader.hpp>
#include <virga/io/job_log_content.hpp>

namespace virga::io {

/// Reads the content of an SWF or GWF file, which errors call `name`. Where a job's processors or memory are
/// unknown, those that it asked for stand in.
inline Loaded<JobLog> parse_job_log(std::string content, std::string name = {},
                                    const ReadOptions& options = {}) {
  detail::formats::Source source(std::move(content), std::move(name), options);
  return source.loaded(detail::formats::JobLogReader(source).read());
}

/// Reads an SWF or GWF file, as `parse_job_log` does its content.
inline Loaded<JobLog> read_job_log(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return parse_job_log(detail::formats::read_bytes(path, options.limits), path.string(), options);
}

}  // namespace virga::io
