// The figures of one replication.
#pragma once

#include <cstddef>
#include <span>

#include <virga/cloud/billing.hpp>
#include <virga/cloud/detail/fleet.hpp>
#include <virga/core/units.hpp>

namespace virga {

struct Outcome {
  Seconds makespan{};  ///< From time 0 to the end of the last task, or to when the run was given up.
  Bill bill{};
  double speedup = 0;      ///< The sum of the tasks' runtimes over the makespan.
  double utilisation = 0;  ///< The share of running VMs' core time for which tasks held slots.
  KilowattHours energy{};  ///< Of all hosts, from time 0 to the end.
  Seconds provisioning{};  ///< The longest that a VM took from being asked for to running.
  Seconds throttled{};     ///< The time that VMs were held back for lack of credits, summed over VMs.
  std::size_t failed_attempts = 0;
  bool failed = false;  ///< A task used up its retries.

  [[nodiscard]] Money cost() const { return bill.total(); }
};

namespace detail {

/// Sums `count` numbers or vectors, `stride` doubles apart. Every path of the engine sums in this one order,
/// so that all give the same bits.
template <class Value>
[[gnu::always_inline]] inline void sum_in_order(Value& sum, const double* values, std::size_t count,
                                                std::size_t stride = 1) {
  Value a{};
  Value b{};
  Value c{};
  Value d{};
  const auto add = [&](Value & part, std::size_t i) __attribute__((always_inline)) {
    Value value;
    __builtin_memcpy(&value, values + i * stride, sizeof value);
    part += value;
  };
  std::size_t i = 0;
  for (; i + 4 <= count; i += 4) {
    add(a, i);
    add(b, i + 1);
    add(c, i + 2);
    add(d, i + 3);
  }
  for (; i < count; ++i) add(a, i);
  sum = (a + b) + (c + d);
}

inline double sum_in_order(std::span<const double> values) {
  double sum = 0;
  sum_in_order(sum, values.data(), values.size());
  return sum;
}

inline void add_ratios(Outcome& outcome, double total_runtime, double busy_core_seconds,
                       double core_seconds) {
  outcome.speedup = outcome.makespan.count() > 0 ? total_runtime / outcome.makespan.count() : 1;
  outcome.utilisation = core_seconds > 0 ? busy_core_seconds / core_seconds : 0;
}

inline void add_to_bill(Bill& bill, const Fleet& fleet, std::size_t kind, double periods) {
  bill.periods += periods;
  bill.vms += fleet.platform.billing.price(fleet.kinds[kind], periods);
}

}  // namespace detail
}  // namespace virga
