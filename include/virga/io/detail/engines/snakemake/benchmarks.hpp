// Adds the figures of the files that Snakemake's `benchmark:` directive writes to a log.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <unordered_map>
#include <unordered_set>

#include <virga/core/units.hpp>
#include <virga/io/detail/engines/snakemake/jobs.hpp>
#include <virga/io/detail/text/date.hpp>
#include <virga/io/detail/text/table.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats {
namespace snakemake {

/// All but `script` are from Snakemake's last look at the job, which can be 30 s before its end.
struct Benchmark {
  Seconds script{};
  std::optional<Seconds> cpu_time{};
  std::optional<Bytes> peak_memory{}, read{}, written{};
  std::string bad_cell{};  ///< The first that cannot be right, with its column.
};

inline Benchmark read_benchmark(Source& source) {
  enum : std::uint8_t { seconds, max_rss, io_in, io_out, cpu_time };
  constexpr std::array<Column, 5> columns = {{{"s", Dimension::number, true},
                                              {"max_rss", Dimension::number},
                                              {"io_in", Dimension::number},
                                              {"io_out", Dimension::number},
                                              {"cpu_time", Dimension::number}}};
  if (trim(source.text()).starts_with('{')) source.refuse("it is JSON, and only tables are read");
  Table table(source, columns);
  if (!table.next()) source.refuse("it has no row; the file may be cut short");
  const std::optional<double> script = table.amount(seconds);
  if (!script) table.refuse_cell(seconds, "is missing");
  Benchmark benchmark{.script = Seconds(*script)};
  const auto figure = [&](std::size_t column) -> std::optional<double> {
    constexpr double largest = 1e15;
    try {
      if (const std::optional<double> value = table.amount(column); value <= largest) return value;
    } catch (const InputError&) {  // One bad cell does not spoil the others.
    }
    if (benchmark.bad_cell.empty())
      benchmark.bad_cell = cat(columns[column].name, " ", shown(table.text(column)));
    return std::nullopt;
  };
  const auto size = [&](std::size_t column) {
    const std::optional<double> mebibytes = figure(column);
    return mebibytes ? std::optional(Bytes(*mebibytes * 0x1p20)) : std::nullopt;
  };
  // A job that ended before the first look has zeros throughout.
  if (const std::optional<Bytes> peak = size(max_rss); peak != Bytes()) {
    benchmark.peak_memory = peak;
    benchmark.read = size(io_in);
    benchmark.written = size(io_out);
    if (const std::optional<double> cpu = figure(cpu_time); cpu > 0.0) benchmark.cpu_time = Seconds(*cpu);
  }
  // Snakemake writes two decimals and a line end, so a last cell with neither has lost digits.
  if (benchmark.cpu_time && !source.text().ends_with('\n') && all_digits(table.text(cpu_time)))
    table.refuse("the row has no end; the file may be cut short");
  if (table.next())
    table.refuse("it has several rows, as from 'repeat', so the job ran its script several times");
  return benchmark;
}

/// The path without links, if it is a regular file inside the folder, which must have no links itself.
inline std::optional<std::filesystem::path> file_inside(const std::filesystem::path& folder,
                                                        const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path real = std::filesystem::canonical(folder / path, error);
  if (error || std::mismatch(folder.begin(), folder.end(), real.begin(), real.end()).first != folder.end())
    return std::nullopt;
  return std::filesystem::is_regular_file(real, error) ? std::optional(real) : std::nullopt;
}

/// From a name such as "2026-06-10T123633.624421.snakemake.log", on the clock of the stamps.
inline std::optional<Seconds> launch_time(std::string_view name) {
  const std::optional<DateFields> date = date_fields(name.substr(0, name.find('.')));
  if (!date || !name.ends_with(".snakemake.log")) return std::nullopt;
  try {
    return Seconds(seconds_since_1970(*date));
  } catch (const BadValue&) {
    return std::nullopt;
  }
}

/// The benchmark files that later launches in the folder name. Files' own times would not survive a copy.
inline std::unordered_set<std::string> benchmarks_after(Seconds time, const std::filesystem::path& folder,
                                                        Source& log_source) {
  std::unordered_set<std::string> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder / ".snakemake" / "log", error), end;
       !error && entry != end; entry.increment(error)) {
    if (!(launch_time(entry->path().filename().string()) > time) || !file_inside(folder, entry->path()))
      continue;
    try {
      const std::string text = read_bytes(entry->path(), log_source.limits());
      if (text.find("This was a dry-run") != npos) continue;
      for (std::string_view rest = text; !rest.empty();) {
        std::string_view line = trim(take_until(rest, '\n'));
        if (take(line, "benchmark: ")) paths.emplace(line);
      }
    } catch (const InputError& problem) {
      log_source.warn("a later log cannot be read, so its launch may have overwritten benchmark files",
                      problem.what());
    }
  }
  return paths;
}

