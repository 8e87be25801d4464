// Writes WfFormat 1.5, valid against its published schema.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include <virga/io/detail/text/json.hpp>
#include <virga/io/detail/workflow/task_columns.hpp>
#include <virga/io/detail/workflow/wfformat_ids.hpp>
#include <virga/io/detail/workflow/workflow_export.hpp>

namespace virga::detail::formats {

/// In WfFormat a file has one size. A name with several sizes or writers becomes a file for each, so that
/// every edge keeps its data.
class WfFormatFiles {
 public:
  std::vector<File> files;                       ///< Each has its id as its name.
  std::vector<std::vector<std::size_t>> inputs;  ///< By task, positions in `files`.
  std::vector<std::vector<std::size_t>> outputs;

  explicit WfFormatFiles(WorkflowExport& source)
      : inputs(source.flow.size()), outputs(source.flow.size()), source_(source), stated_(source) {
    for (const TaskId task : source.flow.ids()) {
      for (const File& file : stated_.outputs[task]) {
        std::vector<TaskId>& writers = writers_[file.name];
        if (writers.empty() || writers.back() != task) writers.push_back(task);
      }
    }
    for (const TaskId task : source.flow.ids()) {
      for (const File& file : stated_.inputs[task]) add_input(task, file);
    }
    for (const TaskId task : source.flow.ids()) {
      for (const File& file : stated_.outputs[task]) add_output(task, file);
    }
  }

 private:
  using Key = std::tuple<std::string_view, std::size_t, Bytes>;  ///< Name, writer or `none`, size.

  /// As in a simulation, it comes from each parent that writes it; else from its one writer; else from
  /// storage.
  void add_input(TaskId task, const File& file) {
    const std::span<const TaskId> writers = writers_[file.name];
    const std::span<const TaskId> parents = source_.flat.parents[task];
    const auto& [shorter, longer] =
        std::minmax(writers, parents, [](auto a, auto b) { return a.size() < b.size(); });
    const std::size_t before = inputs[task].size();
    for (const TaskId writer : shorter) {
      if (std::binary_search(longer.begin(), longer.end(), writer))
        inputs[task].push_back(version(file, writer));
    }
    if (inputs[task].size() > before) return;
    inputs[task].push_back(
        version(file, writers.size() == 1 && writers[0] != task ? writers[0].index() : none));
  }

  /// A file that is read is there already, at the sizes that its readers state.
  void add_output(TaskId task, const File& file) {
    const auto first = versions_.lower_bound({file.name, task, Bytes()});
    const auto last = versions_.upper_bound({file.name, task, Bytes::unlimited()});
    if (first == last) version(file, task);
    if (first == last || (std::next(first) == last && std::get<Bytes>(first->first) == file.size)) return;
    source_.note("several sizes of one file; its writer writes it at each size that is read",
                 shown(file.name));
  }

  std::size_t version(const File& file, std::size_t writer) {
    const auto [entry, is_new] = versions_.try_emplace({file.name, writer, file.size}, files.size());
    if (!is_new) return entry->second;
    std::string name = file.name;
    if (name.empty() || !taken_.insert(file.name).second) {
      name = stated_.unused_name(name);
      source_.note("several files of one name; the others get a number", shown(file.name));
    }
    const Bytes size(std::round(file.size.count()));
    if (size != file.size) source_.note("fractions of a byte; sizes are rounded", shown(file.name));
    files.push_back({escaped_id(name, file_id_marks), size});
    if (writer != none) outputs[writer].push_back(entry->second);
    return entry->second;
  }

  WorkflowExport& source_;
  TaskFiles stated_;
  std::unordered_map<std::string_view, std::vector<TaskId>> writers_;
  std::map<Key, std::size_t> versions_;
  std::unordered_set<std::string_view> taken_;
};

/// Writes an entry to a line, as it goes: a tree of the whole file would take ten times its size in memory.
class WfFormatWriter {
 public:
  WfFormatWriter(const Workflow<>& flow, std::ostream& out)
      : source_(flow, "WfFormat"), files_(source_), out_(out) {}

