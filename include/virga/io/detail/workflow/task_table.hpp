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

#include <virga/core/detail/containers.hpp>
#include <virga/io/detail/text/table.hpp>
#include <virga/io/detail/workflow/task_columns.hpp>
#include <virga/io/detail/workflow/task_headings.hpp>
#include <virga/io/detail/workflow/task_lists.hpp>
#include <virga/io/detail/workflow/workflow_builder.hpp>
#include <virga/workflow/detail/reserver.hpp>

namespace virga::detail::formats {

class TaskTableReader {
 public:
  explicit TaskTableReader(Source& source)
      : source_(source),
        table_(source, task_table_columns(), [&](Table& table) { TaskHeadings(source, table).choose(); }),
        builder_(source) {}

  /// Parents may come later in the table. A second pass finds them without keeping any names. The source's
  /// text is freed before the edges take memory.
  Workflow<> read() && {
    const auto lines = static_cast<std::size_t>(std::ranges::count(source_.text(), '\n'));
    if (lines > source_.limits().tasks) refuse_too_many();
    Reserver::reserve_tasks(builder_.flow(), std::min(lines, source_.limits().tasks));
    add_tasks();
    if (table_.holds_dates(task_column::release)) count_releases_from_first();
    parents_.offsets.reserve(builder_.flow().size() + 1);
    if (table_.has(children_column)) {
      named_by_.resize(builder_.flow().size());
      for_each_row([&](TaskId task) { read_children(task); });
    }
    for_each_row([&](TaskId task) { read_parents(task); });
    note_ignored_names();
    source_.free_text();
    add_edges();
    note_doubts();
    return std::move(builder_).finish();
  }

 private:
  template <class Visit>
  void for_each_row(Visit visit) {
    table_.rewind();
    last_job_.clear();
    for (const TaskId task : builder_.flow().ids()) {
      next_task();
      visit(task);
    }
  }

  /// Slurm's `sacct` lists the steps of job 7 below it, as 7.batch and 7.0. Their time is part of the job's.
  bool next_task() {
    while (table_.next()) {
      if (!has_job_ids_) return true;
      std::string_view step = table_.text(task_column::task);
      const std::string_view job = take_until(step, '.');
      const bool is_step = all_digits(step) || is_listed("batch extern interactive", step);
      if (!is_step) last_job_ = job;
      if (!is_step || job != last_job_) return true;
      if (table_.place() > steps_noted_)
        source_.warn("the steps of a Slurm job are left out", shown(table_.text(task_column::task)));
      steps_noted_ = std::max(steps_noted_, table_.place());
    }
    return false;
  }

  /// Before the rows take memory. The last may be a total.
  void refuse_too_many() {
    const std::size_t most = source_.limits().tasks;
    for (std::size_t rows = 0; table_.next(); ++rows) {
      if (rows > most) table_.refuse("there are more tasks than the limit of ", most);
    }
    table_.rewind();
  }

