// Names, edges and files, kept in a Boost graph.
#pragma once

#include <algorithm>
#include <cstdint>

#include <virga/workflow/dag.hpp>

namespace virga {

namespace detail {

/// Searches from the end with fewer edges, so that wide forks and joins are built in linear time.
inline std::optional<Graph::edge_descriptor> find_edge(const Graph& graph, std::size_t parent,
                                                       std::size_t child) {
  if (boost::out_degree(parent, graph) <= boost::in_degree(child, graph)) {
    for (auto [edge, end] = boost::out_edges(parent, graph); edge != end; ++edge) {
      if (boost::target(*edge, graph) == child) return *edge;
    }
  } else {
    for (auto [edge, end] = boost::in_edges(child, graph); edge != end; ++edge) {
      if (boost::source(*edge, graph) == parent) return *edge;
    }
  }
  return std::nullopt;
}

template <class Iterator>
std::vector<TaskId> sorted_ids(std::pair<Iterator, Iterator> vertices) {
  std::vector<TaskId> tasks;
  for (; vertices.first != vertices.second; ++vertices.first) tasks.emplace_back(*vertices.first);
  std::sort(tasks.begin(), tasks.end());
  return tasks;
}

}  // namespace detail

VIRGA_DECL Dag::MovableGraph::MovableGraph() = default;
VIRGA_DECL Dag::MovableGraph::MovableGraph(const MovableGraph& other)
    : graph(other.graph ? std::make_unique<Graph>(*other.graph) : nullptr) {}
VIRGA_DECL Dag::MovableGraph::MovableGraph(MovableGraph&& other) noexcept = default;
VIRGA_DECL Dag::MovableGraph::~MovableGraph() = default;

VIRGA_DECL Dag::MovableGraph& Dag::MovableGraph::operator=(MovableGraph other) noexcept {
  graph = std::move(other.graph);
  return *this;
}

VIRGA_DECL Graph& Dag::MovableGraph::write() {
  if (!graph) graph = std::make_unique<Graph>();
  return *graph;
}

VIRGA_DECL const Graph& Dag::graph() const {
  static const Graph empty;
  return graph_.graph ? *graph_.graph : empty;
}

VIRGA_DECL std::size_t Dag::edge_count() const { return boost::num_edges(graph()); }

VIRGA_DECL std::optional<TaskId> Dag::find(const std::string& name) const {
  const std::uint32_t found = by_name_.find(name);
  return found == detail::none ? std::nullopt : std::optional(TaskId(found));
}

VIRGA_DECL TaskId Dag::id(const std::string& name) const {
  if (const auto task = find(name)) return *task;
  detail::fail(detail::located(source_), detail::unknown_name("task", name, names_));
}

VIRGA_DECL void Dag::connect(TaskId parent, TaskId child, Bytes data) {
  if (checked(parent) == checked(child)) detail::fail(about(child), " is its own parent, which is a cycle");
  if (!detail::is_amount(data.count())) {
    detail::require_amount(data.count(), about(child), "the data from '" + name(parent) + "'");
  }
  Graph& graph = graph_.write();
  if (const auto edge = detail::find_edge(graph, parent, child)) {
    graph[*edge].unnamed_bytes += data;
  } else {
    boost::add_edge(parent, child, Edge{data}, graph);
  }
}

VIRGA_DECL std::vector<TaskId> Dag::parents(TaskId task) const {
  return detail::sorted_ids(boost::inv_adjacent_vertices(checked(task), graph()));
}

VIRGA_DECL std::vector<TaskId> Dag::children(TaskId task) const {
  return detail::sorted_ids(boost::adjacent_vertices(checked(task), graph()));
}

VIRGA_DECL bool Dag::connected(TaskId parent, TaskId child) const {
  return detail::find_edge(graph(), checked(parent), checked(child)).has_value();
}

VIRGA_DECL Bytes Dag::data(TaskId parent, TaskId child) const {
  const auto edge = detail::find_edge(graph(), checked(parent), checked(child));
  if (!edge) detail::fail(about(child), " is no child of '", name(parent), "'");
  Bytes total = graph()[*edge].unnamed_bytes;
  for (const File& input : inputs(child)) {
    const auto same_name = [&](const File& output) { return output.name == input.name; };
    if (std::any_of(outputs(parent).begin(), outputs(parent).end(), same_name)) total += input.size;
  }
  return total;
}

VIRGA_DECL TaskId Dag::add_task(const Task& task) {
  std::string name = task.name.empty() ? "#" + std::to_string(size()) : task.name;
  detail::validate(task, source_, name);
  return add_node(std::move(name));
}

VIRGA_DECL TaskId Dag::add_node(std::string name) {
  const TaskId task(size());
  if (by_name_.add(name) != task) detail::fail(detail::located(source_), "duplicate task name '", name, "'");
  names_.push_back(std::move(name));
  boost::add_vertex(graph_.write());
  return task;
}

VIRGA_DECL void Dag::add_part(const Dag& other, const std::string& name, Seconds start) {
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
    boost::add_edge(first + boost::source(*edge, other.graph()), first + boost::target(*edge, other.graph()),
                    other.graph()[*edge], graph_.write());
  }
  for (const WorkflowPart& inner : other.parts_) {
    parts_.push_back({prefix + inner.name, TaskId(first + inner.first), inner.size, start + inner.start});
  }
  parts_.push_back({name, TaskId(first), other.size(), start});
}

VIRGA_DECL void Dag::add_file(TaskId task, File file, std::vector<File> Files::*list) {
  if (!detail::is_amount(file.size.count())) {
    detail::require_amount(file.size.count(), about(task), "the size of '" + file.name + "'");
  }
  if (checked(task) >= files_.size()) files_.resize(task + 1);
  (files_[task].*list).push_back(std::move(file));
}

[[gnu::cold]] VIRGA_DECL std::string Dag::about(TaskId task) const {
  return detail::cat(detail::located(source_), "task '", name(task), "'");
}

}  // namespace virga
