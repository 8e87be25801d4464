// The sums that make a replication's figures, for all paths of the engine.
#pragma once

#include <cstddef>
#include <span>

#include <virga/cloud/detail/fleet.hpp>
#include <virga/engine/outcome.hpp>

namespace virga::detail {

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

}  // namespace virga::detail
