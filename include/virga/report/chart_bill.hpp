// What one replication's money was spent on.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <virga/engine/schedule.hpp>
#include <virga/report/chart.hpp>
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
  const Scene& scene = schedule.scene;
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
                          ? report::count_text(counts[row], "other VM")
                      : name.empty() ? report::count_text(counts[row], "VM")
                                     : cat(report::count_text(counts[row]), " × ", name);
  }
  std::erase_if(rows, [](const StackedBars::Row& row) { return row.label.empty(); });
  return rows;
}

}  // namespace virga::detail::svg

namespace virga::report {

inline Chart bill_chart(const Schedule& schedule) {
  namespace svg = detail::svg;
  svg::StackedBars bars{"Cost",
                        svg::Measure::money,
                        {{"Held by tasks", svg::colour::sky},
                         {"Booting", svg::colour::green},
                         {"Idle", svg::colour::silver},
                         {"Rounding up", svg::colour::vermilion},
                         {"", svg::colour::orange}},
                        svg::spending_by_group(schedule)};
  const Bill& bill = schedule.outcome.bill;
  if (bill.transfer > 0) bars.rows.push_back({"Data moved", {0, 0, 0, 0, bill.transfer}});
  if (bill.storage > 0) bars.rows.push_back({"Storage", {0, 0, 0, 0, bill.storage}});
  for (svg::StackedBars::Row& row : bars.rows)
    row.note = money_text(std::accumulate(row.values.begin(), row.values.end(), 0.0));
  return {"The bill",
          detail::cat(
              "Replication ", schedule.replication.index, " costs ", money_text(bill.total()),
              ". Rounding up is time that is paid for after a VM is gone: the rest of a billing period of ",
              duration_text(schedule.scene.platform().billing.period), ", or of a minimum."),
          std::move(bars)};
}

}  // namespace virga::report
