// Every task's time from its dispatch to its end, for when that is known before the run.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <virga/engine/detail/noise_draws.hpp>
#include <virga/engine/detail/task_time.hpp>
#include <virga/engine/detail/totals.hpp>

namespace virga::detail {

class Durations {
 public:
  /// No draw depends on where or when a task runs. An `on_run` might slow the three resources unequally.
  static bool apply(const Setup& setup, const NoiseDraws& draws) {
    const FlatWorkflow& flow = setup.flow();
    const bool cpu_only = sum_in_order(flow.io_bytes) + sum_in_order(flow.external_bytes) == 0;
    return setup.platform().overheads.ready_delay.count() == 0 && draws.computes_ahead() &&
           draws.batches(transfer_hook) &&
           draws.has_only(compute_hook | transfer_hook | overheads_hook | boot_hook |
                          (cpu_only ? run_hook : 0U));
  }

  /// `vms` has each task's VM. If it is empty, all VMs are alike.
  [[gnu::cold]] Durations(const Setup& setup, std::span<const VmId> vms)
      : overhead_(setup.flow().size()), transfer_(overhead_), compute_(overhead_) {
    const FlatWorkflow& flow = setup.flow();
    for (const TaskId task : flow.ids()) {
      const Vm& vm = setup.fleet()[vms.empty() ? VmId(0) : vms[task]];
      const TaskTime<Work> nominal = nominal_time(flow, task, vm, setup.platform());
      overhead_[task] = nominal.overhead;
      transfer_[task] = nominal.fetch;
      compute_[task] = nominal.work.longest();
    }
    transfers_ = sum_in_order(transfer_) > 0;
  }

  /// Writes them `stride` doubles apart. They are void if `draws` no longer `computes_ahead` afterwards.
  void draw(NoiseDraws& draws, double* out, std::size_t stride) const {
    const double* const on_compute = draws.compute_ahead().data();
    const double* const on_transfer = transfers_ ? draws.factors(transfer_hook).data() : transfer_.data();
    const double on_run = draws.run().cpu;
    const double on_overheads = draws.overhead_factor();
    for (std::size_t task = 0; task < compute_.size(); ++task) {
      const TaskTime<double> nominal{overhead_[task], transfer_[task], compute_[task]};
      out[task * stride] =
          nominal.with_noise(on_overheads, on_transfer[task], on_compute[task]).total(on_run);
    }
  }

 private:
  std::vector<double> overhead_;
  std::vector<double> transfer_;
  std::vector<double> compute_;
  bool transfers_ = false;
};

}  // namespace virga::detail
