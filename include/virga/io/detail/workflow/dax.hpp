// Reads Pegasus DAX 2 and 3, with the `runtime`, `size` and `cores` that workflow generators add.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/io/detail/text/xml.hpp>
#include <virga/io/detail/workflow/workflow_builder.hpp>
#include <virga/io/quantity.hpp>

namespace virga::detail::formats {

/// The unit of the Pegasus profile `memory`.
inline constexpr double dax_memory_unit = 0x1p20;

class DaxReader {
 public:
  explicit DaxReader(Source& source) : source_(source), builder_(source) {}

  Workflow<> read() && {
    const XmlDocument document(source_);
    const XmlElement root = document.root();
    if (root.name() != "adag")
      root.refuse("this XML is not DAX: it begins with ", shown(root.name()), ", not 'adag'");
    const std::vector<XmlElement> elements = root.children();
    for (const XmlElement& element : elements) note_catalogs(element);
    for (const XmlElement& element : elements) {
      if (is_job(element)) add_job(element);
    }
    for (const XmlElement& element : elements) {
      if (element.name() == "child") add_edges(element);
    }
    const std::size_t jobs = builder_.flow().size();
    if (const auto stated = root.attribute("jobCount");
        stated && plain_number<std::size_t>(*stated) != jobs) {
      source_.warn(cat("jobCount is ", shown(*stated), ", but there are ", jobs, " jobs"));
    }
    return std::move(builder_).finish();
  }

 private:
  static bool is_job(const XmlElement& element) {
    return element.name() == "job" || element.name() == "dax" || element.name() == "dag";
  }

  /// An attribute; else a Pegasus profile or metadata with that key.
  static std::optional<std::string> setting(const XmlElement& element, const char* key) {
    if (auto value = element.attribute(key)) return value;
    for (const XmlElement& child : element.children()) {
      const bool is_profile = child.name() == "profile" && child.attribute("namespace") == "pegasus";
      if ((is_profile || child.name() == "metadata") && child.attribute("key") == key) return child.text();
    }
    return std::nullopt;
  }

  static std::optional<double> quantity(const XmlElement& element, const char* key, Dimension dimension,
                                        std::string_view owner, Scale bare = {}) {
    const std::optional<std::string> text = setting(element, key);
    if (!text) return std::nullopt;
    try {
      const double value = quantity_value(*text, dimension, bare);
      return dimension == Dimension::number ? static_cast<double>(whole_number(value, 1, most_cores)) : value;
    } catch (const BadValue& problem) {
      element.refuse(std::string_view(key) == "size" ? "file " : "task ", shown(owner), ": ", key, " ",
                     shown(*text), " ", problem.what());
    }
  }

  /// It is `file` in DAX 2 and `name` in DAX 3.
  static std::string file_name(const XmlElement& element) {
    auto name = element.attribute("file");
    return name ? *name : element.required("name");
  }

  /// DAX 3 may give a size once only: in the catalog at the top, or where the file is first used.
  /// The profiles of an executable hold for all jobs that run it.
  void note_catalogs(const XmlElement& element) {
    if (is_job(element)) {
      for (const XmlElement& child : element.children()) {
        if (child.name() == "uses") note_size(child);
      }
    } else if (element.name() == "file") {
      note_size(element);
    } else if (element.name() == "executable") {
      executables_.try_emplace(transformation(element),
                               read_needs(element, {.name = element.required("name")}));
    } else if (element.name() == "transformation") {
      source_.warn("the files of a <transformation> are not counted", shown(element.required("name")));
    } else {
      note_if_unknown(element, {"child", "metadata", "invoke", "filename"});
    }
  }

  void note_if_unknown(const XmlElement& element, std::initializer_list<std::string_view> known) {
    if (std::find(known.begin(), known.end(), element.name()) != known.end()) return;
    source_.warn("tags that DAX does not have in their place are ignored", shown(element.name()));
  }

  /// `known` has those of the schemas 2.1 and 3.6, and those that generators add.
  void note_unknown_attributes(const XmlElement& element, std::initializer_list<std::string_view> known) {
    for (const std::string_view name : element.attribute_names()) {
      if (name.starts_with("xml") || std::find(known.begin(), known.end(), name) != known.end()) continue;
      source_.warn(cat("attributes that <", element.name(), "> does not have are ignored"), shown(name));
    }
  }

  /// What a job runs. A version that is left out is 1.0.
  static std::string transformation(const XmlElement& element) {
    return cat(element.attribute("namespace").value_or(""), "::", element.attribute("name").value_or(""), ":",
               element.attribute("version").value_or("1.0"));
  }

  /// What the element does not state stays as it is in `task`.
  Task read_needs(const XmlElement& element, Task task) {
    read_condor_requests(element, task);
    if (const auto runtime = quantity(element, "runtime", Dimension::time, task.name)) {
      task.runtime = builder_.runtime(*runtime, task.name);
    }
    task.cores =
        static_cast<int>(quantity(element, "cores", Dimension::number, task.name).value_or(task.cores));
    if (const auto memory = quantity(element, "memory", Dimension::size, task.name, {dax_memory_unit})) {
      if (*memory < 0) element.refuse("task ", shown(task.name), ": its memory is negative");
      task.memory = Bytes(*memory);
    }
    return task;
  }

