// Samples and recorded runs as Eigen's vectors and matrices. Nothing is copied, so what is shown must outlive
// the view. Times are seconds.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include <Eigen/Core>

#include <virga/calibrate/estimators.hpp>
#include <virga/core/distribution.hpp>

namespace virga {

/// The samples, in the order they were made.
template <class T>
Eigen::Map<const Eigen::VectorXd> as_vector(const Distribution<T>& samples) {
  return {samples.values().data(), static_cast<Eigen::Index>(samples.size())};
}
template <class T>
void as_vector(const Distribution<T>&&) = delete;

/// A row for each run and a column for each task, with NaN for what was not recorded. It is an expression
/// that reads the runs when it is used; assign it to an `Eigen::MatrixXd` for a copy.
inline auto as_matrix(std::span<const RecordedRun> runs, RecordedTime time = &RecordedTask::runtime) {
  const std::size_t tasks = runs.empty() ? 0 : runs.front().tasks.size();
  for (const RecordedRun& run : runs) {
    if (run.tasks.size() != tasks)
      detail::fail("run '", run.label, "' has ", run.tasks.size(), " tasks, and the first run ", tasks);
  }
  const auto at = [runs, time](Eigen::Index run, Eigen::Index task) {
    const std::optional<Seconds>& recorded =
        runs[static_cast<std::size_t>(run)].tasks[static_cast<std::size_t>(task)].*time;
    return recorded ? recorded->count() : std::numeric_limits<double>::quiet_NaN();
  };
  return Eigen::MatrixXd::NullaryExpr(static_cast<Eigen::Index>(runs.size()),
                                      static_cast<Eigen::Index>(tasks), at);
}
void as_matrix(const std::vector<RecordedRun>&&, RecordedTime = {}) = delete;

}  // namespace virga
