// What the workflow writers share: a checked workflow, its data as files, and notes on what a format loses.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include <virga/io/detail/text/characters.hpp>
#include <virga/io/detail/text/strings.hpp>
#include <virga/io/loaded.hpp>
#include <virga/workflow/detail/flatten.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::detail::formats {

/// Whether two sums of sizes differ by more than their rounding.
inline bool differs(double a, double b) { return std::abs(a - b) > 1e-12 * std::max(a, b); }

class WorkflowExport {
 public:
  /// `format` is what the notes call it. Refuses a workflow that could not be read back.
  WorkflowExport(const Workflow<>& workflow, std::string_view format)
      : flow(workflow), flat(flatten(workflow)), format_(format) {
    if (flow.empty()) fail(located(flow.source()), "a workflow without tasks cannot be written");
    refuse_names_with(is_control_code, "it has control characters or is not UTF-8");
    for (const WorkflowPart& part : flow.parts()) {
      note("the parts of a merged workflow, which become one", shown(part.name));
    }
  }

  const Workflow<>& flow;
  const FlatWorkflow flat;

  /// The name of the file that it came from, in ASCII and without its extension.
  [[nodiscard]] std::string title() const {
    std::string title = std::filesystem::path(flow.source()).stem().string();
    std::replace_if(
        title.begin(), title.end(), [](char c) { return !is_letter(c) && !is_digit(c) && c != '_'; }, '-');
    return title.empty() ? "workflow" : title;
  }

  /// The task with its release in the whole workflow, and with the totals of all that it reads and writes.
  [[nodiscard]] Task totals(TaskId id) const {
    Task task = flow[id];
    task.name = flat.names[id];
    task.input_bytes = Bytes(flat.input_bytes[id]);
    task.output_bytes = Bytes(flat.output_bytes[id]);
    task.release = Seconds(flat.release[id]);
    return task;
  }

  /// Notes that the format cannot hold `what`. Each kind is noted once, with its first example.
  void note(std::string_view what, std::string_view example = {}) {
    notes_.add(cat(format_, " cannot hold ", what), example);
  }
  void note(std::string_view what, TaskId task) { note(what, "task " + shown(flat.names[task])); }
  [[nodiscard]] std::vector<std::string> notes() const { return notes_.list(""); }

  void note_lost_joins() {
    for (const TaskId task : flow.ids()) {
      if (flow[task].is_join) note("joins, which become tasks that take a slot for no time", task);
    }
  }

  /// For the formats that know tasks and edges only.
  void note_lost_files() {
    for (const TaskId task : flow.ids()) {
      if (flow.inputs(task).empty() && flow.outputs(task).empty()) continue;
      note("files; each task keeps the totals that it reads and writes", task);
    }
  }

  /// For the formats that know a task's runtime, cores, memory and files only.
  void note_lost_figures() {
    note_lost_joins();
    for (const TaskId task : flow.ids()) {
      if (flat.estimate[task] != flat.runtime[task]) note("an estimate beside the runtime", task);
      if (flow[task].transfer) note("measured transfer times", task);
      if (flat.io_bytes[task] > 0) note("io_bytes", task);
      if (flat.external_bytes[task] > 0) note("external_bytes", task);
      if (flat.release[task] > 0) note("release times", task);
    }
  }

  /// Refuses a task, type or file whose name has a character that passes the test.
  template <class Test>
  void refuse_names_with(Test is_unfit, std::string_view cause) const {
    const auto visible = [&](const std::string& name) { return shown(with_escapes(name, is_unfit)); };
    for (const TaskId task : flow.ids()) {
      const auto check = [&](const std::string& name) {
        if (!has_character(name, is_unfit)) return;
        fail(located(flow.source()), "task ", visible(flat.names[task]), ": ", visible(name),
             " cannot be written, as ", cause);
      };
      check(flat.names[task]);
      check(flow[task].type);
      for (const File& file : flow.inputs(task)) check(file.name);
      for (const File& file : flow.outputs(task)) check(file.name);
    }
  }

