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

struct ScalingCurve {
  struct Point {
    std::size_t vms = 0;
    Result result{};
    Bottleneck bottleneck = Bottleneck::cores;
  };
  /// A real run on such a fleet, for a chart to show beside the curve.
  struct Recorded {
    std::size_t vms = 0;
    Seconds makespan{};
  };

  Vm type{};
  std::vector<Point> points{};  ///< By the number of VMs.
  std::vector<Recorded> recorded{};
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
