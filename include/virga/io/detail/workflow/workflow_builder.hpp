// What the workflow readers share: limits, the oddities of real files, and the last checks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/io/detail/text/text.hpp>
#include <virga/io/detail/workflow/task_columns.hpp>
#include <virga/workflow/detail/flatten.hpp>
#include <virga/workflow/detail/parents_first.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::detail::formats {

/// Drops the builder's warning of tasks without a runtime, where recorded runs or a model bring the times.
inline void drop_missing_runtimes(std::vector<std::string>& warnings) {
  std::erase_if(warnings, [](const std::string& warning) { return warning.find("needs a model") != npos; });
}

/// A `place` points into the source's text, for errors to give the line. It may be null.
class WorkflowBuilder {
 public:
  explicit WorkflowBuilder(Source& source) : source_(source) { flow_.set_source(source.name()); }

  [[nodiscard]] Workflow<>& flow() { return flow_; }

  TaskId add(Task task, const char* place) {
    if (flow_.size() == source_.limits().tasks) {
      refuse(place, cat("there are more tasks than the limit of ", source_.limits().tasks));
    }
    if (task.name.empty()) refuse(place, "a task has no name");
    if (flow_.find(task.name)) refuse(place, "duplicate task name " + shown(task.name));
    return flow_.add(std::move(task));
  }

  /// The task that another names as its `relation`: "parent" or "child".
  [[nodiscard]] TaskId relative(TaskId task, std::string_view relation, const std::string& name,
                                const char* place) const {
    if (const auto found = flow_.find(name)) return *found;
    refuse(place, cat("task ", shown(flow_.name(task)), ": ", unknown_task(relation, name)));
  }

  [[nodiscard]] std::string unknown_task(std::string_view kind, std::string_view name) const {
    constexpr std::size_t most_compared = 100'000;
    std::vector<std::string> names;
    for (std::size_t i = 0; i < flow_.size() && i < most_compared; ++i)
      names.push_back(flow_.name(TaskId(i)));
    return unknown_name(kind, name.substr(0, 120), names);
  }

  /// Refuses before the work is done if that many more edges would pass the limit.
  void expect_edges(std::size_t more) const {
    if (more > source_.limits().edges - flow_.edge_count()) {
      source_.refuse("there are more edges than the limit of ", source_.limits().edges);
    }
  }

  void connect(TaskId parent, TaskId child, Bytes data = {}) {
    if (flow_.edge_count() == source_.limits().edges && !flow_.connected(parent, child)) expect_edges(1);
    check_magnitude(child, data.count());
    flow_.connect(parent, child, data);
  }

  /// Generators of synthetic workflows draw some runtimes and sizes below 0.
  Seconds runtime(double seconds, std::string_view task) {
    if (seconds < 0) source_.warn("negative runtimes count as 0", "task " + shown(task));
    return Seconds(seconds > 0 ? seconds : 0);
  }
  File file(std::string name, double bytes) {
    if (bytes < 0) source_.warn("negative sizes count as 0", "file " + shown(name));
    return {std::move(name), Bytes(bytes > 0 ? bytes : 0)};
  }

  /// Refuses a workflow without tasks or with a cycle.
  Workflow<> finish() && {
    if (flow_.empty()) source_.refuse("there are no tasks in it");
    const FileUses files = index_files();
    const bool infers = flow_.edge_count() == 0;
    if (infers) infer_edges(files);
    try {
      const std::vector<TaskId> order = acyclic_order();
      if (add_undeclared_edges(files, order)) static_cast<void>(acyclic_order());
    } catch (const InputError& cycle) {
      fail(cycle.what(),
           infers ? "; it declares no edges, so they were inferred from its files" : note_on_cycle_);
    }
    check_figures();
    return std::move(flow_);
  }

 private:
  struct FileUse {
    Bytes size{};
    bool sizes_differ = false;
    std::vector<TaskId> writers{};
  };
  using FileUses = std::unordered_map<std::string_view, FileUse>;

  [[noreturn]] void refuse(const char* place, const std::string& cause) const {
    if (place != nullptr) source_.refuse_at(place, cause);
    source_.refuse(cause);
  }

  [[nodiscard]] std::vector<TaskId> acyclic_order() const {
    std::vector<TaskId> reached = parents_first(flow_);
    if (reached.size() < flow_.size()) flatten(flow_);  // Its error names the tasks on the cycle.
    return reached;
  }

