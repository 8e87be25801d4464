// A workflow within a workflow.
#pragma once

#include <cstddef>
#include <string>

#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// One of the workflows that were merged into another: `size` tasks from `first` on.
struct WorkflowPart {
  std::string name{};    ///< With a `/`, it stands before the names of its tasks and files.
  TaskId first{};        ///< In the merged workflow.
  std::size_t size = 0;  ///< Its tasks, with the joins.
  Seconds start{};       ///< From the start of the run. It is added to the release of its tasks.
};

}  // namespace virga
