// What a workflow is like, as text for a terminal.
#pragma once

#include <string>

#include <virga/report/detail/text/workflow.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::report {

/// What `virga inspect` prints: a workflow's size, work, critical path and data, and the same by task type.
template <TaskCandidate T>
std::string workflow_text(const Workflow<T>& flow) {
  return detail::workflow_text(detail::flatten(flow));
}

}  // namespace virga::report
