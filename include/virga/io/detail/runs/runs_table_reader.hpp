// Turns the rows of a runs table into runs, and checks that their times can all be true.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/io/detail/text/table.hpp>

namespace virga::detail::formats {

class RunsTableReader {
 public:
  RunsTableReader(Source& source, const Dag& flow) : source_(source), flow_(flow), table_(source, columns) {}

  std::vector<RecordedRun> read() && {
    while (table_.next()) add_row();
    if (runs_.empty()) source_.refuse("there are no runs in it");
    number_vms();
    for (std::size_t run = 0; run < runs_.size(); ++run) check_run(run);
    put_in_order();
    return std::move(runs_);
  }

 private:
  enum : std::size_t { task_name, run_label, runtime, transfer, start, vm, makespan, billed_periods };
  static constexpr std::array<Column, 8> columns{{{.name = "task", .required = true},
                                                  {.name = "run", .required = true},
                                                  {"runtime", Dimension::time, true},
                                                  {"transfer", Dimension::time},
                                                  {"start", Dimension::time},
                                                  {"vm"},
                                                  {"makespan", Dimension::time},
                                                  {"billed_periods", Dimension::number}}};

  void add_row() {
    const std::size_t index = run_of_row();
    RecordedRun& run = runs_[index];
    const auto id = flow_.find(std::string(table_.text(task_name)));
    if (!id) {
      table_.refuse("run ", shown(run.label), " has the task ", shown(table_.text(task_name)),
                    ", which the workflow lacks; all runs of an experiment must be of one graph");
    }
    if (listed_[index][*id])
      table_.refuse("run ", shown(run.label), " has the task ", shown(flow_.name(*id)), " twice");
    listed_[index][*id] = true;

    const std::string example = about(run, *id);
    RecordedTask& task = run.tasks[*id];
    task.runtime = recorded<Seconds>(runtime, example);
    task.transfer = recorded<Seconds>(transfer, example);
    if (const auto instant = table_.instant(start)) task.start = Seconds(*instant);
    if (task.start > Seconds(1e11))
      table_.refuse_cell(start, "is no time in seconds; name the unit, as in 'start (ms)'");
    if (!task.runtime && task.start < Seconds(0)) task.start.reset();
    if (table_.has(start) && !task.start) source_.warn("unrecorded starts are left out", example);
    if (!is_missing(table_.text(vm))) {
      task.vm = vm_labels_.try_emplace(label(vm), vm_labels_.size()).first->second;
    }
    take_for_run(makespan, run, run.makespan);
    take_for_run(billed_periods, run, run.billed_periods);
  }

  [[nodiscard]] std::string about(const RecordedRun& run, TaskId task) const {
    return cat("run ", shown(run.label), ", task ", shown(flow_.name(task)));
  }

  /// pandas writes 3 as 3.0 in a column that has a gap.
  [[nodiscard]] std::string label(std::size_t column) const {
    const std::string_view text = table_.text(column);
    const bool is_whole = text.ends_with(".0") && all_digits(text.substr(0, text.size() - 2));
    return std::string(text.substr(0, text.size() - (is_whole ? 2 : 0)));
  }

  /// Times that cannot all be true are in the wrong unit, or lack their date. Clocks may be a little apart.
  void check_times(const RecordedRun& run, TaskId id) {
    const RecordedTask& task = run.tasks[id];
    if (task.runtime && run.makespan && *task.runtime > *run.makespan * 1.01 + Seconds(1)) {
      source_.refuse(about(run, id), ": its runtime of ", task.runtime->count(),
                     " s is longer than the makespan of ", run.makespan->count(),
                     " s; are they in one unit?");
    }
    if (!task.start) return;
    for (const TaskId parent : flow_.parents(id)) {
      if (run.tasks[parent].start > *task.start + Seconds(60)) {
        source_.refuse(about(run, id), ": it starts before its parent ", shown(flow_.name(parent)),
                       " does; times of day that pass midnight need their dates");
      }
      if (run.tasks[parent].end() > *task.start + Seconds(1)) {
        source_.warn("tasks start before their parents end, so the starts are coarse or in another unit",
                     about(run, id));
      }
    }
  }

