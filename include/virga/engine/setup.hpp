// All that defines a simulation, and the checks that it can run at all.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <virga/cloud/scene.hpp>
#include <virga/core/detail/lanes.hpp>
#include <virga/noise/detail/erased.hpp>
#include <virga/schedule/erased.hpp>

namespace virga {

/// What happens when an attempt fails, by itself or with its VM.
struct Retries {
  std::size_t limit = 10;  ///< For each task. One failure more, and the replication has failed.
  Seconds delay{};         ///< Until the task is ready again.
};

namespace detail {

struct Setup {
  Scene scene;
  Array<BoundNoise> noise{};
  std::uint64_t noise_policies = 0;
  BoundPolicy scheduler = bind_scheduler<BasicView>(scheduler::Greedy());
  BoundPolicy autoscaler{};
  Retries retries{};
  Estimator estimator{};
  std::vector<CreditBalance> credits{};  ///< By VM, for its first lease. If empty, those of its type.
  // Tests and benchmarks turn these two down, to compare each fast path with the plain one.
  bool fast_paths = true;
  Instructions instructions = best_instructions();

  [[nodiscard]] const FlatWorkflow& flow() const { return *scene.data().flow; }
  [[nodiscard]] const Fleet& fleet() const { return *scene.data().fleet; }
  [[nodiscard]] const Platform& platform() const { return fleet().platform; }
  [[nodiscard]] bool is_elastic() const { return scheduler.leases_vms || autoscaler.leases_vms; }
  [[nodiscard]] CreditBalance first_balance(std::size_t vm) const {
    return credits.empty() ? fleet()[vm].credits->balance : credits[vm];
  }
};

[[gnu::cold]] inline void require_runtimes(const FlatWorkflow& flow) {
  if (flow.size() == 0) fail(located(flow.source), "the workflow has no tasks");
  if (flow.without_runtime.empty()) return;
  fail(flow.about(flow.without_runtime.front()), " has no runtime (", flow.without_runtime.size(), " of ",
       flow.size(),
       " tasks have none). To simulate it, give each task a runtime or an estimate, or use a calibrated "
       "model");
}

inline void require_a_vm(const FlatWorkflow& flow, TaskId task, const Fleet& fleet) {
  int most_cores = 0;
  double most_memory = 0;
  for (std::size_t kind = 0; kind < fleet.kinds.size(); ++kind) {
    const Vm& vm = fleet.kinds[kind];
    if (fleet.counts[kind] == 0) continue;
    most_cores = std::max(most_cores, vm.cores);
    if (vm.cores < flow.cores[task]) continue;
    if (vm.memory.count() >= flow.memory[task]) return;
    most_memory = std::max(most_memory, vm.memory.count());
  }
  if (most_cores < flow.cores[task]) {
    fail(flow.about(task), " fits no VM: it needs ", flow.cores[task], " cores, and the largest VM has ",
         most_cores);
  }
  fail(flow.about(task), " fits no VM: it needs ", flow.memory[task] / 1e9,
       " GB of memory, and the most on a VM with enough cores is ", most_memory / 1e9, " GB");
}

/// A fixed fleet asks for all its VMs at once and keeps them, so placing them in their order must succeed.
[[gnu::cold]] inline void require_room_for_fleet(const Fleet& fleet) {
  const auto& centres = fleet.platform.data_centres;
  Array<Array<HostStatus>> hosts(centres.size());
  for (std::size_t centre = 0; centre < centres.size(); ++centre) {
    for (const HostGroup& group : centres[centre].hosts) {
      HostStatus host = empty_status(centres[centre], group.host);
      host.state = HostState::on;
      hosts[centre].resize(hosts[centre].size() + group.count, host);
    }
  }
  Rng rng(0);
  for (std::size_t vm = 0; vm < fleet.size(); ++vm) {
    const VmRequest request = request_of(fleet[vm]);
    HostStatus* host = nullptr;
    for (std::size_t centre = 0; centre < centres.size() && host == nullptr; ++centre) {
      if (!may_host(centres[centre], fleet[vm])) continue;
      const std::span<HostStatus> all(hosts[centre].data(), hosts[centre].size());
      const std::size_t chosen = centres[centre].placement(all, request, rng).value_or(all.size());
      // A policy that gives no answer, or a wrong one, is reported by the run.
      const bool is_valid = chosen < all.size() && all[chosen].accepts(request);
      host = is_valid ? &all[chosen] : host_with_room(all, HostState::on, request);
    }
    if (host == nullptr) {
      const std::string memory =
          request.memory > Bytes() ? cat(" and ", request.memory.count() / 1e9, " GB of memory") : "";
      fail(fleet.about_kind(fleet.kind_of[vm]), ": the hosts cannot hold the whole fleet. VM ", vm,
           " finds no host with ", request.cores, " cores", memory,
           " left. List larger types first, or lease VMs as they are needed");
    }
    host->free_cores -= request.cores;
    host->free_memory -= request.memory;
  }
}

[[gnu::cold]] inline void validate(const Setup& setup) {
  const Fleet& fleet = setup.fleet();
  require_runtimes(setup.flow());
  for (const TaskId task : setup.flow().ids()) require_a_vm(setup.flow(), task, fleet);
  if (!setup.is_elastic() && !setup.platform().data_centres.empty()) require_room_for_fleet(fleet);
  require_amount(setup.retries.delay.count(), "retries", "the delay");
  if (setup.credits.empty()) return;
  if (setup.credits.size() != fleet.size()) {
    fail("there are ", setup.credits.size(), " credit balances for ", fleet.size(), " VMs");
  }
  for (std::size_t vm = 0; vm < fleet.size(); ++vm) {
    if (auto credits = fleet[vm].credits) {
      credits->balance = setup.credits[vm];
      validate(*credits, cat("VM ", vm));
    }
  }
}

}  // namespace detail
}  // namespace virga
