// Shares out the price of the leases over what the VMs were doing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include <virga/engine/schedule.hpp>
#include <virga/report/detail/svg/rows.hpp>

namespace virga::detail::svg {

/// The price of one VM's leases, shared out over the time that was paid for.
struct VmSpending {
  Money booting = 0;
  Money running = 0;
  Money rounding = 0;
  Seconds time_running{};
  Seconds time_busy{};  ///< Counted by the share of its cores that attempts held.
  bool leased = false;

  [[nodiscard]] Money busy() const {
    return time_running > Seconds(0) ? running * std::min(1.0, time_busy / time_running) : 0;
  }
};

inline std::vector<VmSpending> spending_by_vm(const Schedule& schedule) {
  std::vector<VmSpending> vms(schedule.scene.vms().size());
  for (const LeaseRecord& lease : schedule.leases) {
    VmSpending& vm = vms[lease.vm];
    vm.leased = true;
    vm.time_running += lease.end - lease.running;
    // An interrupted lease pays for less than it lasted.
    const Seconds length = lease.end - lease.placed;
    const Seconds paid = std::max(length, lease.billed_periods * schedule.scene.platform().billing.period);
    if (lease.cost == 0) continue;
    vm.booting += lease.cost * ((lease.running - lease.placed) / paid);
    vm.running += lease.cost * ((lease.end - lease.running) / paid);
    vm.rounding += lease.cost * ((paid - length) / paid);
  }
  for (const AttemptRecord& attempt : schedule.attempts) {
    vms[attempt.vm].time_busy += (attempt.end - attempt.start) * schedule.scene.cores(attempt.task) /
                                 schedule.scene.vm_type(attempt.vm).cores;
  }
  return vms;
}

/// A row for each group of VMs, with the values busy, booting, idle, rounding and 0.
inline std::vector<StackedBars::Row> spending_by_group(const Schedule& schedule) {
  constexpr std::size_t most_rows = 12;
  const WorkflowOnCloud& scene = schedule.scene;
  const Fleet& fleet = *scene.data().fleet;
  const std::vector<VmSpending> vms = spending_by_vm(schedule);
  std::vector<StackedBars::Row> rows(std::min(most_rows, fleet.kinds.size()), {"", std::vector<double>(5)});
  std::vector<std::size_t> counts(rows.size());
  for (const VmId id : scene.vms()) {
    const VmSpending& vm = vms[id];
    if (!vm.leased) continue;
    const std::size_t row = std::min(scene.group(id), most_rows - 1);
    ++counts[row];
    rows[row].values[0] += vm.busy();
    rows[row].values[1] += vm.booting;
    rows[row].values[2] += vm.running - vm.busy();
    rows[row].values[3] += vm.rounding;
  }
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (counts[row] == 0) continue;
    const std::string& name = fleet.kinds[row].name;
    rows[row].label = row + 1 == most_rows && fleet.kinds.size() > most_rows
                          ? count_text(counts[row], "other VM")
                      : name.empty() ? count_text(counts[row], "VM")
                                     : cat(count_text(counts[row]), " × ", name);
  }
  std::erase_if(rows, [](const StackedBars::Row& row) { return row.label.empty(); });
  return rows;
}

}  // namespace virga::detail::svg