  /// Many workflows ask HTCondor directly. A request may be an expression, which only HTCondor can work out.
  void read_condor_requests(const XmlElement& element, Task& task) {
    for (const XmlElement& child : element.children()) {
      if (child.name() != "profile" || child.attribute("namespace") != "condor") continue;
      const std::string key = lowered(child.attribute("key").value_or(""));
      if (key != "request_cpus" && key != "request_memory") continue;
      const std::string text = lowered(child.text());
      std::string_view unit = trim(text);
      const auto amount =
          plain_number<double>(take_while(unit, [](char c) { return is_digit(c) || c == '.'; }));
      unit = trim(unit);
      // HTCondor's "G" and "GB" are both powers of 1024.
      if (unit.size() == 2 && unit.back() == 'b') unit.remove_suffix(1);
      const auto scale = unit.empty() ? Scale{dax_memory_unit} : size_scale(cat(unit, "ib"), false);
      if (amount && key == "request_memory" && scale) {
        task.memory = Bytes(scale->of(*amount));
      } else if (amount && unit.empty() && *amount >= 1 && *amount <= most_cores) {
        task.cores = static_cast<int>(std::ceil(*amount));
      } else {
        source_.warn("HTCondor requests that are no plain amount are ignored", shown(child.text()));
      }
    }
  }

  void note_size(const XmlElement& file) {
    const std::string name = file_name(file);
    if (sizes_.contains(name)) return;
    if (const auto size = quantity(file, "size", Dimension::size, name)) sizes_.emplace(name, *size);
  }

  void add_job(const XmlElement& job) {
    note_unknown_attributes(job, {"id", "name", "namespace", "version", "runtime", "cores", "memory", "level",
                                  "node-label", "file", "compound", "dv-namespace", "dv-name", "dv-version"});
    const auto executable = executables_.find(transformation(job));
    Task task = executable == executables_.end() ? Task() : executable->second;
    task.name = job.required("id");
    task.type = job.attribute("name").value_or("");
    if (job.name() != "job") {
      source_.warn("a sub-workflow counts as one task, and its file is not read", shown(task.name));
    }
    const TaskId id = builder_.add(read_needs(job, std::move(task)), job.place());
    std::map<std::string, XmlElement> streams;
    const std::vector<XmlElement> children = job.children();
    for (const XmlElement& child : children) {
      if (child.name() == "stdin" || child.name() == "stdout" || child.name() == "stderr") {
        streams.emplace(file_name(child), child);
      } else {
        note_if_unknown(child, {"uses", "argument", "profile", "metadata", "invoke"});
      }
    }
    for (const XmlElement& child : children) {
      if (child.name() != "uses") continue;
      note_unknown_attributes(
          child, {"file", "name", "link", "size", "type", "optional", "register", "transfer", "namespace",
                  "version", "executable", "dontTransfer", "dontRegister", "temporaryHint"});
      const auto stream = streams.extract(file_name(child));
      const std::string link = child.attribute("link").value_or(stream ? link_of(stream.mapped()) : "");
      add_file(id, child, lowered(trim(link)));
    }
    for (const auto& [name, stream] : streams) add_file(id, stream, link_of(stream));
  }

  static const char* link_of(const XmlElement& stream) {
    return stream.name() == "stdin" ? "input" : "output";
  }

  void add_file(TaskId task, const XmlElement& use, const std::string& link) {
    const std::string name = file_name(use);
    if (link.empty()) source_.warn("files without a link are left out", shown(name));
    if (link.empty() || link == "none") return;
    const bool reads = link == "input" || link == "inout";
    const bool writes = link == "output" || link == "inout" || link == "checkpoint";
    if (!reads && !writes) {
      use.refuse(
          unknown_name("link", link.substr(0, 120), {"input", "output", "inout", "checkpoint", "none"}));
    }
    std::optional<double> size = quantity(use, "size", Dimension::size, name);
    if (const auto known = sizes_.find(name); !size && known != sizes_.end()) size = known->second;
    if (!size) source_.warn("files without a size count as 0", shown(name));
    const File file = builder_.file(name, size.value_or(0));
    if (reads) builder_.flow().add_input(task, file);
    if (writes) builder_.flow().add_output(task, file);
  }

  void add_edges(const XmlElement& element) {
    const std::string name = element.required("ref");
    const std::optional<TaskId> child = builder_.flow().find(name);
    if (!child) element.refuse(builder_.unknown_task("child", name));
    for (const XmlElement& entry : element.children()) {
      if (entry.name() != "parent") entry.refuse("<child> holds ", shown(entry.name()), ", not 'parent'");
      const TaskId parent = builder_.relative(*child, "parent", entry.required("ref"), entry.place());
      if (parent > *child && !std::exchange(out_of_order_, true)) {
        source_.warn("jobs are listed before their parents; ties still follow the file's order",
                     "the first is " + shown(name));
      }
      builder_.connect(parent, *child);
    }
  }

  Source& source_;
  WorkflowBuilder builder_;
  std::unordered_map<std::string, double> sizes_;
  std::unordered_map<std::string, Task> executables_;
  bool out_of_order_ = false;
};

}  // namespace virga::detail::formats
