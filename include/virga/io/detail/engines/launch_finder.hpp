// Finds and reads the engines' files: one that is named, or all that a run left in a folder.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/left_files.hpp>
#include <virga/io/detail/engines/logged_tasks.hpp>
#include <virga/io/detail/engines/nextflow/dag.hpp>
#include <virga/io/detail/engines/nextflow/report.hpp>
#include <virga/io/detail/engines/nextflow/trace.hpp>
#include <virga/io/detail/engines/snakemake/benchmarks.hpp>
#include <virga/io/detail/engines/snakemake/dag.hpp>
#include <virga/io/detail/engines/snakemake/log.hpp>

namespace virga::detail::formats {

inline bool is_engine_log(const Source& source) {
  const std::string& text = source.text();
  return is_nextflow_report(text) || is_snakemake_log(text) || is_nextflow_trace(text);
}

/// A time that is over a year from the middle one is a clock that was not set. Cached tasks may be of any
/// age.
inline void leave_out_stray_times(EngineLog& log, Source& source) {
  const auto times_of = [](LoggedAttempt& attempt) {
    return std::array{&attempt.submit, &attempt.start, &attempt.end};
  };
  std::vector<Seconds> times;
  for (LoggedAttempt& attempt : log.attempts) {
    for (const std::optional<Seconds>* time : times_of(attempt)) {
      if (*time && attempt.status != LoggedStatus::cached) times.push_back(**time);
    }
  }
  if (times.empty()) return;
  const auto middle = times.begin() + std::ssize(times) / 2;
  std::ranges::nth_element(times, middle);
  for (LoggedAttempt& attempt : log.attempts) {
    for (std::optional<Seconds>* time : times_of(attempt)) {
      if (!*time || attempt.status == LoggedStatus::cached ||
          std::chrono::abs(**time - *middle) < std::chrono::years(1))
        continue;
      source.warn("a time that is over a year from the others is left out", cat("line ", attempt.line));
      time->reset();
    }
  }
}

/// What one argument, or one experiment file's list, has led to.
struct FoundLaunches {
  std::vector<LoggedTasks> launches{};
  std::vector<ProcessGraph> graphs{};
  std::string job_graph{};  ///< The name of Snakemake's, if one was used.
};

class LaunchFinder {
 public:
  /// `options.dag` is read at once.
  LaunchFinder(io::ReadOptions options, std::vector<std::string>& warnings)
      : options_(std::move(options)), warnings_(warnings) {
    if (options_.dag.empty()) return;
    add_graph(Source::open(options_.dag, options_), true);
  }

  /// `is_engine_log(source)` must hold.
  void add(Source& source) {
    const std::string& text = source.text();
    EngineLog log = is_nextflow_report(text) ? read_nextflow_report(source)
                    : is_snakemake_log(text) ? read_snakemake(source)
                                             : read_nextflow_trace(source);
    leave_out_stray_times(log, source);
    LoggedTasks launch(std::move(log));
    if (launch.tasks.empty())
      source.refuse(launch.log.attempts.empty()
                        ? "it lists no task, so the launch may have ended before any had run"
                        : "no task of this launch has finished");
    if (launch.log.engine == WorkflowEngine::nextflow && job_graph_ && !options_.dag.empty())
      source.refuse("it is from Nextflow, but ", job_graph_->name(), " is Snakemake's graph");
    const auto twin = std::ranges::find_if(
        found_.launches, [&](const LoggedTasks& known) { return is_same_launch(known, launch); });
    if (twin == found_.launches.end()) {
      found_.launches.push_back(std::move(launch));
    } else {
      // Nextflow's report repeats its trace, which needs no word.
      if (is_report(*twin) == is_report(launch))
        warnings_.push_back(
            cat(source.name(), ": it is the same launch as ", twin->log.source, ", and counts once"));
      if (known_fields(launch) <= known_fields(*twin)) return;
      std::erase_if(warnings_, [&](const std::string& warning) {
        return warning.starts_with(located(twin->log.source));
      });
      *twin = std::move(launch);
    }
    keep_warnings(source.loaded(0), warnings_);
  }

  /// A file that cannot be used is passed over with a warning, if another can. If the folder has no log of
  /// its own, those of the folders in it are taken.
  void add_folder(const std::filesystem::path& folder) {
    std::vector<std::string> refusals;
    std::size_t logs = add_files(files_left_in(folder), true, refusals);
    if (logs == 0 && refusals.empty()) {
      for (const std::filesystem::path& inner : entries_of(folder))
        logs += is_folder(inner) ? add_files(files_left_in(inner), false, refusals) : 0;
    }
    if (logs == 0 && !refusals.empty()) fail(refusals.front());
    if (logs == 0) {
      fail(folder.string(),
           ": this is a folder, and holds no Nextflow trace or report and no Snakemake log. Nextflow writes "
           "one with -with-trace, and Snakemake to .snakemake/log");
    }
    for (const std::string& refusal : refusals) warnings_.push_back(refusal + "; the file is left out");
  }

