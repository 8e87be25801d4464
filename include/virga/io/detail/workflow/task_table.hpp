// Reads the task table: a CSV file with one row for each task.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/io/detail/text/table.hpp>
#include <virga/io/detail/workflow/task_columns.hpp>
#include <virga/io/detail/workflow/workflow_builder.hpp>

namespace virga::detail::formats {

class TaskTableReader {
 public:
  explicit TaskTableReader(Source& source)
      : source_(source), table_(source, task_columns), builder_(source) {}

  /// Parents may come later in the table. A second pass finds them without keeping any names.
  Workflow<> read() && {
    refuse_too_many();
    add_tasks();
    if (table_.holds_dates(task_column::release)) count_releases_from_first();
    table_.rewind();
    for (const TaskId task : builder_.flow().ids()) {
      table_.next();
      add_parents(task);
    }
    note_doubts();
    return std::move(builder_).finish();
  }

 private:
  /// Before the rows take memory. The last may be a total.
  void refuse_too_many() {
    const std::size_t most = source_.limits().tasks;
    if (static_cast<std::size_t>(std::ranges::count(source_.text(), '\n')) <= most) return;
    for (std::size_t rows = 0; table_.next(); ++rows) {
      if (rows > most) table_.refuse("there are more tasks than the limit of ", most);
    }
    table_.rewind();
  }

  void add_tasks() {
    double total_runtime = 0;
    for (bool more = table_.next(); more;) {
      Task task = read_task();
      const char* const place = table_.place();
      const bool is_root = table_.text(task_column::parents).empty();
      more = table_.next();
      const double runtime = task.runtime.value_or(task.estimate.value_or(Seconds(0))).count();
      if (!more && is_root && is_total(task.name, runtime, total_runtime)) {
        source_.warn("the last row is the sum of the others, and is left out", shown(task.name));
      } else {
        builder_.add(std::move(task), place);
      }
      total_runtime += runtime;
    }
  }

  bool is_total(std::string_view name, double runtime, double total_above) {
    const std::string word = folded(name);
    return (word.empty() || word == "total" || word == "totals" || word == "sum" || word == "grandtotal") &&
           builder_.flow().size() > 1 && std::abs(runtime - total_above) < 1e-3 * total_above;
  }

  /// What is valid, but seldom meant.
  void note_doubts() {
    const Workflow<>& flow = builder_.flow();
    if (!table_.has(task_column::parents) && table_.ignores_columns() && flow.size() > 1) {
      source_.warn("there is no column 'parents', so no task waits for another");
    }
    Bytes most_memory;
    Seconds first_release = forever;
    for (const TaskId id : flow.ids()) {
      const Task& task = flow[id];
      most_memory = std::max(most_memory, task.memory);
      if (task.release > Seconds(0)) first_release = std::min(first_release, task.release);
      if (boost::in_degree(id, flow.graph()) > 0 || boost::out_degree(id, flow.graph()) > 0) continue;
      const std::string word = folded(task.name);
      for (const char* const summary :
           {"total", "totals", "subtotal", "grandtotal", "sum", "average", "mean"}) {
        if (word == summary) source_.warn("a row that may be a summary is read as a task", shown(task.name));
      }
    }
    if (most_memory > Bytes() && most_memory < least_likely_memory) {
      source_.warn(
          "no task needs even 1 MB; memory without a unit is bytes, so write 'memory (MB)' or '4 GB'");
    }
    if (first_release != forever && first_release > Seconds(1e9)) {
      source_.warn("the releases are decades away; a number counts from the workflow's start, not from 1970");
    }
  }

  Task read_task() {
    namespace column = task_column;
    const std::optional<double> release = table_.instant(column::release);
    if (release.value_or(0) < 0) table_.refuse_cell(column::release, "is negative, or before 1970");
    Task task{.name = std::string(table_.text(column::task)),
              .type = std::string(table_.text(column::type)),
              .release = Seconds(release.value_or(0)),
              .is_join = table_.count(column::is_join, 0, 1) == 1};
    for (std::size_t figure = column::runtime; figure < column::release; ++figure) {
      const auto value = figure == column::cores ? std::optional<double>(table_.count(figure, 1, most_cores))
                                                 : table_.amount(figure);
      if (value) set_task_figure(task, figure, *value);
    }
    return task;
  }