  /// A task cannot read a file before it is written, so Pegasus adds these edges too. Says whether there were
  /// any.
  bool add_undeclared_edges(const FileUses& files, std::span<const TaskId> order) {
    if (files.empty()) return false;
    Rows<TaskId> parents;
    parents.values.reserve(flow_.edge_count());
    for (const TaskId task : flow_.ids()) {
      for (const auto& edge : flow_.edge_lists().into(task)) parents.values.push_back(edge.parent);
      parents.end_row();
    }
    const auto parents_of = [&](TaskId task) { return parents[task]; };
    std::vector<TaskPair> pairs;
    std::vector<std::string_view> names;
    std::vector<std::size_t> parent_of(flow_.size(), none);
    for (const TaskId task : flow_.ids()) {
      if (flow_.inputs(task).empty()) continue;
      for (const std::size_t parent : parents_of(task)) parent_of[parent] = task;
      for (const File& file : flow_.inputs(task)) {
        const std::vector<TaskId>& writers = files.at(file.name).writers;
        if (writers.size() == 1 && writers[0] != task && parent_of[writers[0]] != task) {
          pairs.push_back({writers[0], task});
          names.emplace_back(file.name);
        }
        const auto writes = [&](std::size_t parent) {
          return std::ranges::binary_search(writers, TaskId(parent));
        };
        if (writers.size() > 1 && std::ranges::none_of(parents_of(task), writes)) {
          source_.warn(
              "a task reads a file that several write and none of its parents does, so it is staged in",
              cat(shown(flow_.name(task)), " reads ", shown(file.name)));
        }
      }
    }
    const std::vector<bool> is_ordered = are_ancestors(pairs, order, parents_of);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const auto [writer, reader] = pairs[i];
      if (is_ordered[i] || flow_.connected(writer, reader)) continue;
      connect(writer, reader);
      const std::string example =
          cat(shown(flow_.name(reader)), " reads ", shown(names[i]), " from ", shown(flow_.name(writer)));
      source_.warn("a task reads a file whose writer is not among its ancestors, so an edge was added",
                   example);
      if (note_on_cycle_.empty()) note_on_cycle_ = "; edges were added for files, as where " + example;
    }
    return !note_on_cycle_.empty();
  }

  /// Far beyond any real time or size, and far enough from infinity that no sum gets there.
  void check_magnitude(TaskId task, double value) const {
    constexpr double largest = 1e100;
    if (value <= largest) return;
    source_.refuse("task ", shown(flow_.name(task)), ": the time or size ", value, " is past the limit of ",
                   largest);
  }

  void check_figures() {
    std::vector<TaskId> untimed;
    for (const TaskId id : flow_.ids()) {
      const Task& task = flow_[id];
      if (!is_timed(task)) untimed.push_back(id);
      for (std::size_t column = task_column::runtime; column <= task_column::release; ++column) {
        check_magnitude(id, task_figure(task, column).value_or(0));
      }
      for (const File& file : flow_.inputs(id)) check_magnitude(id, file.size.count());
      for (const File& file : flow_.outputs(id)) check_magnitude(id, file.size.count());
    }
    if (untimed.empty()) return;
    source_.warn(
        cat(untimed.size(), " of ", flow_.size(), " tasks have no runtime, so simulating it needs a model"),
        "the first is " + shown(flow_.name(untimed[0])));
  }

  FileUses index_files() {
    FileUses files;
    const auto use_of = [&](const File& file) -> FileUse& {
      FileUse& use = files.try_emplace(file.name, FileUse{.size = file.size}).first->second;
      if (use.size != file.size && !std::exchange(use.sizes_differ, true)) {
        source_.warn("one file name has several sizes; each task reads the size that it states",
                     shown(file.name));
      }
      return use;
    };
    for (const TaskId task : flow_.ids()) {
      for (const File& file : flow_.inputs(task)) use_of(file);
      for (const File& file : flow_.outputs(task)) {
        std::vector<TaskId>& writers = use_of(file).writers;
        if (!writers.empty() && writers.back() == task) continue;
        writers.push_back(task);
        if (writers.size() == 2) {
          source_.warn(
              "one file name has several writers; a task reads it from each parent that writes it",
              cat(shown(file.name), " by ", shown(flow_.name(writers[0])), " and ", shown(flow_.name(task))));
        }
      }
    }
    return files;
  }

  void infer_edges(const FileUses& files) {
    std::size_t pairs = 0;
    for (const TaskId task : flow_.ids()) {
      for (const File& file : flow_.inputs(task)) pairs += files.at(file.name).writers.size();
    }
    expect_edges(pairs);
    for (const TaskId task : flow_.ids()) {
      for (const File& file : flow_.inputs(task)) {
        for (const TaskId writer : files.at(file.name).writers) {
          if (writer != task) flow_.connect(writer, task);
        }
      }
    }
    if (flow_.edge_count() > 0) source_.warn("it declares no edges, so they were inferred from its files");
  }

  Source& source_;
  Workflow<> flow_;
  std::string note_on_cycle_;
};

}  // namespace virga::detail::formats
