// The time that a workflow engine adds to the tasks' own.
#pragma once

#include <cstddef>
#include <string_view>

#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// The delays of a workflow engine, all off by default. A task that has been given a slot waits for the one
/// dispatcher, then for its latency and input costs, and only then fetches its inputs. It holds the slot
/// throughout.
struct Overheads {
  Seconds startup{};       ///< The time before the first dispatch.
  Seconds task_latency{};  ///< The time before each task. Tasks wait it out side by side.
  Seconds dispatch_gap{};  ///< The least time between two dispatches.
  Seconds input_cost{};    ///< The time for each input file, and each parent that sends no file.
  /// The rate of one link that all input bytes pass through, a task at a time, after the dispatcher.
  BytesPerSecond staging_bandwidth = BytesPerSecond::unlimited();
  Seconds poll_period{};  ///< The dispatcher only picks up work at multiples of this after start-up.
  std::size_t dispatches_per_poll = 0;  ///< The most it picks up each time; 0 for no limit.
  Seconds ready_delay{};  ///< From a task's last parent ending to its being ready. No slot is held.

  bool operator==(const Overheads&) const = default;
};

namespace detail {

[[gnu::cold]] inline void validate(const Overheads& overheads, std::string_view owner) {
  require_amount(overheads.startup.count(), owner, "startup");
  require_amount(overheads.task_latency.count(), owner, "task_latency");
  require_amount(overheads.dispatch_gap.count(), owner, "dispatch_gap");
  require_amount(overheads.input_cost.count(), owner, "input_cost");
  require_positive(overheads.staging_bandwidth.count(), owner, "staging_bandwidth");
  require_amount(overheads.poll_period.count(), owner, "poll_period");
  require_amount(overheads.ready_delay.count(), owner, "ready_delay");
  if (overheads.dispatches_per_poll > 0 && overheads.poll_period.count() == 0) {
    fail(owner, ": dispatches_per_poll needs a poll_period");
  }
}

}  // namespace detail
}  // namespace virga
