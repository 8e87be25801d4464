// What holds a workflow back on a fleet.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string_view>
#include <utility>

#include <virga/study/simulation.hpp>

namespace virga {

/// What limits the makespan on a fleet.
enum class Bottleneck : std::uint8_t {
  cores,          ///< Tasks wait for slots.
  memory,         ///< Tasks wait for a VM with enough memory free.
  storage,        ///< The bandwidth of storage, or of the network that leads to it.
  cap,            ///< The workflow engine's limit on tasks in flight.
  overheads,      ///< The workflow engine's delays.
  critical_path,  ///< Tasks wait for one another: easing any of the others gains little.
};

/// The word for it in JSON, such as "critical_path".
constexpr std::string_view name_of(Bottleneck bottleneck) {
  constexpr std::array names{"cores", "memory", "storage", "cap", "overheads", "critical_path"};
  return names[static_cast<std::size_t>(bottleneck)];
}

namespace detail {

inline void double_up(Fleet& fleet, Bottleneck resource) {
  Platform& platform = fleet.platform;
  for (Vm& vm : fleet.kinds) {
    if (resource == Bottleneck::cores) vm.cores = std::min(vm.cores, 1'000'000'000) * 2;
    if (resource == Bottleneck::memory) vm.memory = 2 * vm.memory;
    if (resource != Bottleneck::storage) continue;
    vm.bandwidth = 2 * vm.bandwidth;
    vm.io_bandwidth = 2 * vm.io_bandwidth;
  }
  if (resource == Bottleneck::storage) {
    platform.contention.io_bandwidth = 2 * platform.contention.io_bandwidth;
    platform.network.storage_bandwidth = 2 * platform.network.storage_bandwidth;
    platform.overheads.staging_bandwidth = 2 * platform.overheads.staging_bandwidth;
  } else if (resource == Bottleneck::cap) {
    platform.caps.overall *= 2;
    for (auto& [type, cap] : platform.caps.by_type) cap *= 2;
  } else if (Overheads& costs = platform.overheads; resource == Bottleneck::overheads) {
    for (Seconds* cost : {&costs.startup, &costs.task_latency, &costs.dispatch_gap, &costs.input_cost,
                          &costs.poll_period, &costs.ready_delay})
      *cost /= 2;
  }
}

/// Without noise, and without the hosts, which may not hold larger VMs.
inline Seconds makespan_with_twice(Setup setup, std::initializer_list<Bottleneck> resources) {
  setup.noise.clear();
  const auto change = [&](Fleet& fleet) {
    fleet.platform.data_centres.clear();
    fleet.platform.background = {};
    for (const Bottleneck resource : resources) double_up(fleet, resource);
  };
  return BasicSimulation(with_fleet(setup, change)).run().makespan;
}

}  // namespace detail

/// Finds what holds the run back. It runs without noise and hosts, doubles each resource in turn (overheads
/// are halved), and gives the one that shortens the run most, if by more than a tenth. If only cores and
/// memory together do so, it gives the one that gains more alone. If that takes a higher cap too, it gives
/// `cap`, and otherwise `critical_path`.
inline Bottleneck bottleneck(const BasicSimulation& simulation) {
  using enum Bottleneck;
  const auto with = [&](std::initializer_list<Bottleneck> resources) {
    return detail::makespan_with_twice(*simulation.setup(), resources);
  };
  const std::array alone{with({cores}), with({memory}), with({storage}), with({cap}), with({overheads})};
  const auto best = [&](std::initializer_list<Bottleneck> among) {
    return std::ranges::min(among, {},
                            [&](Bottleneck resource) { return alone[static_cast<std::size_t>(resource)]; });
  };
  const Seconds enough = 0.9 * with({});
  if (std::ranges::min(alone) < enough) return best({cores, memory, storage, cap, overheads});
  if (with({cores, memory}) < enough) return best({cores, memory});
  return with({cores, memory, cap}) < enough ? cap : critical_path;
}

}  // namespace virga
