// How far a run lies from those that were recorded.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include <virga/cloud/scene.hpp>

namespace virga {

/// How large a run's fleet and input are.
struct RunSize {
  std::size_t vms = 1;    ///< How many the fleet has.
  double cores = 1;       ///< Of the fleet, but no more than all tasks could take at once.
  std::size_t tasks = 1;  ///< Not counting joins.
  Bytes input{};          ///< What all tasks together read from files.

  /// Measures a workflow on a cloud, such as a simulation's `scene()`.
  static RunSize of(const WorkflowOnCloud& scene) {
    RunSize size{scene.vms().size(), 0, std::max<std::size_t>(1, scene.task_count())};
    double wanted = 0;
    for (const VmId vm : scene.vms()) size.cores += scene.vm_type(vm).cores;
    for (const TaskId task : scene.tasks()) {
      wanted += scene.cores(task);
      size.input += scene.input_bytes(task);
    }
    size.cores = std::min(size.cores, std::max(1.0, wanted));
    return size;
  }

  /// Compares all members.
  bool operator==(const RunSize&) const = default;
};

/// How far a run lies from the nearest recorded one. Distances are natural logarithms of ratios, so 1 is a
/// factor of e.
struct Reach {
  RunSize run{};        ///< The one that is to be predicted.
  RunSize nearest{};    ///< The recorded run at the least `distance()`.
  double by_fleet = 0;  ///< The distance in cores.
  double by_input = 0;  ///< The distance in tasks, or half of that in bytes if that is more.
  /// Whether its fleet or its input is clearly larger, or smaller, than all that were recorded.
  bool is_beyond = false;

  /// The root of the sum of the squares of `by_fleet` and `by_input`.
  [[nodiscard]] double distance() const { return std::hypot(by_fleet, by_input); }

  /// The one further run that would narrow the prediction's interval most. It has the new fleet or the new
  /// input, whichever is further away, and the other as recorded.
  [[nodiscard]] RunSize next_run() const {
    const RunSize& fleet = by_fleet >= by_input ? run : nearest;
    const RunSize& input = by_fleet >= by_input ? nearest : run;
    return {fleet.vms, fleet.cores, input.tasks, input.input};
  }
};

namespace detail {

/// 0 if either is unknown.
inline double log_ratio(double a, double b) { return a > 0 && b > 0 ? std::log(a / b) : 0; }

inline std::optional<Reach> reach_of(const std::vector<RunSize>& recorded, const RunSize& run) {
  constexpr double negligible = 0.1;
  std::optional<Reach> best;
  std::array<int, 3> sides{};
  for (const RunSize& known : recorded) {
    // More bytes for the same tasks change less than more tasks do.
    const std::array steps{log_ratio(run.cores, known.cores),
                           log_ratio(static_cast<double>(run.tasks), static_cast<double>(known.tasks)),
                           log_ratio(run.input.count(), known.input.count()) / 2};
    for (std::size_t i = 0; i < steps.size(); ++i)
      sides[i] += steps[i] > negligible ? 1 : steps[i] < -negligible ? -1 : 0;
    const Reach reach{run, known, std::abs(steps[0]), std::max(std::abs(steps[1]), std::abs(steps[2]))};
    if (!best || reach.distance() < best->distance()) best = reach;
  }
  const auto is_one_sided = [&](int side) {
    return static_cast<std::size_t>(std::abs(side)) == recorded.size();
  };
  if (best) best->is_beyond = std::ranges::any_of(sides, is_one_sided);
  return best;
}

}  // namespace detail

}  // namespace virga