  void count_releases_from_first() {
    Workflow<>& flow = builder_.flow();
    Seconds first = forever;
    for (const Task& task : flow.tasks()) {
      if (task.release > Seconds(0)) first = std::min(first, task.release);
    }
    for (const TaskId task : flow.ids())
      flow[task].release = std::max(Seconds(0), flow[task].release - first);
  }

  void add_parents(TaskId task) {
    find_parents(task, table_.text(task_column::parents));
    if (const std::string next(table_.spill(task_column::parents)); builder_.flow().find(next)) {
      table_.refuse_cell(task_column::parents, cat("is followed by the task ", shown(next),
                                                   " under no heading; put all parents in one cell"));
    }
    std::sort(parents_.begin(), parents_.end());
    parents_.erase(std::unique(parents_.begin(), parents_.end()), parents_.end());
    const Workflow<>& flow = builder_.flow();
    Bytes offered;
    for (const TaskId parent : parents_) offered += flow[parent].output_bytes;
    const double share = share_of_outputs(flow[task].input_bytes, offered);
    for (const TaskId parent : parents_) builder_.connect(parent, task, flow[parent].output_bytes * share);
  }

  /// Spaces part the names. Only if that gives an unknown one are other ways of writing a list tried.
  void find_parents(TaskId task, std::string_view list) {
    const std::optional<std::string> unknown = split_parents(list, " \t\n");
    if (!unknown) return refuse_if_one_name(list);
    if (!split_parents(list, "") || !split_parents(list, ",;|\n")) return;
    for (const std::string_view pair : {"[]", "()", "{}"}) {
      if (std::ranges::count(list, pair[0]) != std::ranges::count(list, pair[1]) && list.find('"') == npos)
        table_.refuse_cell(task_column::parents,
                           "has a bracket without its partner; put a list with commas in double quotes");
    }
    if (!split_parents(list, ",[]'") || !split_parents(list, " ,;|\t\n[]'")) return;
    // Python's tuples and sets, and R's vectors.
    const std::string_view inner = list.starts_with("c(") ? list.substr(1) : list;
    if (!split_parents(inner, ",(){}'")) return;
    parents_.clear();
    const bool is_none =
        is_missing(list) || lowered(list) == "nan" || list == "set()" || list == "character(0)";
    if (!is_none) parents_.push_back(builder_.relative(task, "parent", *unknown, table_.place()));
  }

  void refuse_if_one_name(std::string_view list) {
    if (parents_.size() < 2 || list.starts_with('"') || !builder_.flow().find(std::string(list))) return;
    table_.refuse_cell(task_column::parents, cat("could be the task of that name, or ", parents_.size(),
                                                 " tasks; put each name in double quotes"));
  }

  /// Fills `parents_`, or gives the first name that is no task's. A name may be in double quotes.
  std::optional<std::string> split_parents(std::string_view list, std::string_view separators) {
    const auto parts = [&](char c) { return separators.find(c) != npos; };
    parents_.clear();
    for (std::string name;; name.clear()) {
      take_while(list, parts);
      list = trim_front(list);
      if (list.empty()) return std::nullopt;
      if (parts(list.front())) continue;
      if (!list.starts_with('"')) {
        name = trim(take_while(list, [&](char c) { return !parts(c); }));
      } else if (!take_csv_quoted(list, name)) {
        table_.refuse_cell(task_column::parents, "has a quote that is never closed");
      }
      std::optional<TaskId> parent = builder_.flow().find(name);
      // pandas turns a column of whole numbers with gaps into "1.0".
      if (!parent && name.ends_with(".0")) parent = builder_.flow().find(name.substr(0, name.size() - 2));
      if (!parent) return name;
      parents_.push_back(*parent);
    }
  }

  Source& source_;
  Table table_;
  WorkflowBuilder builder_;
  std::vector<TaskId> parents_;
};

}  // namespace virga::detail::formats
