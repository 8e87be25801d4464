// What the launches' times allow of edges, and what they demand.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/logged_tasks.hpp>

namespace virga::detail::formats::edges {

using Tasks = std::vector<std::uint32_t>;

/// The time in which the engine could have submitted more. A wait at its cap on tasks in flight says nothing
/// of what a task waited for. The cap is unknown, and the engine refills with a lag, so near the peak is
/// full.
class SpareTime {
 public:
  explicit SpareTime(const EngineLog& log) {
    std::vector<std::pair<double, int>> steps;
    for (const LoggedAttempt& attempt : log.attempts) {
      const auto submit = submitted(attempt);
      if (!submit || !attempt.end || *attempt.end < *submit || attempt.status == LoggedStatus::cached)
        continue;
      steps.emplace_back(submit->count(), 1);
      steps.emplace_back(attempt.end->count(), -1);
    }
    std::ranges::sort(steps);
    int in_flight = 0;
    int peak = 0;
    for (const auto& [time, step] : steps) peak = std::max(peak, in_flight += step);
    for (const auto& [time, step] : steps) {
      const double spare = marks_.empty() ? 0 : marks_.back().until(time);
      marks_.push_back({time, spare, (in_flight += step) < full_share * peak});
    }
  }

  [[nodiscard]] double between(double from, double to) const { return until(to) - until(from); }

 private:
  static constexpr double full_share = 0.8;

  struct Mark {
    double time;
    double spare;  ///< Up to `time`.
    bool has_room;

    [[nodiscard]] double until(double later) const { return spare + (has_room ? later - time : 0); }
  };

  [[nodiscard]] double until(double time) const {
    const auto after = std::ranges::upper_bound(marks_, time, {}, &Mark::time);
    return after == marks_.begin() ? 0 : after[-1].until(std::min(time, marks_.back().time));
  }

  std::vector<Mark> marks_;
};

/// One launch's times, by the tasks of the main launch. An unknown time is the one that rules out no edge.
struct LaunchTimes {
  LaunchTimes(const LoggedTasks& launch, const LoggedTasks& main)
      : submit(main.tasks.size(), infinity),
        end(main.tasks.size(), -infinity),
        spare(launch.log),
        resolution(launch.log.resolution.count()),
        // Snakemake cuts all its stamps alike, which keeps their order.
        tolerance(launch.log.engine == WorkflowEngine::snakemake ? 0 : resolution),
        queues_in_order(launch.log.engine == WorkflowEngine::nextflow) {
    for (std::size_t task = 0; task < submit.size(); ++task) {
      const std::uint32_t own = launch.find(main.tasks[task].name);
      if (own == none) continue;
      submit[task] = launch.tasks[own].submit.value_or(forever).count();
      end[task] = launch.attempt(own).end.value_or(-forever).count();
    }
  }

  [[nodiscard]] double last_end(std::span<const std::uint32_t> tasks) const {
    double last = -infinity;
    for (const std::uint32_t task : tasks) last = std::max(last, end[task]);
    return last;
  }
  [[nodiscard]] double first_submit(std::span<const std::uint32_t> tasks) const {
    double first = infinity;
    for (const std::uint32_t task : tasks) first = std::min(first, submit[task]);
    return first;
  }

  std::vector<double> submit, end;
  SpareTime spare;
  double resolution;
  double tolerance;
  bool queues_in_order;  ///< The engine submits tasks in the order they become ready.
};

class Timing {
 public:
  /// The main launch comes first.
  explicit Timing(std::span<const LoggedTasks* const> launches) {
    for (const LoggedTasks* launch : launches) launches_.emplace_back(*launch, *launches.front());
  }

  [[nodiscard]] const LaunchTimes& main_launch() const { return launches_.front(); }

  /// Whether no launch rules out an edge from each parent to each child. Edges lead only to tasks that were
  /// submitted later, so there is no cycle even among those that took no time.
  [[nodiscard]] bool allows(std::span<const std::uint32_t> parents,
                            std::span<const std::uint32_t> children) const {
    return std::ranges::max(parents) < std::ranges::min(children) &&
           std::ranges::all_of(launches_, [&](const LaunchTimes& times) {
             return times.last_end(parents) <= times.first_submit(children) + times.tolerance;
           });
  }
  [[nodiscard]] bool allows(std::uint32_t parent, std::uint32_t child) const {
    return allows({&parent, 1}, {&child, 1});
  }

  /// In the order they ended in the main launch.
  [[nodiscard]] Tasks by_end(Tasks tasks) const {
    std::ranges::stable_sort(tasks, {}, [&](std::uint32_t task) { return main_launch().end[task]; });
    return tasks;
  }

  /// How many of those had ended when the child was submitted.
  [[nodiscard]] std::size_t ended_before(const Tasks& by_end, std::uint32_t child) const {
    const auto has_ended = [&](std::uint32_t task) {
      return main_launch().end[task] <= main_launch().submit[child] + main_launch().tolerance;
    };
    return static_cast<std::size_t>(std::ranges::partition_point(by_end, has_ended) - by_end.begin());
  }

 private:
  std::vector<LaunchTimes> launches_;
};

/// The least offset below `count` that is accepted, or `none`. It tries the first few and then ever fewer, up
/// to the last, so that a search for each task takes little more than linear time.
template <class Accept>
std::size_t search_near(std::size_t count, Accept accept) {
  for (std::size_t offset = 0; offset + 1 < count; offset += 1 + offset / 8) {
    if (accept(offset)) return offset;
  }
  return count > 0 && accept(count - 1) ? count - 1 : none;
}

}  // namespace virga::detail::formats::edges
