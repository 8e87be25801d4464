// A directed acyclic graph of tasks of any type.
#pragma once

#include <cstddef>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/dag.hpp>
#include <virga/workflow/task.hpp>

namespace virga {

/// Tasks keep the order in which they were added, and that order breaks every tie.
/// Edges, files and names are in the base class.
template <TaskLike T = Task>
class Workflow : public Dag {
 public:
  using task_type = T;

  TaskId add(T task) {
    const TaskId id = add_task(describe_task(task));
    tasks_.push_back(std::move(task));
    return id;
  }

  /// A task may be changed in place, but it keeps the name that it was added under.
  [[nodiscard]] T& operator[](TaskId task) { return tasks_[checked(task)]; }
  [[nodiscard]] const T& operator[](TaskId task) const { return tasks_[checked(task)]; }
  [[nodiscard]] const std::vector<T>& tasks() const& { return tasks_; }
  /// Leaves the workflow empty.
  [[nodiscard]] std::vector<T> tasks() && {
    Workflow spent = std::move(*this);
    return std::move(spent.tasks_);
  }

  /// Adds all of `other`, to begin at `start`. Its tasks and files are named `name/...`, and a result
  /// has a makespan for it.
  void merge(Workflow other, const std::string& name, Seconds start = {}) {
    add_part(other, name, start);
    for (T& task : other.tasks_) tasks_.push_back(std::move(task));
  }

 private:
  std::vector<T> tasks_;
};

/// A workflow from any Boost graph that has a vertex index. `task_of(vertex)` makes each task, and
/// `data_of(edge)` gives each edge's `Bytes`.
template <class AnyGraph, class TaskOf, class DataOf>
auto from_graph(const AnyGraph& graph, TaskOf task_of, DataOf data_of) {
  using Vertex = typename boost::graph_traits<AnyGraph>::vertex_descriptor;
  Workflow<std::remove_cvref_t<std::invoke_result_t<TaskOf&, Vertex>>> flow;
  const auto index = get(boost::vertex_index, graph);
  std::vector<TaskId> ids;
  const auto id_of = [&](Vertex vertex) -> TaskId& {
    const auto position = static_cast<std::size_t>(get(index, vertex));
    if (position >= ids.size()) ids.resize(position + 1);
    return ids[position];
  };
  for (auto [vertex, end] = vertices(graph); vertex != end; ++vertex)
    id_of(*vertex) = flow.add(task_of(*vertex));
  for (auto [edge, end] = edges(graph); edge != end; ++edge) {
    flow.connect(id_of(source(*edge, graph)), id_of(target(*edge, graph)), data_of(*edge));
  }
  return flow;
}

/// The same, with control edges.
template <class AnyGraph, class TaskOf>
auto from_graph(const AnyGraph& graph, TaskOf task_of) {
  return from_graph(graph, std::move(task_of), [](const auto&) { return Bytes(); });
}

}  // namespace virga
