// Tells which of a Nextflow launch's failures were retried, which were ignored, and which ended it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/core/units.hpp>
#include <virga/io/detail/engines/engine_log.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats::nextflow {

/// A failed attempt that `error_action` does not mark as ignored or as the end of the launch.
struct OpenFailure {
  std::size_t attempt = 0;
  bool retry_promised = false;
};

/// The attempt that was submitted last, of some group.
class LastSubmitted {
 public:
  void add(const LoggedAttempt& attempt) {
    if (attempt.submit) submit_ = std::max(submit_, *attempt.submit);
    if (!attempt.submit) last_untimed_ = &attempt;
    last_ = &attempt;
  }

  /// Whether one was submitted once `failure` had ended. Where times are missing, the rows' order tells.
  [[nodiscard]] bool follows(const LoggedAttempt& failure, Seconds resolution) const {
    const auto is_below = [&](const LoggedAttempt* other) { return other != nullptr && other > &failure; };
    if (!failure.submit) return is_below(last_);
    if (is_below(last_untimed_)) return true;
    if (submit_ == *failure.submit) return false;
    return submit_ >= std::max(*failure.submit, failure.end.value_or(*failure.submit) - resolution);
  }

 private:
  Seconds submit_{-infinity};
  const LoggedAttempt* last_ = nullptr;
  const LoggedAttempt* last_untimed_ = nullptr;
};

/// A failure that no attempt of its name follows was ignored if Nextflow still started work afterwards, or
/// did so after another failure of that process. Otherwise it ended the launch.
inline void settle_failures(EngineLog& log, const std::vector<OpenFailure>& failures, Source& source) {
  if (failures.empty()) return;
  std::map<std::pair<std::string_view, std::string_view>, LastSubmitted> namesakes;
  for (const OpenFailure& failure : failures)
    namesakes[{log.attempts[failure.attempt].process, log.attempts[failure.attempt].tag}];
  LastSubmitted finished;
  for (const LoggedAttempt& attempt : log.attempts) {
    if (attempt.status == LoggedStatus::finished) finished.add(attempt);
    const auto found = namesakes.find({attempt.process, attempt.tag});
    if (found != namesakes.end()) found->second.add(attempt);
  }

  std::vector<LoggedAttempt*> unretried;
  std::set<std::string_view> ignoring_processes;
  for (const OpenFailure& failure : failures) {
    LoggedAttempt& attempt = log.attempts[failure.attempt];
    const LastSubmitted& namesake = namesakes[{attempt.process, attempt.tag}];
    // A promised retry need only come after the failure's submission, whatever the clocks say of its end.
    if (namesake.follows(attempt, failure.retry_promised ? Seconds(infinity) : log.resolution)) continue;
    if (failure.retry_promised) {
      log.cut_short = true;
      continue;
    }
    unretried.push_back(&attempt);
    if (finished.follows(attempt, -log.resolution)) ignoring_processes.insert(attempt.process);
  }
  for (LoggedAttempt* const attempt : unretried) {
    if (ignoring_processes.contains(attempt->process)) {
      attempt->status = LoggedStatus::ignored;
      continue;
    }
    log.cut_short = true;
    source.warn(
        "a task failed and no later one finished, so the run counts as failed; add 'error_action' to "
        "trace.fields to show a failure that is ignored",
        cat("line ", attempt->line));
  }
}

}  // namespace virga::detail::formats::nextflow