 private:
  std::string_view format_;
  Warnings notes_;
};

/// The files of each task, for formats in which all data is files. Data that has no name gets one.
class TaskFiles {
 public:
  std::vector<std::vector<File>> inputs;
  std::vector<std::vector<File>> outputs;

  explicit TaskFiles(WorkflowExport& source) : source_(source) {
    const Workflow<>& flow = source.flow;
    for (const TaskId task : flow.ids()) {
      inputs.emplace_back(flow.inputs(task).begin(), flow.inputs(task).end());
      outputs.emplace_back(flow.outputs(task).begin(), flow.outputs(task).end());
      for (const File& file : outputs.back()) names_.insert(file.name);
    }
    for (const TaskId task : flow.ids()) {
      for (const File& file : inputs[task]) {
        if (flow.edge_count() > 0 || !names_.contains(file.name)) continue;
        source.note("shared files without any edges; a reader infers edges from them", shown(file.name));
      }
    }
    for (const auto& files : inputs) {
      for (const File& file : files) names_.insert(file.name);
    }
    for (const TaskId task : flow.ids()) name_outputs(task);
    name_staged_inputs();
  }

  /// `name`, with a number after it if a file has that name already.
  std::string unused_name(const std::string& name) {
    std::string candidate = name;
    while (!names_.insert(candidate).second) candidate = cat(name, "#", ++clashes_);
    return candidate;
  }

 private:
  /// Each edge's data is a file of its own, unless the task writes less than that: then children that read
  /// equal amounts read one file.
  void name_outputs(TaskId task) {
    const auto edges = source_.flow.edge_lists().out_of(task);
    const std::string& name = source_.flat.names[task];
    const double stated = source_.flat.output_bytes[task];
    double written = 0;
    std::unordered_set<std::string> counted;
    for (const File& file : outputs[task])
      written += counted.insert(file.name).second ? file.size.count() : 0;
    double on_edges = 0;
    for (const auto& edge : edges) on_edges += edge.unnamed_bytes.count();
    const bool shared = exceeds(written + on_edges, stated);
    std::map<Bytes, File> by_size;
    for (const auto& edge : edges) {
      const Bytes size = edge.unnamed_bytes;
      if (size == Bytes()) continue;
      const TaskId child = edge.child;
      File& file = by_size[size];
      if (!shared || file.name.empty()) {
        file =
            outputs[task].emplace_back(File{unused_name(cat(name, "-to-", source_.flat.names[child])), size});
        written += size.count();
      } else {
        source_.note(
            "edges that carry more than their task writes; children that read equal amounts share one file, "
            "which a VM fetches only once",
            task);
      }
      inputs[child].push_back(file);
    }
    if (exceeds(stated, written))
      outputs[task].push_back({unused_name(name + "-output"), Bytes(stated - written)});
    if (exceeds(written, stated)) source_.note("output_bytes below the sum of a task's files", task);
  }

  /// What a task's `input_bytes` has beyond its files and edges comes from storage.
  void name_staged_inputs() {
    const Workflow<>& flow = source_.flow;
    const auto has_total = [](const Task& task) { return task.input_bytes > Bytes(); };
    if (std::none_of(flow.tasks().begin(), flow.tasks().end(), has_total)) return;
    Workflow<> without_totals = flow;
    for (const TaskId task : flow.ids()) without_totals[task].input_bytes = {};
    const auto known = flatten(without_totals).input_bytes;
    for (const TaskId task : flow.ids()) {
      const double total = flow[task].input_bytes.count();
      if (!exceeds(total, known[task])) continue;
      inputs[task].push_back({unused_name(flow.name(task) + "-input"), Bytes(total - known[task])});
    }
  }

  static bool exceeds(double a, double b) { return a > b && differs(a, b); }

  WorkflowExport& source_;
  std::unordered_set<std::string> names_;
  std::size_t clashes_ = 0;
};

}  // namespace virga::detail::formats
