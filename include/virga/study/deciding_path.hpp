// The chain of events that decided one replication's makespan.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include <virga/engine/schedule.hpp>

namespace virga {

enum class Activity : std::uint8_t {
  computation,
  transfer,
  overhead,  ///< The workflow engine's, its dispatcher's queue included.
  boot,      ///< From asking for a VM until it runs.
  retry,     ///< Attempts that failed or were cancelled, the delays after them, and a crashed VM's downtime.
  waiting,   ///< For a release time, or for a scheduler or autoscaler to act.
};

inline constexpr std::array activities{Activity::computation, Activity::transfer, Activity::overhead,
                                       Activity::boot,        Activity::retry,    Activity::waiting};

constexpr std::string_view name_of(Activity activity) {
  constexpr std::array names{"computation", "transfer", "overhead", "boot", "retry", "waiting"};
  return names[static_cast<std::size_t>(activity)];
}

/// A time for each activity.
class TimeSplit {
 public:
  Seconds& operator[](Activity activity) { return times_[static_cast<std::size_t>(activity)]; }
  Seconds operator[](Activity activity) const { return times_[static_cast<std::size_t>(activity)]; }

  [[nodiscard]] Seconds total() const {
    Seconds sum{};
    for (const Seconds time : times_) sum += time;
    return sum;
  }
  [[nodiscard]] double share(Activity activity) const {
    return total() > Seconds(0) ? (*this)[activity] / total() : 0;
  }

 private:
  std::array<Seconds, activities.size()> times_{};
};

struct PathStep {
  TaskId task{};            ///< That ran, or that was kept waiting.
  std::size_t attempt = 0;  ///< Its place in `Schedule::attempts`.
  Activity activity = Activity::computation;
  Seconds start{};
  Seconds end{};
};

struct DecidingPath {
  std::vector<PathStep> steps{};  ///< From time 0 to the makespan, without gap or overlap.
  std::vector<TaskId> tasks{};  ///< In the path's order, with those that took no time. A retried one repeats.
  TimeSplit time{};             ///< Sums to the makespan.
  /// The time in which a later task of the path was ready but had no slot. The path then runs through the
  /// tasks that held the slot, so this overlaps `time`. It is the part that more VMs could shorten.
  Seconds queued{};
};

/// Unlike a workflow's critical path, it follows whatever held up each start in this replication: a parent, a
/// transfer, the task that had the slot, a boot or a failed attempt. Of two causes in one instant it takes
/// one.
template <class = void>  // So that a program which does not use it need not compile it.
DecidingPath deciding_path(const Schedule& schedule);

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/deciding_path.ipp>
#endif
