// Makespan and cost against the number of VMs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

#include <virga/study/bottleneck.hpp>
#include <virga/study/simulation.hpp>

namespace virga {

/// How a workflow fares on fleets of one VM type and several sizes.
struct ScalingCurve {
  /// The figures for one size of fleet.
  struct Point {
    std::size_t vms = 0;                        ///< The size of the fleet.
    Result result{};                            ///< The distributions of its replications.
    Bottleneck bottleneck = Bottleneck::cores;  ///< What holds the run back at this size.
  };
  /// A real run on such a fleet, for a chart to show beside the curve.
  struct Recorded {
    std::size_t vms = 0;  ///< The size of the fleet that it ran on.
    Seconds makespan{};   ///< How long it took.
  };

  Vm type{};                         ///< The VM that every fleet is made of.
  std::vector<Point> points{};       ///< In order of rising size.
  std::vector<Recorded> recorded{};  ///< Real runs, which the caller may add.
};

/// Runs the simulation on each of these `counts` of one VM type, with the rest of its cloud as it is.
template <TaskCandidate T, VmCandidate V>
ScalingCurve scaling_curve(const Simulation<T, V>& simulation, const std::type_identity_t<V>& type,
                           std::vector<std::size_t> counts, RepeatOptions options = {}) {
  std::ranges::sort(counts);
  counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
  const Progress progress = std::exchange(options.progress, {});
  ScalingCurve curve{describe_vm(type)};
  for (const std::size_t count : counts) {
    Cloud<V> cloud(count, type);
    static_cast<Platform&>(cloud) = simulation.scene().platform();
    const BasicSimulation on_fleet = simulation.credits({}).cloud(cloud);
    curve.points.push_back({count, on_fleet.repeat(options), bottleneck(on_fleet)});
    if (progress) progress(curve.points.size(), counts.size());
  }
  return curve;
}

}  // namespace virga
