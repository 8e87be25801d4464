// The part of a workflow that does not depend on the task type: names, edges and files.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#ifndef BOOST_ALLOW_DEPRECATED_HEADERS
#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Graph 1.74 includes one itself, and prints a notice.
#endif
#include <boost/graph/adjacency_list.hpp>

#include <virga/core/detail/array.hpp>
#include <virga/core/detail/name_index.hpp>
#include <virga/core/detail/owner.hpp>
#include <virga/core/error.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/task.hpp>

namespace virga {

/// A file as one task states it. Tasks may state different sizes for one name.
struct File {
  std::string name{};
  Bytes size{};

  bool operator==(const File&) const = default;
};

struct Edge {
  Bytes unnamed_bytes{};  ///< Data given to `connect`, beside the files that the two tasks share.
};

/// Vertex `i` is the task with index `i`. Boost.Graph's algorithms run on it.
using Graph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS, boost::no_property, Edge>;

/// One of the workflows that were merged into another: `size` tasks from `first` on.
struct WorkflowPart {
  std::string name{};
  TaskId first{};
  std::size_t size = 0;
  Seconds start{};
};

/// What a `Workflow` of any task type converts to.
class Dag {
 public:
  [[nodiscard]] std::size_t size() const { return names_.size(); }
  [[nodiscard]] bool empty() const { return names_.empty(); }
  [[nodiscard]] std::size_t edge_count() const { return boost::num_edges(graph()); }
  [[nodiscard]] IdRange<TaskId> ids() const { return IdRange<TaskId>(size()); }
  [[nodiscard]] const Graph& graph() const { return graph_.read(); }
  [[nodiscard]] const std::vector<WorkflowPart>& parts() const { return parts_; }

  /// The file that it came from, which errors name.
  [[nodiscard]] const std::string& source() const { return source_; }
  void set_source(std::string source) { source_ = std::move(source); }

  [[nodiscard]] const std::string& name(TaskId task) const { return names_[checked(task)]; }
  [[nodiscard]] std::optional<TaskId> find(const std::string& name) const {
    const std::uint32_t found = by_name_.find(name);
    return found == detail::none ? std::nullopt : std::optional(TaskId(found));
  }
  /// Like `find`, but an unknown name is an error.
  [[nodiscard]] TaskId id(const std::string& name) const {
    if (const auto task = find(name)) return *task;
    detail::fail(detail::located(source_), detail::unknown_name("task", name, names_));
  }

  /// Makes `child` wait for `parent`. With no data and no shared file it is a control edge.
  /// Connecting a pair again adds the data to its one edge. Cycles are refused when the workflow is used.
  void connect(TaskId parent, TaskId child, Bytes data = {}) {
    if (checked(parent) == checked(child)) detail::fail(about(child), " is its own parent, which is a cycle");
    if (!detail::is_amount(data.count())) {
      detail::require_amount(data.count(), about(child), "the data from '" + name(parent) + "'");
    }
    Graph& graph = graph_.write();
    if (const auto edge = find_edge(parent, child)) {
      graph[*edge].unnamed_bytes += data;
    } else {
      boost::add_edge(parent, child, Edge{data}, graph);
    }
  }

  /// Connects each task to the next.
  template <std::same_as<TaskId>... Rest>
  void chain(TaskId first, TaskId second, Rest... rest) {
    connect(first, second);
    if constexpr (sizeof...(rest) > 0) chain(second, rest...);
  }

  /// A file that a parent writes is data on their edge; any other is staged in. Neither call adds an edge.
  void add_input(TaskId task, File file) { add_file(task, std::move(file), &Files::inputs); }
  void add_output(TaskId task, File file) { add_file(task, std::move(file), &Files::outputs); }
  [[nodiscard]] std::span<const File> inputs(TaskId task) const { return files(task, &Files::inputs); }
  [[nodiscard]] std::span<const File> outputs(TaskId task) const { return files(task, &Files::outputs); }

  /// In index order.
  [[nodiscard]] std::vector<TaskId> parents(TaskId task) const {
    return sorted_ids(boost::inv_adjacent_vertices(checked(task), graph()));
  }
  [[nodiscard]] std::vector<TaskId> children(TaskId task) const {
    return sorted_ids(boost::adjacent_vertices(checked(task), graph()));
  }
  [[nodiscard]] bool connected(TaskId parent, TaskId child) const {
    return find_edge(parent, child).has_value();
  }

  /// An edge's data: its unnamed bytes, and what the parent writes and the child reads, at the child's size.
  [[nodiscard]] Bytes data(TaskId parent, TaskId child) const {
    const auto edge = find_edge(parent, child);
    if (!edge) detail::fail(about(child), " is no child of '", name(parent), "'");
    Bytes total = graph()[*edge].unnamed_bytes;
    for (const File& input : inputs(child)) {
      const auto same_name = [&](const File& output) { return output.name == input.name; };
      if (std::any_of(outputs(parent).begin(), outputs(parent).end(), same_name)) total += input.size;
    }
    return total;
  }