  void add_tasks() {
    double total_runtime = 0;
    for (bool more = next_task(); more;) {
      Task task = read_task();
      const char* const place = table_.place();
      const bool is_root = table_.text(task_column::parents).empty() && table_.text(children_column).empty();
      more = next_task();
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

  /// Edges under a heading that is not known would be lost. Where tasks are numbered, any small number is a
  /// name, so the column must also have a gap, as one of parents has at the first task.
  void note_ignored_names() {
    struct Tally {
      std::size_t cell = 0, lists = 0, others = 0;
      bool is_telling = false;
    };
    std::vector<Tally> tallies;
    for (std::size_t cell = 0; cell < table_.header().size(); ++cell) {
      if (!table_.is_read(cell) && !table_.header()[cell].text.empty()) tallies.push_back({.cell = cell});
    }
    if (tallies.empty()) return;
    for_each_row([&](TaskId task) {
      const auto is_other = [&](std::string_view name) {
        return builder_.flow().find(std::string(name)).value_or(task) != task;
      };
      for (Tally& tally : tallies) {
        const std::string_view text = table_.text_at(tally.cell);
        if (!is_empty_list(text)) ++(lists_tasks(text, is_other) ? tally.lists : tally.others);
        tally.is_telling = tally.is_telling || !plain_number<double>(text);
      }
    });
    for (const Tally& tally : tallies) {
      if (!tally.is_telling || tally.lists == 0 || tally.lists < tally.others) continue;
      source_.warn(
          cat("the column ", shown(table_.header()[tally.cell].text),
              " holds names of tasks, but is ignored; if they are edges, name it 'parents' or 'children'"));
    }
  }

  /// What is valid, but seldom meant.
  void note_doubts() {
    const Workflow<>& flow = builder_.flow();
    if (!table_.has(task_column::parents) && !table_.has(children_column) && table_.ignores_columns() &&
        flow.size() > 1) {
      source_.warn("there is no column 'parents', so no task waits for another");
    }
    Bytes most_memory;
    Seconds first_release = forever;
    for (const TaskId id : flow.ids()) {
      const Task& task = flow[id];
      most_memory = std::max(most_memory, task.memory);
      if (task.release > Seconds(0)) first_release = std::min(first_release, task.release);
      if (flow.edge_lists().into(id).size > 0 || flow.edge_lists().out_of(id).size > 0) continue;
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
      if (figure == column::memory) continue;
      const auto value = figure == column::cores ? std::optional<double>(table_.count(figure, 1, most_cores))
                                                 : table_.amount(figure);
      if (value) set_task_figure(task, figure, *value);
    }
    std::string_view memory = table_.text(column::memory);
    const bool per_core = take_per_core(memory);
    if (per_core && !table_.has(column::cores))
      source_.warn("memory is given for each core, but there is no column 'cores'", shown(task.name));
    // Slurm writes "0n" for a job that asked for no amount.
    if (memory != "0n")
      task.memory = Bytes(table_.amount(column::memory, memory).value_or(0) * (per_core ? task.cores : 1));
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

  void read_children(TaskId task) {
    const std::vector<TaskId>& children = lists_.read(task, children_column);
    builder_.expect_edges(children_stated_ += children.size());
    for (const TaskId child : children) named_by_[child].push_back(task);
  }

  /// An edge counts if either of its ends declares it.
  void read_parents(TaskId task) {
    std::vector<TaskId>& all = parents_.values;
    const std::vector<TaskId>& listed = lists_.read(task, task_column::parents);
    const auto first = static_cast<std::ptrdiff_t>(all.size());
    all.insert(all.end(), listed.begin(), listed.end());
    if (!named_by_.empty()) all.insert(all.end(), named_by_[task].begin(), named_by_[task].end());
    std::sort(all.begin() + first, all.end());
    all.erase(std::unique(all.begin() + first, all.end()), all.end());
    builder_.expect_edges(all.size());
    parents_.end_row();
  }

  void add_edges() {
    named_by_.clear();
    const Rows<TaskId> parents = std::move(parents_);
    Workflow<>& flow = builder_.flow();
    Reserver::reserve_edges(flow, parents.values.size());
    for (const TaskId task : flow.ids()) {
      Bytes offered;
      for (const TaskId parent : parents[task]) offered += flow[parent].output_bytes;
      const double share = share_of_outputs(flow[task].input_bytes, offered);
      for (const TaskId parent : parents[task])
        builder_.connect(parent, task, flow[parent].output_bytes * share);
    }
  }

  Source& source_;
  Table table_;
  WorkflowBuilder builder_;
  TaskLists lists_{table_, builder_};
  std::vector<std::vector<TaskId>> named_by_;  ///< By task: those that list it among their children.
  Rows<TaskId> parents_;
  std::size_t children_stated_ = 0;
  bool has_job_ids_ = folded(table_.header()[table_.position(task_column::task)].text).starts_with("jobid");
  std::string last_job_;
  const char* steps_noted_ = source_.text().data();
};

}  // namespace virga::detail::formats