  FoundLaunches finish() && { return std::move(found_); }

 private:
  /// Gives the number of logs among them. With `any_name`, one need not be named like a log.
  std::size_t add_files(const std::vector<std::filesystem::path>& files, bool any_name,
                        std::vector<std::string>& refusals) {
    for (const std::filesystem::path& file : files) {
      if (!options_.dag.empty() || !(is_named_like_a_dag(file) || has_ending(file, {".dot", ".gv", ".mmd"})))
        continue;
      try {
        add_graph(Source::open(file, options_), is_named_like_a_dag(file));
      } catch (const InputError& error) {
        if (is_named_like_a_dag(file)) warnings_.push_back(cat(error.what(), "; the file is left out"));
      }
    }
    std::size_t logs = 0;
    for (const std::filesystem::path& file : files) {
      bool is_meant = is_named_like_a_log(file);
      if (!is_meant && !(any_name && is_small_text(file))) continue;
      try {
        Source source = open_log(file, options_);
        const bool is_log = is_engine_log(source);
        // Tools of all kinds leave a report.
        is_meant = is_log || (is_meant && !has_ending(file, {".html"}));
        if (!is_log) source.refuse("it is neither Nextflow's trace nor Snakemake's log");
        add(source);
        ++logs;
      } catch (const InputError& error) {
        if (is_meant) refusals.emplace_back(error.what());
      }
    }
    return logs;
  }

  /// A file that `is_meant` as a graph is refused if it is none, and need not show an operator.
  void add_graph(Source source, bool is_meant) {
    if (is_snakemake_dag(source.text())) {
      job_graph_ = std::move(source);
    } else if (is_meant || is_nextflow_dag(source.text())) {
      found_.graphs.push_back(read_nextflow_dag(source));
      keep_warnings(source.loaded(0), warnings_);
    }
  }

  EngineLog read_snakemake(Source& source) {
    SnakemakeLog run = read_snakemake_log(source);
    std::error_code error;
    const std::filesystem::path own_folder =
        std::filesystem::canonical(source.name(), error).parent_path().parent_path();
    if (own_folder.filename() == ".snakemake")
      add_snakemake_benchmarks(run, own_folder.parent_path(), source);
    const bool is_named = !options_.dag.empty();
    if (is_named && !job_graph_)
      source.refuse("it is from Snakemake, but ", options_.dag.string(), " is Nextflow's DAG");
    if (!job_graph_ || (run.log.shows_edges && !is_named)) return std::move(run.log);
    try {
      Source graph = *job_graph_;
      add_snakemake_dag(run, graph);
      keep_warnings(graph.loaded(0), warnings_);
      if (run.log.shows_edges) found_.job_graph = graph.name();
    } catch (const InputError& refusal) {
      if (is_named) throw;
      warnings_.push_back(cat(refusal.what(), "; the file is left out"));
    }
    return std::move(run.log);
  }

  static bool is_report(const LoggedTasks& launch) { return has_ending(launch.log.source, {".html"}); }

  /// A trace's dates are in local time, and a report's in UTC. Zones differ by quarters of an hour.
  static bool is_same_launch(const LoggedTasks& one, const LoggedTasks& other) {
    const auto makespan = one.makespan();
    const auto other_makespan = other.makespan();
    if (!makespan || !other_makespan || one.tasks.size() != other.tasks.size()) return false;
    const double tolerance = (one.log.resolution + other.log.resolution).count();
    const double shift = (*one.first_submit - *other.first_submit).count();
    const bool are_of_a_kind = is_report(one) == is_report(other);
    return std::abs(are_of_a_kind ? shift : std::remainder(shift, 900)) <= (are_of_a_kind ? 0 : tolerance) &&
           std::abs(shift) < 15 * 3600 &&
           std::abs((*makespan - *other_makespan).count()) <= (are_of_a_kind ? 0 : tolerance) &&
           shared_tasks(one, other) == one.tasks.size();
  }

  static std::size_t known_fields(const LoggedTasks& launch) {
    const LoggedAttempt& attempt = launch.attempt(0);
    const std::array known{attempt.start.has_value(), attempt.cores.has_value(), attempt.memory.has_value(),
                           attempt.script.has_value(), !attempt.host.empty()};
    return static_cast<std::size_t>(std::ranges::count(known, true));
  }

  io::ReadOptions options_;
  std::vector<std::string>& warnings_;
  std::optional<Source> job_graph_;
  FoundLaunches found_;
};

}  // namespace virga::detail::formats
