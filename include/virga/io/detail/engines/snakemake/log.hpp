// Reads the log of one launch of Snakemake 7 to 9, from `.snakemake/log` or captured from a terminal.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/snakemake/clock.hpp>
#include <virga/io/detail/engines/snakemake/fields.hpp>
#include <virga/io/detail/engines/snakemake/files.hpp>
#include <virga/io/detail/engines/snakemake/groups.hpp>
#include <virga/io/detail/engines/snakemake/jobs.hpp>
#include <virga/io/detail/engines/snakemake/outcome.hpp>
#include <virga/io/detail/engines/snakemake/text.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats {
namespace snakemake {

/// Lines that it does not know are skipped: any job or plugin may print them.
class LogReader {
 public:
  explicit LogReader(Source& source) : source_(source), place_{source}, clock_(source), rest_(source.text()) {
    if (rest_.find('\x1b') != npos) rest_ = plain_ = without_colours(rest_);
    run_.log = {.engine = WorkflowEngine::snakemake, .source = source.name(), .resolution = Seconds(1)};
  }

  SnakemakeLog read() && {
    while (!rest_.empty()) read_line(next_line());
    outcome_.refuse_if_unusable(run_, clock_.has_run(), source_);
    outcome_.conclude(run_, source_);
    describe_launch();
    drop_false_members();
    name_message_jobs(run_, rules_at_end_);
    find_writers(run_, files_, source_);
    GroupLayout(run_, source_).apply();
    return std::move(run_);
  }

 private:
  /// What the lines before have opened.
  enum class Block : std::uint8_t { none, fields, message, error, group_error };

  std::string_view next_line() {
    ++place_.line;
    const char* const end = rest_.data() + rest_.size();
    const std::string_view line = take_until(rest_, '\n');
    const bool is_cut_field = block_ == Block::fields && line.data() + line.size() == end;
    return is_cut_field && leading_space(line) > 0 ? "" : line;
  }

  void read_line(std::string_view whole) {
    std::string_view line = trim(whole);
    if (line.empty()) {
      if (block_ == Block::message && !run_.jobs.back().message.empty() && whole.empty())
        block_ = Block::none;
      return;
    }
    outcome_.last = place_.line;
    const bool is_indented = leading_space(whole) > 0;
    if (block_ == Block::fields && read_field(line, is_indented)) return;
    if (clock_.take_stamp(line, place_.line)) block_ = Block::none;
    if (line.empty() || (block_ == Block::group_error && is_indented && job_heading(line))) return;
    if (read_start(line, is_indented) || read_error(line)) return;
    if (read_end(line) || read_launch(line)) {
      block_ = Block::none;
      open_group_.reset();
    } else if (block_ == Block::message) {
      read_message(line);
    }
  }

  bool read_field(std::string_view line, bool is_indented) {
    const std::string_view name = take_while(line, is_name_character);
    const bool has_colon = take(line, ":");
    const std::string_view value = trim_front(line);
    LoggedAttempt& attempt = run_.log.attempts.back();
    if (has_colon && name == "input") {
      files_.back().inputs = value;
    } else if (has_colon && name == "output") {
      files_.back().outputs = value;
    } else if (has_colon && name == "jobid") {
      set_id(plain_number<std::uint32_t>(value));
    } else if (has_colon && name == "benchmark") {
      run_.jobs.back().benchmark = value;
    } else if (has_colon && name == "wildcards") {
      attempt.tag = tag_of(settings(value));
    } else if (has_colon && name == "threads") {
      attempt.cores = positive_count(value, place_);
    } else if (has_colon && name == "resources") {
      attempt.memory = memory_in(value, place_);
      block_ = Block::none;  // It is the last field, and a shell command may follow.
    } else if (!has_colon || !(is_indented || name == "log" || name == "reason" || name == "priority")) {
      block_ = Block::none;
      return false;
    }
    return true;
  }

  void read_message(std::string_view line) {
    if (take(line, "Reason: ")) {
      files_.back() = files_in_reason(line, run_.jobs.back());
      block_ = Block::none;
    } else if (line.starts_with("DAG of jobs will be updated") || line.starts_with("Shell command: ")) {
      block_ = Block::none;
    } else {
      add_message_line(line, run_.log.attempts.back(), run_.jobs.back());
    }
  }