 private:
  template <TaskLike T>
  friend class Workflow;

  TaskId add_node(const std::string& given_name) {
    const TaskId task(size());
    std::string name = given_name.empty() ? "#" + std::to_string(size()) : given_name;
    if (by_name_.add(name) != task) {
      detail::fail(detail::located(source_), "duplicate task name '", name, "'");
    }
    names_.push_back(std::move(name));
    boost::add_vertex(graph_.write());
    return task;
  }

  /// Copies the tasks' names, edges and files, with `name/` before each name.
  void add_part(const Dag& other, const std::string& name, Seconds start) {
    detail::require_amount(start.count(), "workflow '" + name + "'", "start");
    const std::string prefix = name + "/";
    for (const std::string& task : other.names_) {
      if (find(prefix + task)) detail::fail("a workflow named '", name, "' was merged already");
    }
    const std::size_t first = size();
    for (const TaskId original : other.ids()) {
      const TaskId task = add_node(prefix + other.name(original));
      for (const File& file : other.inputs(original)) add_input(task, {prefix + file.name, file.size});
      for (const File& file : other.outputs(original)) add_output(task, {prefix + file.name, file.size});
    }
    for (auto [edge, end] = boost::edges(other.graph()); edge != end; ++edge) {
      boost::add_edge(first + boost::source(*edge, other.graph()),
                      first + boost::target(*edge, other.graph()), other.graph()[*edge], graph_.write());
    }
    for (const WorkflowPart& inner : other.parts_) {
      parts_.push_back({prefix + inner.name, TaskId(first + inner.first), inner.size, start + inner.start});
    }
    parts_.push_back({name, TaskId(first), other.size(), start});
  }

  [[nodiscard]] std::size_t checked(TaskId task) const {
    if (task >= size())
      detail::fail("there is no task ", task.index(), " in a workflow of ", size(), " tasks");
    return task;
  }

  struct Files {
    detail::Array<File> inputs{};
    detail::Array<File> outputs{};
  };

  /// A graph that moves in constant time, which `adjacency_list` does not.
  class MovableGraph {
   public:
    MovableGraph() = default;
    MovableGraph(const MovableGraph& other) : graph_(detail::Owner(new Graph(other.read()))) {}
    MovableGraph(MovableGraph&&) = default;
    MovableGraph& operator=(MovableGraph other) {
      graph_ = std::move(other.graph_);
      return *this;
    }
    ~MovableGraph() = default;

    [[nodiscard]] const Graph& read() const {
      static const Graph empty;
      return graph_ ? *graph_ : empty;
    }
    Graph& write() { return *(graph_ ? graph_ : graph_ = detail::Owner(new Graph())); }

   private:
    detail::Owner<Graph> graph_;
  };

  [[nodiscard, gnu::cold]] std::string about(TaskId task) const {
    return detail::cat(detail::located(source_), "task '", name(task), "'");
  }

  [[nodiscard]] std::span<const File> files(TaskId task, detail::Array<File> Files::*list) const {
    return checked(task) < files_.size() ? files_[task].*list : std::span<const File>();
  }

  void add_file(TaskId task, File file, detail::Array<File> Files::*list) {
    if (!detail::is_amount(file.size.count())) {
      detail::require_amount(file.size.count(), about(task), "the size of '" + file.name + "'");
    }
    if (checked(task) >= files_.size()) files_.resize(task + 1);
    (files_[task].*list).push_back(std::move(file));
  }

  /// Searches from the end with fewer edges, so that wide forks and joins are built in linear time.
  [[nodiscard]] std::optional<Graph::edge_descriptor> find_edge(TaskId parent, TaskId child) const {
    if (boost::out_degree(checked(parent), graph()) <= boost::in_degree(checked(child), graph())) {
      for (auto [edge, end] = boost::out_edges(parent, graph()); edge != end; ++edge) {
        if (boost::target(*edge, graph()) == child) return *edge;
      }
    } else {
      for (auto [edge, end] = boost::in_edges(child, graph()); edge != end; ++edge) {
        if (boost::source(*edge, graph()) == parent) return *edge;
      }
    }
    return std::nullopt;
  }

  template <class Iterator>
  static std::vector<TaskId> sorted_ids(std::pair<Iterator, Iterator> vertices) {
    std::vector<TaskId> tasks;
    for (; vertices.first != vertices.second; ++vertices.first) tasks.emplace_back(*vertices.first);
    detail::sort_by_key(tasks, [](TaskId task) { return task.index(); });
    return tasks;
  }

  MovableGraph graph_;
  std::vector<std::string> names_;
  detail::Array<Files> files_;  ///< By task, up to the last that has any.
  detail::NameIndex by_name_;
  std::vector<WorkflowPart> parts_;
  std::string source_;
};

}  // namespace virga
