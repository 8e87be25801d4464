// A workflow within a workflow.
#pragma once

#include <cstddef>
#include <string>

#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// One of the workflows that were merged into another: `size` tasks from `first` on.
struct WorkflowPart {
  std::string name{};
  TaskId first{};
  std::size_t size = 0;
  Seconds start{};
};

}  // namespace virga
