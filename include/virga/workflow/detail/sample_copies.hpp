// Repeats some of a workflow's tasks, with their edges and files.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/workflow/workflow.hpp>

namespace virga::detail {

template <class T>
class SampleCopier {
 public:
  SampleCopier(const Workflow<T>& flow, const std::vector<bool>& is_repeated)
      : flow_(flow), is_repeated_(is_repeated), scaled_(flow) {
    for (const TaskId task : flow.ids()) {
      if (!is_repeated[task]) continue;
      for (const File& file : flow.outputs(task)) own_files_.insert(file.name);
    }
  }

  Workflow<T> copies(std::size_t times) && {
    for (std::size_t copy = 2; copy <= times; ++copy) add_copy(cat(" *", copy));
    return std::move(scaled_);
  }

 private:
  void add_copy(const std::string& suffix) {
    std::vector<TaskId> ids(flow_.ids().begin(), flow_.ids().end());
    for (const TaskId task : flow_.ids()) {
      if (!is_repeated_[task]) continue;
      Task copy = flow_.description(task);
      copy.name = flow_.name(task) + suffix;
      while (scaled_.find(copy.name)) copy.name += '\'';
      ids[task] = scaled_.add(flow_[task], copy);
    }
    for (const auto& edge : flow_.edge_lists().all()) {
      if (is_repeated_[edge.parent] || is_repeated_[edge.child])
        scaled_.connect(ids[edge.parent], ids[edge.child], edge.unnamed_bytes);
    }
    for (const TaskId task : flow_.ids()) add_files(task, ids[task], suffix);
  }

  /// A task that is not repeated reads each copy of a sample's file.
  void add_files(TaskId task, TaskId copy, const std::string& suffix) {
    for (const File& file : flow_.inputs(task)) {
      if (own_files_.contains(file.name)) {
        scaled_.add_input(copy, {file.name + suffix, file.size});
      } else if (is_repeated_[task]) {
        scaled_.add_input(copy, file);
      }
    }
    if (!is_repeated_[task]) return;
    for (const File& file : flow_.outputs(task)) scaled_.add_output(copy, {file.name + suffix, file.size});
  }

  const Workflow<T>& flow_;
  const std::vector<bool>& is_repeated_;
  Workflow<T> scaled_;
  std::set<std::string_view> own_files_;  ///< Those that repeated tasks write.
};

}  // namespace virga::detail
