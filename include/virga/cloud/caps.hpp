// The limits that a workflow engine puts on its tasks in flight.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>

namespace virga {

/// A task is in flight from when the engine hands it to the scheduler until it has finished. One that a cap
/// holds back is not ready yet, and the oldest goes first. 0 is no cap.
struct TaskCaps {
  std::size_t overall = 0;                                    ///< As Nextflow's `executor.queueSize`.
  std::map<std::string, std::size_t, std::less<>> by_type{};  ///< As `maxForks`. Absent types do no harm.

  [[nodiscard]] bool empty() const { return overall == 0 && by_type.empty(); }

  bool operator==(const TaskCaps&) const = default;
};

}  // namespace virga
