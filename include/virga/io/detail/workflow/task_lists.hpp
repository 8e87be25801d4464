// The cells of a task table that list other tasks, however the list is written.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <virga/io/detail/text/table.hpp>
#include <virga/io/detail/workflow/task_aliases.hpp>
#include <virga/io/detail/workflow/workflow_builder.hpp>

namespace virga::detail::formats {

/// Whether a cell is a name, or a list of names, that pass the test. It is loose about how a list is written,
/// since it only tells what a column is about.
template <class IsTask>
bool lists_tasks(std::string_view cell, IsTask is_task) {
  const auto is_known = [&](std::string_view name) {
    return is_task(name) || (name.ends_with(".0") && is_task(name.substr(0, name.size() - 2)));
  };
  if (is_known(cell)) return true;
  for (const std::string_view marks : {",;|\n[](){}'\"", " \t,;|\n[](){}'\""}) {
    bool any = false;
    bool all = true;
    for (std::string_view rest = cell; all && !rest.empty();) {
      const std::string_view name = trim(take_while(rest, [&](char c) { return marks.find(c) == npos; }));
      take_while(rest, [&](char c) { return marks.find(c) != npos; });
      any = any || !name.empty();
      all = name.empty() || is_known(name);
    }
    if (any && all) return true;
  }
  return false;
}

/// How tools write a list that has no names.
inline bool is_empty_list(std::string_view cell) {
  return is_missing(cell) || lowered(cell) == "nan" || is_listed("[] () {} set() character(0)", cell);
}

/// "afterok:1:2,afterany:3(unfulfilled)" becomes ":1:2,:3". Slurm's other kinds do not wait for a job's end.
inline std::string without_slurm_words(std::string_view list) {
  std::string rest(list);
  if (!list.starts_with("afterok:") && !list.starts_with("afterany:")) return rest;
  for (const std::string_view word : {"afterok", "afterany", "(unfulfilled)"}) {
    for (std::size_t at = rest.find(word); at != npos; at = rest.find(word, at)) rest.erase(at, word.size());
  }
  return rest;
}

class TaskLists {
 public:
  TaskLists(const Table& table, WorkflowBuilder& builder) : table_(table), builder_(builder) {}

  /// The parents or the children in the table's present row, which is that of `task`.
  const std::vector<TaskId>& read(TaskId task, std::size_t column) {
    column_ = column;
    find(task, table_.text(column));
    if (const std::string next(table_.spill(column)); !next.empty() && builder_.flow().find(next)) {
      table_.refuse_cell(column, cat("is followed by the task ", shown(next), " under no heading; put all ",
                                     column == children_column ? "children" : "parents", " in one cell"));
    }
    return tasks_;
  }

 private:
  /// Spaces part the names. Only if that gives an unknown one are other ways of writing a list tried.
  void find(TaskId task, std::string_view list) {
    const std::optional<std::string> unknown = split(list, " \t\n");
    if (!unknown) return refuse_if_one_name(list);
    if (!split(list, "") || !split(list, ",;|\n")) return;
    for (const std::string_view pair : {"[]", "()", "{}"}) {
      if (std::ranges::count(list, pair[0]) != std::ranges::count(list, pair[1]) && list.find('"') == npos)
        table_.refuse_cell(column_,
                           "has a bracket without its partner; put a list with commas in double quotes");
    }
    if (!split(list, ",[]'") || !split(list, " ,;|\t\n[]'")) return;
    // Python's tuples and sets, and R's vectors.
    const std::string_view inner = list.starts_with("c(") ? list.substr(1) : list;
    if (!split(inner, ",(){}'")) return;
    if (const std::string jobs = without_slurm_words(list); jobs != list && !split(jobs, ":,")) return;
    tasks_.clear();
    if (!is_empty_list(list))
      tasks_.push_back(
          builder_.relative(task, column_ == children_column ? "child" : "parent", *unknown, table_.place()));
  }

  void refuse_if_one_name(std::string_view list) {
    if (tasks_.size() < 2 || list.starts_with('"') || !names_have_spaces()) return;
    if (!builder_.flow().find(std::string(list))) return;
    table_.refuse_cell(column_, cat("could be the task of that name, or ", tasks_.size(),
                                    " tasks; put each name in double quotes"));
  }

  bool names_have_spaces() {
    const auto has_space = [](const Task& task) { return std::ranges::any_of(task.name, is_space); };
    if (!names_have_spaces_) names_have_spaces_ = std::ranges::any_of(builder_.flow().tasks(), has_space);
    return *names_have_spaces_;
  }

  /// Fills `tasks_`, or gives the first name that is no task's. A name may be in double quotes.
  std::optional<std::string> split(std::string_view list, std::string_view separators) {
    const auto parts = [&](char c) { return std::ranges::find(separators, c) != separators.end(); };
    tasks_.clear();
    for (std::string name;; name.clear()) {
      take_while(list, parts);
      list = trim_front(list);
      if (list.empty()) return std::nullopt;
      if (parts(list.front())) continue;
      if (!list.starts_with('"')) {
        name = trim(take_while(list, [&](char c) { return !parts(c); }));
      } else if (!take_csv_quoted(list, name)) {
        table_.refuse_cell(column_, "has a quote that is never closed");
      }
      std::optional<TaskId> task = builder_.flow().find(name);
      // pandas turns a column of whole numbers with gaps into "1.0".
      if (!task && name.ends_with(".0")) task = builder_.flow().find(name.substr(0, name.size() - 2));
      if (!task) return name;
      tasks_.push_back(*task);
    }
  }

  const Table& table_;
  WorkflowBuilder& builder_;
  std::size_t column_ = task_column::parents;
  std::vector<TaskId> tasks_;
  std::optional<bool> names_have_spaces_;
};

}  // namespace virga::detail::formats
