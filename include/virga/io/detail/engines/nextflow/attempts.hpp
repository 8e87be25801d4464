// From the records of Nextflow's trace or report to the attempts of a launch.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include <virga/core/units.hpp>
#include <virga/io/detail/engines/engine_log.hpp>
#include <virga/io/detail/engines/nextflow/failures.hpp>
#include <virga/io/detail/engines/nextflow/fields.hpp>
#include <virga/io/detail/engines/nextflow/values.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats::nextflow {

/// Nothing for a word that is none of Nextflow's statuses.
inline std::optional<LoggedStatus> status_named(std::string_view word) {
  const std::string lower = lowered(word.substr(0, 10));
  if (lower == "completed") return LoggedStatus::finished;
  if (lower == "cached") return LoggedStatus::cached;
  if (lower == "failed") return LoggedStatus::failed;
  if (lower == "aborted" || lower == "new" || lower == "submitted" || lower == "running")
    return LoggedStatus::unfinished;
  return std::nullopt;
}

class LogBuilder {
 public:
  explicit LogBuilder(Source& source) : source_(source), values_(source) {}

  void add(const Record& record) {
    const std::size_t most = std::min(source_.limits().rows, source_.limits().tasks);
    if (log_.attempts.size() == most) refuse(record, "there are more tasks than the limit of ", most);
    LoggedAttempt attempt{.status = status_of(record), .line = record.line};
    read_identity(record, attempt);
    read_times(record, attempt);
    read_script(record, attempt);
    attempt.cores = values_.cores(record);
    attempt.memory = values_.size(record, Field::memory);
    if (attempt.memory == Bytes(0)) attempt.memory.reset();
    attempt.peak_memory = values_.size(record, Field::peak_rss);
    attempt.read = values_.size(record, Field::rchar);
    attempt.written = values_.size(record, Field::wchar);
    read_place(record, attempt);
    if (attempt.status == LoggedStatus::failed) read_error_action(record, attempt);
    if (attempt.status == LoggedStatus::unfinished) log_.cut_short = true;
    log_.attempts.push_back(std::move(attempt));
  }

  /// `cut_short` is what the file shows apart from its records.
  EngineLog finish(bool cut_short) && {
    if (log_.attempts.empty()) source_.warn("it lists no task; the run may have stopped before one ended");
    log_.source = source_.name();
    log_.cut_short = log_.cut_short || cut_short || log_.attempts.empty();
    // By chance, one time in a thousand is a whole second.
    const bool whole_seconds = whole_second_rows_ * 10 > log_.attempts.size();
    log_.resolution = std::max(values_.resolution(), whole_seconds ? Seconds(1) : log_.resolution);
    if (saw_host_) mark_in_engine(without_host_);
    if (saw_native_id_) mark_in_engine(without_native_id_);
    if (values_.saw_dates()) note_clock_set_back();
    settle_failures(log_, failures_, source_);
    return std::move(log_);
  }

 private:
  template <class... Pieces>
  [[noreturn]] void refuse(const Record& record, const Pieces&... pieces) const {
    source_.refuse("line ", record.line, ": ", pieces...);
  }

  /// How far two of an attempt's times may contradict each other: Kubernetes drops the parts of a second.
  [[nodiscard]] Seconds tolerance() const { return Seconds(1) + 2 * values_.resolution(); }

  LoggedStatus status_of(const Record& record) {
    if (record.has(Field::status)) {
      if (const auto status = status_named(record[Field::status])) return *status;
      refuse(record, "the status ", shown(record[Field::status]),
             " is none of COMPLETED, CACHED, FAILED, ABORTED, NEW, SUBMITTED and RUNNING");
    }
    if (log_.attempts.empty())
      source_.warn("without 'status' in trace.fields, cached and failed tasks may pass for finished ones");
    const bool has_error = record.has(Field::exit) && record[Field::exit] != "0";
    return has_error || !is_missing(record[Field::error_action]) ? LoggedStatus::failed
                                                                 : LoggedStatus::finished;
  }

  void read_identity(const Record& record, LoggedAttempt& attempt) {
    const TaskName name = split_task_name(record[Field::name]);
    attempt.process = record[Field::process].empty() ? name.process : record[Field::process];
    attempt.tag = trim(name.tag.empty() ? record[Field::tag] : name.tag);
    if (attempt.process.empty()) refuse(record, "the task has neither a name nor a process");
    const auto id = plain_number<std::uint64_t>(record[Field::task_id]);
    attempt.number = id.value_or(0);
    if (id && !task_ids_.insert(*id).second)
      source_.warn("a task_id stands twice; a file must hold one run, once", cat("line ", record.line));
  }

