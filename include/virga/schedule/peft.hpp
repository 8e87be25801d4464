// Predict Earliest Finish Time (Arabnejad and Barbosa, 2014).
#pragma once

#include <virga/schedule/timetable.hpp>

namespace virga::scheduler {

/// Predict Earliest Finish Time: HEFT with a look ahead. A task's optimistic cost on a VM is the time from
/// its end there to the workflow's, if no VM were ever busy. Tasks are taken by the mean of that cost, and go
/// where their end plus the cost is least.
struct Peft {
  bool keep_order = true;  ///< Whether each VM starts its tasks in the planned order, as in `Heft`.

  /// The VM of each task, and with `keep_order` their order.
  [[nodiscard]] Plan plan(const BasicView& view) const { return timetable(view).plan(keep_order); }
  /// Where and when it expects each task to run.
  [[nodiscard]] VIRGA_DECL Timetable timetable(const BasicView& view) const;
};

}  // namespace virga::scheduler

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/schedule/detail/planning/peft.ipp>
#endif
