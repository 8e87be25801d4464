// Splits the variance of task times into what a run, a VM and a task each contribute.
#pragma once

#include <span>

#include <virga/calibrate/detail/noise/variance_sums.hpp>
#include <virga/calibrate/estimators.hpp>
#include <virga/calibrate/fitted_noise.hpp>

namespace virga {

/// Splits the spread of recorded times into what a run, a VM and a task each add, as relative standard
/// deviations. Tasks without a `vm` count as being on one VM.
inline VarianceComponents variance_components(std::span<const RecordedRun> runs,
                                              RecordedTime time = &RecordedTask::runtime) {
  detail::VarianceSums sums;
  sums.add(runs, time);
  return sums.solve();
}

}  // namespace virga
