// The figures of a run that a fast path finishes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include <virga/engine/detail/credit_account.hpp>
#include <virga/engine/detail/setup.hpp>
#include <virga/engine/detail/totals.hpp>

namespace virga::detail {

/// For a simulation that `fast_paths_support`.
class FixedFleet {
 public:
  [[gnu::cold]] explicit FixedFleet(const Setup& setup)
      : fleet_(setup.fleet()), total_runtime_(sum_in_order(setup.flow().runtime)) {
    LaunchQuota quota;
    for (std::size_t vm = 0; vm < fleet_.size(); ++vm) {
      const Vm& type = fleet_[vm];
      cores_ += static_cast<std::size_t>(type.cores);
      if (!type.credits) continue;
      const CreditBalance balance =
          setup.credits.empty() ? quota.launch(*type.credits, 0) : setup.credits[vm];
      const CreditAccount account(*type.credits, type.cores, balance, 0);
      horizon_ = std::min(horizon_, account.earliest_throttle());
    }
  }

  [[nodiscard]] std::size_t cores() const { return cores_; }
  /// Credits cannot run out before this time.
  [[nodiscard]] double horizon() const { return horizon_; }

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

}  // namespace virga::detail
