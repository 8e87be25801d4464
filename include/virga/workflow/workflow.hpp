// A directed acyclic graph of tasks of any type.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/dag.hpp>
#include <virga/workflow/detail/amendment.hpp>
#include <virga/workflow/task.hpp>

namespace virga {
namespace detail {
template <class T>
class SampleCopier;
}  // namespace detail

/// Tasks of type `T`, and the dependencies between them, which must form no cycle.
/// Tasks keep the order in which they were added, and that order breaks every tie.
template <TaskCandidate T = Task>
class Workflow : public Dag {
 public:
  using task_type = T;  ///< What `add` takes and `operator[]` gives.

  /// Gives the next id. A name that is taken, or a field out of range, is an `InputError`.
  TaskId add(T task) {
    const TaskId id = add_task(describe_task(task));
    tasks_.push_back(std::move(task));
    return id;
  }

  /// A task may be changed in place, but it keeps the name that it was added under.
  [[nodiscard]] T& operator[](TaskId task) { return tasks_[checked(task)]; }
  /// An id out of range is an `InputError`.
  [[nodiscard]] const T& operator[](TaskId task) const { return tasks_[checked(task)]; }
  /// Indexed by `TaskId`.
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
    if (!other.amendments_.empty()) amendments_.resize(tasks_.size());
    for (detail::Amendment& amendment : other.amendments_) amendments_.push_back(std::move(amendment));
    for (T& task : other.tasks_) tasks_.push_back(std::move(task));
  }

  /// The same names, edges and files, with `f(task)` or `f(task, id)` in place of each task. A task keeps
  /// what the new type does not state, such as its sizes, cores and type. A join stays one.
  /// A `Task` states everything.
  template <class F>
  [[nodiscard]] auto transform(F f) const {
    const auto make = [&](TaskId id) {
      if constexpr (std::invocable<F&, const T&>) {
        return std::invoke(f, tasks_[id]);
      } else {
        return std::invoke(f, tasks_[id], id);
      }
    };
    Workflow<decltype(make(TaskId()))> result;
    static_cast<Dag&>(result) = *this;
    result.tasks_.reserve(size());
    for (const TaskId id : ids()) {
      result.tasks_.push_back(make(id));
      // Within one type, it is as if the task were changed in place.
      if (std::same_as<decltype(result), Workflow> && id < amendments_.size()) {
        result.hold(id, amendments_[id].applied_to(describe_task(result.tasks_.back())));
      } else {
        result.hold(id, detail::filled_in_from(description(id), result.tasks_.back()));
      }
    }
    return result;
  }

  /// The task as virga sees it: a `Task`, or a reference to it if it is one.
  [[nodiscard]] decltype(auto) description(TaskId id) const {
    if constexpr (std::same_as<T, Task>) {
      return (*this)[id];
    } else {
      Task own = describe_task((*this)[id]);
      if (id < amendments_.size()) own = amendments_[id].applied_to(std::move(own));
      return own;
    }
  }

  /// Makes virga see the task so. Its times are written to the members that can hold them, and the workflow
  /// keeps the rest.
  void describe_as(TaskId id, const Task& description) {
    detail::put_members((*this)[id], description);
    hold(id, description);
  }

  /// The workflow of those descriptions, without any `runs_on`. For a workflow of `Task`, that is itself.
  [[nodiscard]] decltype(auto) described() const {
    if constexpr (std::same_as<T, Task>) {
      return *this;
    } else {
      return transform([&](const T&, TaskId id) { return description(id); });
    }
  }

  /// So it serves wherever a workflow of `Task` does.
  template <std::same_as<Task> Builtin>
    requires(!std::same_as<T, Task>)
  operator Workflow<Builtin>() const {
    static_assert(
        !detail::DeclaresRunsOn<T>,
        "virga::Workflow<> would lose the member 'runs_on' of your task type, so make an experiment "
        "with virga::experiment_of, or call described() to do without it.");
    return described();
  }

 private:
  template <TaskCandidate Other>
  friend class Workflow;
  friend class detail::Reserver;
  friend class detail::SampleCopier<T>;

  /// Adds it under this description, as `describe_as` takes one, and under that name.
  TaskId add(T task, const Task& description) {
    const TaskId id = add_task(description);
    tasks_.push_back(std::move(task));
    describe_as(id, description);
    return id;
  }

  void hold(TaskId id, const Task& description) {
    detail::validate(description, source(), name(id));
    if constexpr (std::same_as<T, Task>) {
      tasks_[id] = description;
    } else {
      if (id >= amendments_.size()) amendments_.resize(id + 1);
      amendments_[id] = {describe_task(tasks_[id]), description};
    }
  }

  std::vector<T> tasks_;
  std::vector<detail::Amendment> amendments_;  ///< By task, up to the last that has one.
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

/// Makes a workflow of a Boost graph whose edges carry no data.
template <class AnyGraph, class TaskOf>
auto from_graph(const AnyGraph& graph, TaskOf task_of) {
  return from_graph(graph, std::move(task_of), [](const auto&) { return Bytes(); });
}

}  // namespace virga