  bool read_start(std::string_view line, bool is_indented) {
    if (const std::optional<Heading> heading = job_heading(line)) {
      begin_job(Block::fields, is_indented);
      LoggedAttempt& attempt = run_.log.attempts.back();
      attempt.process = heading->rule;
      attempt.cores = 1;
      attempt.in_engine = heading->is_local && run_.log.on_cluster;
    } else if (take(line, "group job ") || take(line, "Group job ")) {
      if (!line.ends_with(':')) return false;
      group_start_ = clock_.claim();
      open_group_ = run_.size();
      block_ = Block::none;
    } else {
      const std::optional<std::uint32_t> id = take(line, "Job ") ? take_count(line) : std::nullopt;
      const bool lacks_stamp = clock_.has_run() && !clock_.has_unclaimed() && !open_group_;
      if (!id || !take(line, ":") || lacks_stamp) return false;
      begin_job(Block::message, is_indented);
      run_.jobs.back().shows_files = run_.jobs.back().shows_rule = false;
      set_id(id);
      read_message(trim(line));
    }
    return true;
  }

  void begin_job(Block block, bool is_indented) {
    if (run_.jobs.size() >= source_.limits().tasks)
      source_.refuse("line ", place_.line, ": there are more jobs than the limit of ",
                     source_.limits().tasks);
    if (open_group_ == run_.size()) group_is_indented_ = is_indented;
    if (group_is_indented_ && !is_indented) open_group_.reset();
    std::optional<Seconds> start = clock_.claim();
    if (!start && open_group_) start = group_start_;
    if (!start) place_.warn(unstamped);
    run_.jobs.push_back({.group = open_group_, .logged_start = start});
    run_.log.attempts.push_back({.status = LoggedStatus::unfinished, .line = place_.line});
    files_.emplace_back();
    end_batches_.push_back(0);
    if (open_group_ && !group_is_indented_) doubtful_members_.push_back(run_.size() - 1);
    block_ = block;
    ++batch_;
  }

  void set_id(std::optional<std::uint32_t> id) {
    if (!id || run_.jobs.back().id) return;
    end_job(*id, LoggedStatus::failed, std::nullopt);  // Only a failure makes a running job start again.
    run_.jobs.back().id = id;
    running_[*id] = run_.size() - 1;
  }

  /// False if no such job runs.
  bool end_job(std::uint32_t id, LoggedStatus status, std::optional<Seconds> time) {
    const auto found = running_.find(id);
    if (found == running_.end()) return false;
    const std::uint32_t job = found->second;
    run_.log.attempts[job].status = status;
    run_.jobs[job].logged_end = time;
    run_.jobs[job].end_line = place_.line;
    end_batches_[job] = batch_;
    running_.erase(found);
    return true;
  }

  bool read_end(std::string_view line) {
    if (take(line, "Trying to restart job ")) {
      const std::optional<std::uint32_t> id = take_count(line);
      if (id && line == ".") end_job(*id, LoggedStatus::failed, std::nullopt);
      return true;
    }
    if (!take(line, "Finished job ") && !take(line, "Finished jobid: ")) return false;
    const std::optional<std::uint32_t> id = take_count(line);
    const bool names_rule = take(line, " (Rule: ") && line.size() > 1 && line.ends_with(')');
    if (!id || (!names_rule && line != ".")) return false;
    const std::optional<Seconds> time = clock_.claim();
    if (!time) place_.warn(unstamped);
    if (!end_job(*id, LoggedStatus::finished, time) && outcome_.stray_end == 0)
      outcome_.stray_end = place_.line;
    if (names_rule) rules_at_end_[*id] = line.substr(0, line.size() - 1);
    return true;
  }

