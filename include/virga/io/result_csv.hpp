// Samples, schedules and time series as CSV. Times are seconds and sizes bytes, and ids count from 0.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <virga/engine/schedule.hpp>
#include <virga/engine/time_series.hpp>
#include <virga/io/csv.hpp>
#include <virga/io/detail/trace_tracks.hpp>
#include <virga/study/result.hpp>

namespace virga::detail::formats {

/// Begins a table with its row of headings: `names`, which are parted by spaces, and then any `more`.
inline io::CsvWriter csv_with_heading(std::ostream& out, std::string_view names,
                                      std::span<const std::string> more = {}) {
  io::CsvWriter csv(out);
  while (!names.empty()) csv.text(take_until(names, ' '));
  for (const std::string& name : more) csv.text(name);
  csv.end_row();
  return csv;
}

template <class... Values>
void put_numbers(io::CsvWriter& csv, const Values&... values) {
  (csv.number(bare(values)), ...);
}

template <class Tag>
void put_id(io::CsvWriter& csv, std::optional<Id<Tag>> id) {
  id ? csv.number(bare(id->index())) : csv.blank();
}

/// Records come in the order they ended, and people read them in the order they began.
template <class Record>
std::vector<const Record*> in_order_of(const std::vector<Record>& records, Seconds Record::*time) {
  std::vector<const Record*> sorted;
  sorted.reserve(records.size());
  for (const Record& record : records) sorted.push_back(&record);
  std::ranges::stable_sort(sorted, {}, time);
  return sorted;
}

}  // namespace virga::detail::formats

namespace virga::io {

/// Writes CSV with a row for each replication. One that failed has no makespan and no speedup.
inline void write_samples(const Result& result, std::ostream& out) {
  using detail::formats::put_numbers;
  std::vector<std::string> parts = detail::formats::names_of(result.parts);
  for (std::string& name : parts) name.insert(0, "makespan:");
  CsvWriter csv = detail::formats::csv_with_heading(
      out,
      "replication makespan speedup cost billed_periods energy_kwh utilisation provisioning throttled "
      "cost_vms cost_transfer cost_storage failed_attempts failed",
      parts);
  std::size_t finished = 0;
  for (std::size_t index = 0; index < result.runs(); ++index) {
    const Outcome& run = result.outcomes[index];
    put_numbers(csv, index);
    run.failed ? csv.blank().blank() : csv.number(run.makespan.count()).number(run.speedup);
    put_numbers(csv, run.cost(), run.bill.periods, run.energy, run.utilisation, run.provisioning,
                run.throttled, run.bill.vms, run.bill.transfer, run.bill.storage, run.failed_attempts,
                run.failed);
    for (const PartResult& part : result.parts)
      run.failed ? csv.blank() : csv.number(part.makespan[finished].count());
    csv.end_row();
    if (!run.failed) ++finished;
  }
}

/// Writes CSV with a row for each attempt of a task, in the order they began.
inline void write_attempts(const Schedule& schedule, std::ostream& out) {
  CsvWriter csv = detail::formats::csv_with_heading(
      out,
      "task type vm vm_type attempt copy ready start fetch_start compute_start compute_end end status cause");
  const WorkflowOnCloud& scene = schedule.scene;
  for (const AttemptRecord* attempt :
       detail::formats::in_order_of(schedule.attempts, &AttemptRecord::start)) {
    csv.text(scene.name(attempt->task)).text(scene.type(attempt->task));
    csv.number(detail::bare(attempt->vm.index())).text(scene.vm_type(attempt->vm).name);
    detail::formats::put_numbers(csv, attempt->number, attempt->is_copy, attempt->ready, attempt->start,
                                 attempt->fetch_start, attempt->compute_start, attempt->compute_end,
                                 attempt->end);
    csv.text(detail::status_name(attempt->status)).text(attempt->cause).end_row();
  }
}

/// Writes CSV with a row for each transfer. An end that is no VM is left empty, and is the storage.
inline void write_transfers(const Schedule& schedule, std::ostream& out) {
  constexpr std::array kinds{"input", "prefetch", "output", "image", "drain"};
  CsvWriter csv = detail::formats::csv_with_heading(out, "kind task from_vm to_vm bytes start end completed");
  for (const TransferRecord* transfer :
       detail::formats::in_order_of(schedule.transfers, &TransferRecord::start)) {
    csv.text(kinds[static_cast<std::size_t>(transfer->kind)]);
    transfer->task ? csv.text(schedule.scene.name(*transfer->task)) : csv.blank();
    detail::formats::put_id(csv, transfer->from);
    detail::formats::put_id(csv, transfer->to);
    detail::formats::put_numbers(csv, transfer->bytes, transfer->start, transfer->end, transfer->completed);
    csv.end_row();
  }
}

/// Writes CSV with a row for each lease of a VM, and what it cost.
inline void write_leases(const Schedule& schedule, std::ostream& out) {
  constexpr std::array endings{"run_ended", "released", "crashed", "interrupted"};
  CsvWriter csv = detail::formats::csv_with_heading(out,
                                                    "vm vm_type host requested placed boot_start running end "
                                                    "billed_periods cost credits_left ended_by cause");
  for (const LeaseRecord* lease : detail::formats::in_order_of(schedule.leases, &LeaseRecord::requested)) {
    csv.number(detail::bare(lease->vm.index())).text(schedule.scene.vm_type(lease->vm).name);
    detail::formats::put_id(csv, lease->host);
    detail::formats::put_numbers(csv, lease->requested, lease->placed, lease->boot_start, lease->running,
                                 lease->end, lease->billed_periods, lease->cost);
    lease->credits ? csv.number(lease->credits->launch + lease->credits->earned) : csv.blank();
    csv.text(endings[static_cast<std::size_t>(lease->ended_by)]).text(lease->cause).end_row();
  }
}

/// Writes CSV with a row for each host, and the energy that it used.
inline void write_hosts(const Schedule& schedule, std::ostream& out) {
  CsvWriter csv = detail::formats::csv_with_heading(out, "host data_centre host_type cores energy_kwh");
  const std::vector<KilowattHours> energy = schedule.host_energy();
  std::size_t host = 0;
  for (const DataCentre& centre : schedule.scene.platform().data_centres) {
    for (const HostGroup& group : centre.hosts) {
      for (std::size_t i = 0; i < group.count; ++i, ++host) {
        csv.number(detail::bare(host)).text(centre.name).text(group.host.name).number(group.host.cores);
        csv.number(host < energy.size() ? energy[host].count() : 0).end_row();
      }
    }
  }
}

/// Writes CSV with a row for each interval that `time_series` gave.
inline void write_time_series(std::span<const TimePoint> points, std::ostream& out) {
  CsvWriter csv = detail::formats::csv_with_heading(
      out,
      "start end vms starting_vms cpu_use hosts_on host_cpu_use power_w queue_length queue_wait "
      "network_bytes_per_s disk_bytes_per_s network_in_bytes_per_s network_out_bytes_per_s "
      "disk_read_bytes_per_s disk_write_bytes_per_s");
  for (const TimePoint& point : points) {
    detail::formats::put_numbers(csv, point.start, point.end, point.vms, point.starting_vms, point.cpu_use,
                                 point.hosts_on, point.host_cpu_use, point.power, point.queue_length,
                                 point.queue_wait, point.network, point.disk, point.network_in,
                                 point.network_out, point.disk_read, point.disk_write);
    csv.end_row();
  }
}

}  // namespace virga::io
