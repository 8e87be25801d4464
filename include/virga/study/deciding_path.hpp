// The chain of events that decided one replication's makespan.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include <virga/engine/schedule.hpp>

namespace virga {

/// What the time on a deciding path is spent on.
enum class Activity : std::uint8_t {
  computation,  ///< A task's own work.
  transfer,     ///< Moving a task's inputs or outputs.
  overhead,     ///< The workflow engine's delays, its dispatcher's queue included.
  boot,         ///< From asking for a VM until it runs.
  retry,    ///< Attempts that failed or were cancelled, the delays after them, and a crashed VM's downtime.
  waiting,  ///< For a release time, or for a scheduler or autoscaler to act.
};

/// Every `Activity`, in the order of its declaration.
inline constexpr std::array activities{Activity::computation, Activity::transfer, Activity::overhead,
                                       Activity::boot,        Activity::retry,    Activity::waiting};

/// The word for it in JSON and reports, such as "boot".
constexpr std::string_view name_of(Activity activity) {
  constexpr std::array names{"computation", "transfer", "overhead", "boot", "retry", "waiting"};
  return names[static_cast<std::size_t>(activity)];
}

/// A time for each activity.
class TimeSplit {
 public:
  /// The time spent on the activity, for changing it.
  Seconds& operator[](Activity activity) { return times_[static_cast<std::size_t>(activity)]; }
  /// The time spent on the activity.
  Seconds operator[](Activity activity) const { return times_[static_cast<std::size_t>(activity)]; }

  /// The sum over all activities.
  [[nodiscard]] Seconds total() const {
    Seconds sum{};
    for (const Seconds time : times_) sum += time;
    return sum;
  }
  /// The activity's part of the total, from 0 to 1. It is 0 if the total is.
  [[nodiscard]] double share(Activity activity) const {
    return total() > Seconds(0) ? (*this)[activity] / total() : 0;
  }

 private:
  std::array<Seconds, activities.size()> times_{};
};

/// A stretch of a deciding path that is spent on one activity.
struct PathStep {
  TaskId task{};                              ///< The one that ran, or that was kept waiting.
  std::size_t attempt = 0;                    ///< The position of its record in `Schedule::attempts`.
  Activity activity = Activity::computation;  ///< What the time went on.
  Seconds start{};                            ///< When it began, which is when the step before ended.
  Seconds end{};                              ///< When it was over.
};

/// The chain of events that set one replication's makespan.
struct DecidingPath {
  std::vector<PathStep> steps{};  ///< From time 0 to the makespan, without gap or overlap.
  std::vector<TaskId> tasks{};  ///< In the path's order, with those that took no time. A retried one repeats.
  TimeSplit time{};             ///< The steps' times by activity, which sum to the makespan.
  /// The time in which a later task of the path was ready but had no slot. The path then runs through the
  /// tasks that held the slot, so this overlaps `time`. It is the part that more VMs could shorten.
  Seconds queued{};
};

/// Traces back from the end of a replication. Unlike a workflow's critical path, it follows whatever held up
/// each start: a parent, a transfer, the task that had the slot, a boot or a failed attempt. Of two causes in
/// one instant it takes one.
template <class = void>  // So that a program which does not use it need not compile it.
DecidingPath deciding_path(const Schedule& schedule);

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/deciding_path.ipp>
#endif
