// What the fast paths share: the test of when they apply, and the figures of a run that they finish.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>

#include <virga/core/detail/array.hpp>
#include <virga/engine/detail/credit_account.hpp>
#include <virga/engine/detail/luck.hpp>
#include <virga/engine/outcome.hpp>
#include <virga/engine/setup.hpp>

namespace virga::detail {

/// A fixed fleet that is up from time 0, one-core tasks, and a time for each that nothing changes in flight.
class PlainCase {
 public:
  static bool applies(const Setup& setup, const Luck& luck) {
    const FlatWorkflow& flow = setup.flow();
    const Platform& platform = setup.platform();
    if (!setup.fast_paths || setup.is_elastic() || luck.has(change_hook | failure_hook | crash_hook) ||
        platform.network.data != DataModel::incoming || platform.network.shared_links ||
        !platform.data_centres.empty() || platform.billing.price_per_gb_moved > 0 ||
        platform.billing.price_per_gb_hour_stored > 0 || platform.overheads.ready_delay.count() > 0 ||
        !flow.parts.empty()) {
      return false;
    }
    double most_memory = 0;
    for (const TaskId task : flow.ids()) {
      if (flow.cores[task] > 1 || flow.release[task] > 0) return false;
      most_memory = std::max(most_memory, flow.memory[task]);
    }
    for (const Vm& vm : setup.fleet().kinds) {
      if (vm.boot.count() > 0 || vm.image > Bytes() || vm.interruptions_per_hour > 0) return false;
      if (most_memory * vm.cores * (1 + 1e-9) > vm.memory.count()) return false;
    }
    return true;
  }

  [[gnu::cold]] explicit PlainCase(const Setup& setup)
      : fleet_(setup.fleet()), total_runtime_(sum_in_order(setup.flow().runtime)) {
    for (std::size_t vm = 0; vm < fleet_.size(); ++vm) {
      const Vm& type = fleet_[vm];
      cores_ += static_cast<std::size_t>(type.cores);
      if (!type.credits) continue;
      const CreditAccount account(*type.credits, type.cores, setup.first_balance(vm), 0);
      horizon_ = std::min(horizon_, account.earliest_throttle() * (1 - 1e-9));
    }
  }

  [[nodiscard]] std::size_t cores() const { return cores_; }

  /// Nothing, if credits may have run out or a time has overflowed: then the event loop must do the run.
  [[nodiscard]] std::optional<Outcome> outcome(double makespan, double busy_core_seconds) const {
    if (!(makespan < horizon_ && busy_core_seconds < infinity)) return std::nullopt;
    Outcome outcome{.makespan = Seconds(makespan)};
    add_ratios(outcome, total_runtime_, busy_core_seconds, static_cast<double>(cores_) * makespan);
    for (std::size_t kind = 0; kind < fleet_.kinds.size(); ++kind) {
      const double periods = fleet_.platform.billing.periods(fleet_.kinds[kind], outcome.makespan);
      add_to_bill(outcome.bill, fleet_, kind, periods * static_cast<double>(fleet_.counts[kind]));
    }
    return outcome;
  }

 private:
  const Fleet& fleet_;
  double total_runtime_;
  std::size_t cores_ = 0;
  double horizon_ = infinity;
};

/// Every task's time from its dispatch to its end, for when that is known before the run.
class Durations {
 public:
  /// No draw depends on where or when a task runs. An `on_run` might slow the three resources unequally.
  static bool apply(const Setup& setup, const Luck& luck) {
    const FlatWorkflow& flow = setup.flow();
    const bool cpu_only = sum_in_order(flow.io_bytes) + sum_in_order(flow.external_bytes) == 0;
    return luck.batches(compute_hook) && luck.batches(transfer_hook) && !luck.has(vm_hook) &&
           (cpu_only || !luck.has(run_hook));
  }

  /// `vms` has each task's VM. If it is empty, all VMs are alike.
  [[gnu::cold]] Durations(const Setup& setup, std::span<const VmId> vms)
      : overhead_(setup.flow().size()), transfer_(overhead_), compute_(overhead_) {
    const FlatWorkflow& flow = setup.flow();
    for (const TaskId task : flow.ids()) {
      const Vm& vm = setup.fleet()[vms.empty() ? VmId(0) : vms[task]];
      overhead_[task] = slot_overhead(flow, task, setup.platform().overheads);
      transfer_[task] = incoming_time(flow, task, vm);
      compute_[task] = nominal_work(flow, task, flow.runtime[task], vm).longest();
    }
    transfers_ = sum_in_order(transfer_) > 0;
  }

  /// Writes them `stride` doubles apart, adding in the order that the event loop does.
  void draw(Luck& luck, double* out, std::size_t stride) const {
    const double* const on_compute = luck.factors(compute_hook).data();
    const double* const on_transfer = transfers_ ? luck.factors(transfer_hook).data() : transfer_.data();
    const double on_run = luck.run().cpu;
    const double on_overheads = luck.overhead_factor();
    for (std::size_t task = 0; task < compute_.size(); ++task) {
      out[task * stride] = (overhead_[task] * on_overheads + transfer_[task] * on_transfer[task]) +
                           compute_[task] * on_compute[task] * on_run;
    }
  }

 private:
  Array<double> overhead_;
  Array<double> transfer_;
  Array<double> compute_;
  bool transfers_ = false;
};

}  // namespace virga::detail