  /// Version 9 repeats each error at shutdown, when its job no longer runs.
  bool read_error(std::string_view line) {
    if (line.starts_with("Error in rule ") || line.starts_with("Error in group ")) {
      block_ = line.starts_with("Error in rule ") ? Block::error : Block::group_error;
      error_time_ = clock_.claim();
      open_group_.reset();
    } else if ((block_ == Block::error || block_ == Block::group_error) && take(line, "jobid: ")) {
      if (const auto id = plain_number<std::uint32_t>(line)) end_job(*id, LoggedStatus::failed, error_time_);
      if (block_ == Block::error) block_ = Block::none;
    } else if (line.starts_with("Logfile ") && rest_.starts_with("====")) {
      // --show-failed-logs prints a job's log, which may be Snakemake's too, between two lines of '='.
      const std::string_view border = next_line();
      while (!rest_.empty() && next_line() != border) continue;
    } else {
      return false;
    }
    return true;
  }

  bool read_launch(std::string_view line) {
    if (take(line, "Provided ")) {
      // A `run:` rule is a further Snakemake, which on a terminal tells its own cores.
      if (run_.jobs.empty()) read_provision(line, run_.log, place_);
      return block_ != Block::message;
    }
    const bool is_known = outcome_.note(line, place_.line) || line.starts_with("Select jobs to execute") ||
                          line.starts_with("Submitted ") ||
                          (line.starts_with("Execute ") && line.ends_with(" jobs..."));
    if (!run_.jobs.empty() && outcome_.launch > run_.log.attempts[0].line) refuse_other_launch();
    if (is_known) ++batch_;
    return is_known;
  }

  /// Another launch numbers its jobs anew. That of a `run:` rule on one machine prints none, and is harmless.
  void refuse_other_launch() const {
    if (!run_.log.on_cluster && outcome_.job_table < outcome_.launch) return;
    source_.refuse(
        "line ", outcome_.launch,
        ": a second launch begins, or one inside a job or a subworkflow; give one launch's log, as "
        "in .snakemake/log");
  }

  /// Version 9.0 does not indent a group's members, so the jobs after them look the same. But members end
  /// together, with no count of steps between them.
  void drop_false_members() {
    for (const std::uint32_t job : doubtful_members_) {
      if (end_batches_[job] != end_batches_[*run_.jobs[job].group]) run_.jobs[job].group.reset();
    }
  }

  void describe_launch() {
    EngineLog& log = run_.log;
    if (log.on_cluster) {
      log.provided_cores.reset();
      log.provided_memory.reset();
    }
    log.shows_edges = true;
    for (std::uint32_t job = 0; job < run_.size(); ++job) {
      const Place place{source_, log.attempts[job].line};
      if (!run_.jobs[job].id) place.warn("a job has no 'jobid', so its end is unknown");
      if (run_.jobs[job].shows_files) continue;
      log.shows_edges = false;
      place.warn("rules with a 'message:' hide their files, wildcards and threads");
    }
  }

  static constexpr std::string_view unstamped =
      "a job's start or end has no valid time stamp, and is left out";

  Source& source_;
  Place place_;
  Clock clock_;
  std::string plain_;  ///< The text without colours, if it had any.
  std::string_view rest_;
  Block block_ = Block::none;
  Outcome outcome_;

  SnakemakeLog run_;
  std::vector<FileLists> files_;                              ///< By attempt.
  std::unordered_map<std::uint32_t, std::uint32_t> running_;  ///< From a job's number to its attempt.
  std::map<std::uint32_t, std::string_view> rules_at_end_;
  std::optional<Seconds> error_time_;

  std::optional<std::uint32_t> open_group_;
  std::optional<Seconds> group_start_;
  bool group_is_indented_ = false;
  std::vector<std::uint32_t> doubtful_members_;
  std::size_t batch_ = 0;                 ///< Ends with nothing between them share it.
  std::vector<std::size_t> end_batches_;  ///< By attempt.
};

}  // namespace snakemake

/// Attempts stand in the order of their starts. A failure that logs no error has no `end`.
/// If any rule prints a message, `shows_edges` is false, and `parents` has only the edges that are known.
inline SnakemakeLog read_snakemake_log(Source& source) { return snakemake::LogReader(source).read(); }

}  // namespace virga::detail::formats