  std::size_t run_of_row() {
    if (is_missing(table_.text(run_label))) table_.refuse("the row names no run");
    const auto [entry, is_new] = run_labels_.try_emplace(label(run_label), runs_.size());
    if (!is_new) return entry->second;
    if ((runs_.size() + 1) * flow_.size() > source_.limits().rows / 10) {
      table_.refuse("runs times tasks is more than the limit of ", source_.limits().rows / 10);
    }
    runs_.push_back({.label = entry->first, .tasks = std::vector<RecordedTask>(flow_.size())});
    listed_.emplace_back(flow_.size());
    return entry->second;
  }

  /// Logs mark what they did not record with -1.
  template <class T>
  std::optional<T> recorded(std::size_t column, const std::string& example) {
    const std::optional<double> value = table_.signed_value(column);
    if (value && *value >= 0) return T(*value);
    if (table_.has(column))
      source_.warn(cat("blank or negative values of ", columns[column].name, " are left out"), example);
    return std::nullopt;
  }

  /// A figure of the whole run may stand on all its rows, or on some.
  template <class T>
  void take_for_run(std::size_t column, const RecordedRun& run, std::optional<T>& figure) {
    if (is_missing(table_.text(column))) return;
    const std::optional<T> value = recorded<T>(column, "run " + shown(run.label));
    if (figure && value && figure != value) {
      table_.refuse_cell(
          column, cat("differs from the ", bare(*figure), " on an earlier row of run ", shown(run.label)));
    }
    if (value) figure = value;
  }

  /// Labels such as "3" or "vm3" keep their number, which may be a position in the cloud.
  void number_vms() {
    std::vector<std::size_t> numbers(vm_labels_.size());
    std::set<std::size_t> taken;
    for (const auto& [text, index] : vm_labels_) {
      std::string_view digits = text;
      take(digits, "vm");
      const auto number = all_digits(digits) ? plain_number<std::uint32_t>(digits) : std::nullopt;
      if (!number || !taken.insert(*number).second) {
        for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = none - i;
        break;
      }
      numbers[index] = *number;
    }
    for (RecordedRun& run : runs_) {
      for (RecordedTask& task : run.tasks) {
        if (task.vm) task.vm = numbers[*task.vm];
      }
    }
  }

  void check_run(std::size_t index) {
    const RecordedRun& run = runs_[index];
    if (run.length() == Seconds(0)) source_.refuse("run ", shown(run.label), " has a makespan of 0");
    for (const TaskId task : flow_.ids()) {
      check_times(run, task);
      if (listed_[index][task]) continue;
      source_.warn("tasks that a run lacks are left out of it", about(run, task));
    }
    if (const auto end = run.last_end(); end && run.makespan > 100 * (*end + Seconds(60))) {
      source_.warn("a makespan is over 100 times as long as its tasks took; are they in one unit?",
                   "run " + shown(run.label));
    }
    if (!run.length()) {
      source_.warn("runs with no makespan and no starts tell nothing of overheads",
                   "run " + shown(run.label));
    }
  }

  /// Numbered runs go by their numbers, however the rows were sorted. Others stay as they first appear.
  void put_in_order() {
    const auto number = [](const RecordedRun& run) { return plain_number<std::size_t>(run.label); };
    if (!std::all_of(runs_.begin(), runs_.end(), number)) return;
    std::ranges::sort(runs_, {}, [&](const RecordedRun& run) {
      return std::pair(number(run), std::string_view(run.label));
    });
  }

  Source& source_;
  const Dag& flow_;
  Table table_;
  std::vector<RecordedRun> runs_;
  std::vector<std::vector<bool>> listed_;
  std::map<std::string, std::size_t> run_labels_;
  std::map<std::string, std::size_t> vm_labels_;
};

inline std::vector<RecordedRun> read_runs_table(Source& source, const Dag& flow) {
  return RunsTableReader(source, flow).read();
}

}  // namespace virga::detail::formats