  std::vector<std::string> write() && {
    source_.note_lost_figures();
    out_ << "{\n  \"name\": " << json_string(source_.title()) << ",\n"
         << "  \"description\": \"Converted by virga. Any makespan and date of execution are "
            "placeholders.\",\n"
         << "  \"schemaVersion\": \"1.5\",\n  \"workflow\": {\n    \"specification\": {\n";
    write_list("tasks", source_.flow.size(), [&](std::size_t i) { return specification(TaskId(i)); });
    out_ << ",\n";
    write_list("files", files_.files.size(), [&](std::size_t i) {
      return cat("\"id\": ", json_string(files_.files[i].name),
                 ", \"sizeInBytes\": ", exact_text(files_.files[i].size.count()));
    });
    out_ << "\n    }";
    write_execution();
    out_ << "\n  }\n}\n";
    return source_.notes();
  }

 private:
  [[nodiscard]] std::string id_of(TaskId task) const {
    return escaped_id(source_.flat.names[task], task_id_marks);
  }

  template <class Entry>
  void write_list(std::string_view key, std::size_t size, Entry entry) {
    out_ << "      \"" << key << "\": [";
    for (std::size_t i = 0; i < size; ++i) out_ << (i == 0 ? "\n" : ",\n") << "        {" << entry(i) << "}";
    out_ << "\n      ]";
  }

  template <class Items, class IdOf>
  static std::string id_list(std::string_view key, const Items& items, IdOf id_of) {
    std::string ids;
    for (const auto item : items) ids += cat(ids.empty() ? "\"" : ", \"", id_of(item), "\"");
    return cat(", \"", key, "\": [", ids, "]");
  }

  /// The type goes under `category`, as in versions 1.2 to 1.4. A task without a runtime cannot be in the
  /// execution, so it has its needs here.
  [[nodiscard]] std::string specification(TaskId task) const {
    const auto task_id = [&](TaskId other) { return id_of(other); };
    const auto file_id = [&](std::size_t file) { return files_.files[file].name; };
    return cat("\"name\": ", json_string(source_.flat.names[task]), ", \"id\": ", json_string(id_of(task)),
               ", \"category\": ", json_string(source_.flow[task].type),
               id_list("parents", source_.flat.parents[task], task_id),
               id_list("children", source_.flat.children[task], task_id),
               id_list("inputFiles", files_.inputs[task], file_id),
               id_list("outputFiles", files_.outputs[task], file_id),
               is_timed(source_.flow[task]) ? "" : needs(task));
  }

  [[nodiscard]] std::string needs(TaskId task) const {
    const double memory = source_.flat.memory[task];
    return cat(", \"coreCount\": ", source_.flat.cores[task],
               memory > 0 ? ", \"memoryInBytes\": " + exact_text(memory) : "");
  }

  void write_execution() {
    std::vector<TaskId> timed;
    for (const TaskId task : source_.flow.ids()) {
      if (is_timed(source_.flow[task])) timed.push_back(task);
    }
    if (timed.empty()) return;
    source_.note("runtimes outside an execution; one is written, with a makespan of 0 and no machines");
    out_ << ",\n    \"execution\": {\n      \"makespanInSeconds\": 0,\n      \"executedAt\": "
            "\"1970-01-01T00:00:00Z\",\n";
    write_list("tasks", timed.size(), [&](std::size_t i) {
      const std::string& type = source_.flow[timed[i]].type;
      return cat("\"id\": ", json_string(id_of(timed[i])),
                 ", \"runtimeInSeconds\": ", exact_text(source_.flat.runtime[timed[i]]), needs(timed[i]),
                 type.empty() ? "" : cat(R"(, "command": {"program": )", json_string(type), "}"));
    });
    out_ << "\n    }";
  }

  WorkflowExport source_;
  WfFormatFiles files_;
  std::ostream& out_;
};

}  // namespace virga::detail::formats
