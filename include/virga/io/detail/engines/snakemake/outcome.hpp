// What a Snakemake log says of the launch as a whole, and whether that makes it usable.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <unordered_set>

#include <virga/io/detail/engines/snakemake/jobs.hpp>
#include <virga/io/detail/engines/snakemake/text.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats::snakemake {

/// A member that is a line's number is 0 if the log has no such line.
struct Outcome {
  std::size_t launch = 0, job_table = 0, dry_run = 0, nothing_to_do = 0;
  std::size_t failure = 0, stop = 0, closing = 0;
  std::size_t stray_end = 0;  ///< Of a job whose start the log lacks.
  std::size_t last = 0;
  std::uint32_t steps_done = 0, steps = 0;

  /// Whether the line is one of those that it keeps.
  bool note(std::string_view text, std::size_t line) {
    const auto mark = [&](std::size_t& member, auto... openings) {
      const bool found = (text.starts_with(openings) || ...);
      if (found) member = line;
      return found;
    };
    return note_progress(text) || mark(launch, launch_line) || mark(job_table, "Job stats:", "Job counts:") ||
           mark(dry_run, "This was a dry-run") || mark(nothing_to_do, "Nothing to be done") ||
           mark(failure, "Exiting because a job execution failed", "At least one job did not complete") ||
           mark(stop, "Terminating processes on user request", "Cancelling snakemake on user request",
                "Will exit after finishing currently running jobs") ||
           mark(closing, "Complete log");
  }

  void refuse_if_unusable(const SnakemakeLog& run, bool has_stamps, const Source& source) const {
    const auto refuse = [&](std::size_t line, std::string_view cause) {
      if (line > 0) source.refuse("line ", line, ": ", cause);
    };
    refuse(dry_run, "this is the log of a dry run, in which no job ran");
    if (run.jobs.empty()) {
      refuse(nothing_to_do, "Snakemake had nothing to be done, so no job ran; run it with --forceall");
      refuse(stray_end, "a job ends, but none starts; the likely cause is --quiet, so run it without");
      refuse(job_table,
             "jobs are counted, but none starts; the cause is --quiet, a dry run, or a file cut short");
      refuse(launch, "no job starts; the launch failed early or ran no jobs, or the cause is --quiet");
      source.refuse(
          "line 1: this is not a log of Snakemake 7 to 9: no line starts a job, as 'rule NAME:' does");
    }
    const std::size_t first = run.log.attempts[0].line;
    if (!has_stamps) {
      refuse(
          first,
          "the log has no times such as '[Sun May  3 17:52:48 2020]'; old versions of Snakemake wrote none");
    }
    const auto has_ended = [](const LoggedAttempt& attempt) {
      return attempt.status != LoggedStatus::unfinished;
    };
    if (closing > 0 && failure == 0 && stop == 0 &&
        std::none_of(run.log.attempts.begin(), run.log.attempts.end(), has_ended)) {
      refuse(first, steps_done > 0
                        ? "jobs are done, but no line such as 'Finished job 1.' says which"
                        : "jobs start, but none ends; the likely cause is --quiet, so run it without");
    }
  }

  /// Sets `cut_short`, and the status of the jobs that never ended.
  void conclude(SnakemakeLog& run, Source& source) const {
    std::unordered_set<std::uint32_t> finished;
    for (std::uint32_t job = 0; job < run.size(); ++job) {
      if (run.finished(job)) finished.insert(*run.jobs[job].id);
    }
    // After a failure Snakemake waits for the running jobs, so one that has no end failed without an error.
    const bool rest_failed = failure > 0 && stop == 0 && !finished.empty();
    std::size_t open_line = 0;
    for (std::uint32_t job = 0; job < run.size(); ++job) {
      LoggedAttempt& attempt = run.log.attempts[job];
      if (attempt.status == LoggedStatus::unfinished && rest_failed) attempt.status = LoggedStatus::failed;
      if (open_line == 0 && !(run.jobs[job].id && finished.contains(*run.jobs[job].id)))
        open_line = attempt.line;
    }
    const bool all_done = steps > 0 ? steps_done >= steps : closing > 0;
    const bool lacks_jobs = stray_end > 0 || steps_done > run.size();
    run.log.cut_short = failure > 0 || open_line > 0 || !all_done || lacks_jobs;
    if (!run.log.cut_short) return;
    const auto warn = [&](std::string_view kind, std::size_t line) { source.warn(kind, cat("line ", line)); };
    if (lacks_jobs)
      warn("jobs end whose start the log lacks, and are left out", stray_end > 0 ? stray_end : last);
    if (stop > 0) {
      warn("the launch was stopped", stop);
    } else if (failure > 0) {
      warn("the launch failed", failure);
    } else if (!all_done) {
      warn("the log ends before all steps are done; it is cut short, or the launch was killed or still runs",
           last);
    }
    if (open_line > 0) {
      warn(finished.empty() ? "no job finishes, unless --quiet hides it"
                            : "not every job that starts finishes",
           open_line);
    }
  }

 private:
  /// "3 of 12 steps (25%) done". With checkpoints the total grows.
  bool note_progress(std::string_view text) {
    const std::optional<std::uint32_t> done = take_count(text);
    const std::optional<std::uint32_t> total = done && take(text, " of ") ? take_count(text) : std::nullopt;
    if (!total || !text.starts_with(" steps (")) return false;
    steps_done = *done;
    steps = *total;
    return true;
  }
};

}  // namespace virga::detail::formats::snakemake
