// Checks a workflow and turns it into a FlatWorkflow.
#pragma once

#include <concepts>
#include <functional>

#include <virga/workflow/detail/flat_workflow.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::detail {

/// Describes the tasks of a workflow of any type. What it gives lasts until its next call.
using TaskAt = std::function<const Task&(TaskId)>;

template <TaskCandidate T>
TaskAt task_at(const Workflow<T>& flow) {
  if constexpr (std::same_as<T, Task>) {
    return [&flow](TaskId task) -> const Task& { return flow[task]; };
  } else {
    return
        [&flow, last = Task()](TaskId task) mutable -> const Task& { return last = flow.description(task); };
  }
}

/// Throws `InputError` for a cycle or a bad field.
VIRGA_DECL FlatWorkflow flatten(const Dag& dag, const TaskAt& task_at);

template <TaskCandidate T>
FlatWorkflow flatten(const Workflow<T>& flow) {
  return flatten(flow, task_at(flow));
}

/// Frees each part of the workflow once it is read, so that the two forms are never held in full together.
VIRGA_DECL FlatWorkflow flatten_and_free(Workflow<> flow);

}  // namespace virga::detail

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/workflow/detail/flatten.ipp>
#endif
