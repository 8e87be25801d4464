// The limits that a workflow engine puts on its tasks in flight.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>

namespace virga {

/// Limits on the number of tasks in flight. A task is in flight from when the engine hands it to the
/// scheduler until it has finished. One that a cap holds back is not ready yet, and the oldest goes first. 0
/// is no cap.
struct TaskCaps {
  std::size_t overall = 0;  ///< For all tasks together, like Nextflow's `executor.queueSize`.
  /// For the tasks of each type, like Nextflow's `maxForks`. A type that the workflow lacks is ignored.
  std::map<std::string, std::size_t, std::less<>> by_type{};

  /// Whether `overall` is 0 and no type is listed.
  [[nodiscard]] bool empty() const { return overall == 0 && by_type.empty(); }

  bool operator==(const TaskCaps&) const = default;
};

}  // namespace virga
