// The cheapest fleet that meets a deadline, or the fastest within a budget, and the cost/time front.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include <virga/cloud/ec2.hpp>
#include <virga/study/fleet_plan.hpp>

namespace virga {
namespace detail {

VIRGA_DECL std::vector<Vm> priced_catalog();

/// The simulation on a fleet with these counts of each type.
using OnFleet = std::function<BasicSimulation(const std::vector<std::size_t>&)>;

/// Types are `described_in_full` if no policy can tell two apart that have the same `Vm`.
template <class = void>  // So that a program which does not use it need not compile it.
FleetPlan search_fleets(const BasicSimulation& simulation, std::vector<Vm> types, bool are_described_in_full,
                        const OnFleet& on_fleet, const FleetPlanOptions& options);

}  // namespace detail

/// Finds the fleet that best meets a deadline or a budget, among the counts and mixes of `types`. The
/// simulation gives all else: the workflow, the policies, and its cloud's network, billing, overheads and
/// hosts. A goal that no fleet meets is no error: see `FleetPlan::limit`. It is an `InputError` if no fleet
/// can run the workflow at all.
template <TaskCandidate T, VmCandidate V>
FleetPlan plan_fleet(const Simulation<T, V>& simulation, const std::vector<std::type_identity_t<V>>& types,
                     const FleetPlanOptions& options) {
  std::vector<Vm> described(types.size());
  std::transform(types.begin(), types.end(), described.begin(), describe_vm<V>);
  const auto on_fleet =
      [&, fresh = simulation.credits({})](const std::vector<std::size_t>& counts) -> BasicSimulation {
    Cloud<V> cloud;
    static_cast<Platform&>(cloud) = fresh.scene().platform();
    for (std::size_t type = 0; type < types.size(); ++type) {
      if (counts[type] > 0) cloud.add(counts[type], types[type]);
    }
    return fresh.cloud(cloud);
  };
  return detail::search_fleets(simulation, std::move(described),
                               std::same_as<V, Vm> && !detail::HasRunsOn<T, V>, on_fleet, options);
}

/// Searches every type of the EC2 catalog that has a price.
template <TaskCandidate T>
FleetPlan plan_fleet(const Simulation<T, Vm>& simulation, const FleetPlanOptions& options) {
  return plan_fleet(simulation, detail::priced_catalog(), options);
}

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/plan.ipp>
#endif