  void read_times(const Record& record, LoggedAttempt& attempt) {
    auto &submit = attempt.submit, &start = attempt.start, &end = attempt.end;
    submit = values_.instant(record, Field::submit);
    start = values_.instant(record, Field::start);
    end = values_.instant(record, Field::complete);
    const auto is_whole = [](const std::optional<Seconds>& time) {
      return !time || time->count() == std::floor(time->count());
    };
    if ((start || end) && is_whole(start) && is_whole(end)) ++whole_second_rows_;

    std::optional<Seconds> duration = values_.duration(record, Field::duration);
    if (attempt.status == LoggedStatus::unfinished && duration == Seconds(0)) duration.reset();  // Unset.
    if (duration && submit && end && std::chrono::abs(*end - *submit - *duration) > tolerance()) {
      values_.leave_out(record, Field::complete, "is not submit + duration; the clock may have been changed");
      end.reset();
    }
    if (duration && submit && !end) end = *submit + *duration;
    if (duration && end && !submit) submit = *end - *duration;

    const auto is_before = [&](const std::optional<Seconds>& time, const std::optional<Seconds>& other) {
      return time && other && *time + tolerance() < *other;
    };
    if (is_before(end, submit)) {
      values_.leave_out(record, Field::complete, "is before submit");
      end.reset();
    }
    // Without a duration, nothing says which of the two is wrong.
    if (is_before(end, start) && !duration) {
      values_.leave_out(record, Field::complete, "is before start, which is left out too");
      start = end = std::nullopt;
    }
    if (is_before(start, submit) || is_before(end, start)) {
      values_.leave_out(record, Field::start, "is not between submit and complete");
      start.reset();
    }
    if (start && end) start = std::min(*start, *end);
  }

  void read_script(const Record& record, LoggedAttempt& attempt) {
    const std::optional<Seconds> realtime = values_.duration(record, Field::realtime);
    const std::optional<double> busy_cores = values_.busy_cores(record);
    // Without the task's own metrics, Nextflow puts complete - start there, or 0 if that is negative.
    const bool metrics_lost = record.has(Field::cpu_percent) && is_missing(record[Field::cpu_percent]);
    const bool is_unset =
        realtime == Seconds(0) && !busy_cores &&
        (record[Field::duration].starts_with('-') || attempt.status == LoggedStatus::unfinished);
    if (realtime && metrics_lost && !is_unset && attempt.end && !attempt.start)
      attempt.start = *attempt.end - *realtime;
    if (!realtime || metrics_lost || is_unset) return;
    // Some containers time a script in whole seconds.
    if (attempt.submit && attempt.end &&
        *realtime > *attempt.end - *attempt.submit + tolerance() + Seconds(1))
      return values_.leave_out(record, Field::realtime, "is longer than from submit to complete");
    attempt.script = realtime;
    if (busy_cores) attempt.cpu_time = *realtime * *busy_cores;
  }

  /// An attempt that failed may lack a host because it never got one, and a pod, "nf-...", because the
  /// look-up failed. A task of `exec:` has no job, so neither a `native_id` nor metrics.
  void read_place(const Record& record, LoggedAttempt& attempt) {
    attempt.host = record[Field::hostname];
    const std::string_view job = record[Field::native_id];
    saw_host_ = saw_host_ || !attempt.host.empty();
    saw_native_id_ = saw_native_id_ || !job.empty();
    const bool ran = attempt.status == LoggedStatus::finished || attempt.status == LoggedStatus::cached;
    if (!ran || !attempt.host.empty()) return;
    if (!job.starts_with("nf-")) without_host_.push_back(log_.attempts.size());
    if (job.empty() && record[Field::cpu_percent].empty()) without_native_id_.push_back(log_.attempts.size());
  }

  void mark_in_engine(const std::vector<std::size_t>& attempts) {
    for (const std::size_t attempt : attempts) log_.attempts[attempt].in_engine = true;
  }

  void read_error_action(const Record& record, LoggedAttempt& attempt) {
    const std::string action = lowered(record[Field::error_action]);
    if (action == "ignore") {
      attempt.status = LoggedStatus::ignored;
    } else if (action == "terminate" || action == "finish") {
      log_.cut_short = true;
    } else {
      failures_.push_back({log_.attempts.size(), action == "retry"});
    }
  }

  /// Rows come in the order of their ends. Those of a file that was sorted anew go back more than once.
  void note_clock_set_back() {
    constexpr std::chrono::minutes least_step(20), most_step(61);
    std::vector<std::pair<std::size_t, Seconds>> steps_back;
    std::optional<Seconds> previous;
    for (const LoggedAttempt& attempt : log_.attempts) {
      if (attempt.status == LoggedStatus::cached || !attempt.end) continue;
      if (previous && *previous - *attempt.end > least_step)
        steps_back.emplace_back(attempt.line, *previous - *attempt.end);
      previous = attempt.end;
    }
    if (steps_back.size() != 1 || steps_back[0].second > most_step) return;
    source_.warn("the times go back, as when summer time ends; trace.raw = true gives times that do not",
                 cat("line ", steps_back[0].first));
  }

  Source& source_;
  ValueReader values_;
  EngineLog log_{.engine = WorkflowEngine::nextflow};
  std::vector<OpenFailure> failures_;
  std::unordered_set<std::uint64_t> task_ids_;
  std::vector<std::size_t> without_host_, without_native_id_;
  bool saw_host_ = false;
  bool saw_native_id_ = false;
  std::size_t whole_second_rows_ = 0;
};

}  // namespace virga::detail::formats::nextflow
