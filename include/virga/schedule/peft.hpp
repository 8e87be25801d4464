// Predict Earliest Finish Time (Arabnejad and Barbosa, 2014).
#pragma once

#include <virga/schedule/timetable.hpp>

namespace virga::scheduler {

/// HEFT with a look ahead. A task's *optimistic cost* on a VM is the time from its end there to the
/// workflow's, if no VM were ever busy. Tasks are taken by its mean, and go where their end plus that cost is
/// least.
struct Peft {
  bool keep_order = true;  ///< As in `Heft`.

  [[nodiscard]] Plan plan(const BasicView& view) const { return timetable(view).plan(keep_order); }
  [[nodiscard]] VIRGA_DECL Timetable timetable(const BasicView& view) const;
};

}  // namespace virga::scheduler

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/schedule/detail/planning/peft.ipp>
#endif
