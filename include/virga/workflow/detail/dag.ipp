// Names, edges and files, and the Boost graph that is made of them on demand.
#pragma once

#include <algorithm>
#include <cstdint>

#include <virga/workflow/dag.hpp>

namespace virga {

namespace detail {

template <class List>
std::vector<TaskId> sorted_ends(const List& edges, TaskId EdgeLists::Link::*end) {
  std::vector<TaskId> tasks;
  tasks.reserve(edges.size);
  for (const EdgeLists::Link& edge : edges) tasks.push_back(edge.*end);
  std::sort(tasks.begin(), tasks.end());
  return tasks;
}

/// Searches from the end with fewer edges, so that wide forks and joins take linear time.
inline Edge& edge_between(Graph& graph, std::size_t parent, std::size_t child) {
  if (boost::out_degree(parent, graph) <= boost::in_degree(child, graph))
    return graph[boost::edge(parent, child, graph).first];
  auto edge = boost::in_edges(child, graph).first;
  while (boost::source(*edge, graph) != parent) ++edge;
  return graph[*edge];
}

VIRGA_DECL GraphOnDemand::GraphOnDemand() = default;
VIRGA_DECL GraphOnDemand::GraphOnDemand(const GraphOnDemand&) {}
VIRGA_DECL GraphOnDemand::GraphOnDemand(GraphOnDemand&& other) noexcept : graph(std::move(other.graph)) {}
VIRGA_DECL GraphOnDemand::~GraphOnDemand() = default;

VIRGA_DECL GraphOnDemand& GraphOnDemand::operator=(GraphOnDemand other) noexcept {
  graph = std::move(other.graph);
  return *this;
}

}  // namespace detail

VIRGA_DECL const Graph& Dag::graph() const {
  const std::scoped_lock lock(boost_.building);
  if (!boost_.graph) {
    auto graph = std::make_unique<Graph>(size());
    for (const auto& edge : edges_.all())
      boost::add_edge(edge.parent, edge.child, Edge{edge.unnamed_bytes}, *graph);
    boost_.graph = std::move(graph);
  }
  return *boost_.graph;
}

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
  const std::uint32_t edge = edges_.find(parent, child);
  if (edge == detail::none) return add_edge(parent, child, data);
  edges_.add_bytes(edge, data);
  if (boost_.graph) detail::edge_between(*boost_.graph, parent, child).unnamed_bytes += data;
}

VIRGA_DECL std::vector<TaskId> Dag::parents(TaskId task) const {
  return detail::sorted_ends(edges_.into(checked(task)), &detail::EdgeLists::Link::parent);
}

VIRGA_DECL std::vector<TaskId> Dag::children(TaskId task) const {
  return detail::sorted_ends(edges_.out_of(checked(task)), &detail::EdgeLists::Link::child);
}

VIRGA_DECL bool Dag::connected(TaskId parent, TaskId child) const {
  return edges_.find(checked(parent), checked(child)) != detail::none;
}

VIRGA_DECL Bytes Dag::data(TaskId parent, TaskId child) const {
  const std::uint32_t edge = edges_.find(checked(parent), checked(child));
  if (edge == detail::none) detail::fail(about(child), " is no child of '", name(parent), "'");
  Bytes total = edges_.all()[edge].unnamed_bytes;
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
  edges_.add_task();
  if (boost_.graph) boost::add_vertex(*boost_.graph);
  return task;
}

VIRGA_DECL void Dag::add_edge(TaskId parent, TaskId child, Bytes data) {
  edges_.add(parent, child, data);
  if (boost_.graph) boost::add_edge(parent, child, Edge{data}, *boost_.graph);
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
  for (const auto& edge : other.edges_.all())
    add_edge(TaskId(first + edge.parent), TaskId(first + edge.child), edge.unnamed_bytes);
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