/// A script lies within its job's span. On one machine it also fills most of a long one.
inline bool fits_span(const SnakemakeLog& run, const SnakemakeJob& job, Seconds script) {
  constexpr Seconds longest_set_up{30};
  if (!job.logged_start || !job.logged_end) return false;
  const Seconds span = *job.logged_end - *job.logged_start;
  const bool may_wait = run.log.on_cluster || job.group;
  return script <= span + run.log.resolution &&
         (may_wait || script >= std::min(span / 2, span - longest_set_up));
}

}  // namespace snakemake

/// Sets `script`, `cpu_time`, `peak_memory`, `read` and `written` of finished attempts. It takes its limits
/// from the log's source, and warns there. In a group, `script` may exceed the member's share of the span.
inline void add_snakemake_benchmarks(SnakemakeLog& run, const std::filesystem::path& working_folder,
                                     Source& log_source) {
  std::unordered_map<std::string_view, std::uint32_t> last_writer;
  std::optional<Seconds> first_start;
  for (std::uint32_t job = 0; job < run.size(); ++job) {
    if (!run.jobs[job].benchmark.empty()) last_writer[run.jobs[job].benchmark] = job;
    if (!first_start) first_start = run.jobs[job].logged_start;
  }
  std::error_code error;
  const std::filesystem::path folder =
      std::filesystem::canonical(working_folder.empty() ? "." : working_folder, error);
  if (error || last_writer.empty() || !first_start) return;
  const std::unordered_set<std::string> overwritten =
      snakemake::benchmarks_after(*first_start, folder, log_source);

  for (std::uint32_t position = 0; position < run.size(); ++position) {
    const SnakemakeJob& job = run.jobs[position];
    LoggedAttempt& attempt = run.log.attempts[position];
    if (job.benchmark.empty() || !run.finished(position)) continue;
    const auto warn = [&](std::string_view kind, std::string_view detail = {}) {
      log_source.warn(kind, cat("line ", attempt.line, ": ", shown(job.benchmark), detail));
    };
    const std::optional<std::filesystem::path> path = snakemake::file_inside(folder, job.benchmark);
    if (!path) {
      if (std::filesystem::exists(folder / job.benchmark, error))
        warn("a benchmark is no regular file inside the working folder, and is left out");
      continue;
    }
    if (last_writer.at(job.benchmark) != position || overwritten.contains(job.benchmark)) {
      warn("a benchmark file was overwritten by a later run, and is left out");
      continue;
    }
    try {
      Source source(read_bytes(*path, log_source.limits()), "", {.limits = log_source.limits()});
      const snakemake::Benchmark benchmark = snakemake::read_benchmark(source);
      if (!snakemake::fits_span(run, job, benchmark.script)) {
        warn("a benchmark's time does not fit its job, so it may be a later run's, and is left out",
             cat(" has ", benchmark.script.count(), " s"));
        continue;
      }
      if (!benchmark.bad_cell.empty())
        warn("a figure of a benchmark cannot be right, and is left out", cat(" has ", benchmark.bad_cell));
      attempt.script = benchmark.script;
      attempt.cpu_time = benchmark.cpu_time;
      attempt.peak_memory = benchmark.peak_memory;
      attempt.read = benchmark.read;
      attempt.written = benchmark.written;
    } catch (const InputError& problem) {
      warn("a benchmark file cannot be used, and is left out", cat(": ", problem.what()));
    }
  }
}

}  // namespace virga::detail::formats
