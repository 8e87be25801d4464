// What the fast paths support: a fixed fleet that is up from time 0, with no transfers that need events. The
// greedy and the vector path also need the plain case: one-core tasks, and a time for each that nothing
// changes in flight.
//
// Each test names the fields that are supported, and sends a run to the event loop if any other is set. A
// type that cannot be compared is taken apart instead, so a new field does not compile until it has a place
// here.
#pragma once

#include <algorithm>

#include <virga/engine/detail/noise_draws.hpp>
#include <virga/engine/detail/setup.hpp>

namespace virga::detail {

inline bool fast_paths_support(const Network& network) {
  return network == Network{.storage_bandwidth = network.storage_bandwidth};
}

inline bool fast_paths_support(const Billing& billing) {
  return billing == Billing{.period = billing.period,
                            .minimum = billing.minimum,
                            .shutdown_margin = billing.shutdown_margin};
}

inline bool fast_paths_support(const Overheads& overheads) {
  return overheads == Overheads{.startup = overheads.startup,
                                .task_latency = overheads.task_latency,
                                .dispatch_gap = overheads.dispatch_gap,
                                .input_cost = overheads.input_cost,
                                .staging_bandwidth = overheads.staging_bandwidth,
                                .poll_period = overheads.poll_period,
                                .dispatches_per_poll = overheads.dispatches_per_poll,
                                .ready_delay = overheads.ready_delay};
}

[[gnu::cold]] inline bool fast_paths_support(const Vm& vm) {
  return vm == Vm{.name = vm.name,
                  .cores = vm.cores,
                  .speed = vm.speed,
                  .memory = vm.memory,
                  .bandwidth = vm.bandwidth,
                  .io_bandwidth = vm.io_bandwidth,
                  .external_bandwidth = vm.external_bandwidth,
                  .price_per_hour = vm.price_per_hour,
                  .minimum_billed = vm.minimum_billed,
                  .expected_boot = vm.expected_boot,
                  .expected_boot_per_booting_vm = vm.expected_boot_per_booting_vm,
                  .credits = vm.credits,
                  .threads_per_core = vm.threads_per_core,
                  .spot_price = vm.spot_price,
                  .architecture = vm.architecture} &&
         !(vm.credits && vm.credits->surplus_price);
}

inline bool fast_paths_support(const Contention& contention) {
  return contention == Contention{.io_bandwidth = contention.io_bandwidth,
                                  .io_growth = contention.io_growth,
                                  .node_slowdown = contention.node_slowdown,
                                  .io_queue = contention.io_queue};
}

inline bool fast_paths_support(const Platform& platform) {
  const auto& [network, billing, overheads, data_centres, background, source, contention, caps, energy_from,
               wait_for_fleet] = platform;
  [[maybe_unused]] const auto& [overall_cap, caps_by_type] = caps;
  return fast_paths_support(network) && fast_paths_support(billing) && fast_paths_support(overheads) &&
         fast_paths_support(contention) && data_centres.empty() && !background.jobs && !wait_for_fleet;
}

inline constexpr unsigned plain_hooks =
    run_hook | overheads_hook | vm_hook | boot_hook | compute_hook | transfer_hook;

/// Each path has a further test of the scheduler.
inline bool fast_paths_support(const Setup& setup, const NoiseDraws& draws) {
  const auto& [scene, noise, noise_policies, scheduler, autoscaler, retries, estimator, credits, fast_paths,
               instructions] = setup;
  const auto& [flow, fleet, user_tasks, user_vms, eligibility] = scene.data();
  // The workflow has these as columns, and each is supported with any value.
  [[maybe_unused]] const auto [name, type, runtime, estimate, transfer, cores, memory, input_bytes,
                               output_bytes, io_bytes, external_bytes, release, is_join] = Task();
  return fast_paths && !eligibility && !setup.is_elastic() && flow->parts.empty() &&
         draws.has_only(plain_hooks | change_hook | failure_hook) && fast_paths_support(setup.platform()) &&
         std::ranges::all_of(fleet->kinds, [](const Vm& vm) { return fast_paths_support(vm); });
}

/// For a simulation that `fast_paths_support`. Memory must never be what a task waits for.
inline bool is_plain_case(const Setup& setup, const NoiseDraws& draws) {
  const FlatWorkflow& flow = setup.flow();
  double most_memory = 0;
  for (const TaskId task : flow.ids()) {
    if (flow.cores[task] != 1 || flow.release[task] != 0) return false;
    most_memory = std::max(most_memory, flow.memory[task]);
  }
  for (const Vm& vm : setup.fleet().kinds) {
    if (most_memory * vm.cores * (1 + 1e-9) > vm.memory.count()) return false;
  }
  return flow.joins == 0 && draws.has_only(plain_hooks) && setup.platform().contention == Contention() &&
         setup.platform().caps == TaskCaps();
}

}  // namespace virga::detail
