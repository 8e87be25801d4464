// The checks that a simulation can run at all.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include <virga/engine/detail/setup.hpp>

namespace virga::detail {

[[gnu::cold]] inline void require_runtimes(const FlatWorkflow& flow) {
  if (flow.size() == 0) fail(located(flow.source), "the workflow has no tasks");
  if (flow.without_runtime.empty()) return;
  fail(flow.about(flow.without_runtime.front()), " has no runtime (", flow.without_runtime.size(), " of ",
       flow.size(),
       " tasks have none). To simulate it, give each task a runtime or an estimate, or use a calibrated "
       "model");
}

inline void require_a_vm(const SceneData& scene, TaskId task) {
  const FlatWorkflow& flow = *scene.flow;
  const Fleet& fleet = *scene.fleet;
  const char* among = "";
  int most_cores = 0;
  double most_memory = 0;
  for (std::size_t kind = 0; kind < fleet.kinds.size(); ++kind) {
    const Vm& vm = fleet.kinds[kind];
    if (fleet.counts[kind] == 0) continue;
    if (scene.eligibility && !scene.eligibility->allows(task, kind)) {
      among = " that its runs_on allows";
      continue;
    }
    most_cores = std::max(most_cores, vm.cores);
    if (vm.cores < flow.cores[task]) continue;
    if (vm.memory.count() >= flow.memory[task]) return;
    most_memory = std::max(most_memory, vm.memory.count());
  }
  if (most_cores == 0) fail(flow.about(task), " fits no VM: its runs_on is false for every VM of the cloud");
  if (most_cores < flow.cores[task]) {
    fail(flow.about(task), " fits no VM", among, ": it needs ", flow.cores[task],
         " cores, and the largest VM has ", most_cores);
  }
  fail(flow.about(task), " fits no VM", among, ": it needs ", flow.memory[task] / 1e9,
       " GB of memory, and the most on a VM with enough cores is ", most_memory / 1e9, " GB");
}

/// A fixed fleet asks for all its VMs at once and keeps them, so placing them in their order must succeed.
[[gnu::cold]] inline void require_room_for_fleet(const Fleet& fleet) {
  const auto& centres = fleet.platform.data_centres;
  std::vector<std::vector<HostStatus>> hosts(centres.size());
  for (std::size_t centre = 0; centre < centres.size(); ++centre) {
    for (const HostGroup& group : centres[centre].hosts) {
      HostStatus host = empty_status(centres[centre], group.host);
      host.state = HostState::on;
      for (std::size_t i = 0; i < group.count; ++i) hosts[centre].push_back(host);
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
  for (const TaskId task : setup.flow().ids()) require_a_vm(setup.scene.data(), task);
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

}  // namespace virga::detail
