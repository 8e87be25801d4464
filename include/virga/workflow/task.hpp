// What virga knows about a task, and how it learns that from a user's own type.
#pragma once

#include <concepts>
#include <optional>
#include <string>

#include <virga/core/detail/hooks.hpp>
#include <virga/core/error.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/detail/members.hpp>

namespace virga {

/// One step of a workflow, which runs on one VM. Times and sizes must be finite and not negative.
struct Task {
  std::string name{};  ///< Unique in its workflow. A task without one is called `#` and its index.
  std::string type{};  ///< The program it runs; tasks of one type behave alike.
  std::optional<Seconds> runtime{};   ///< CPU time on a VM of speed 1. If missing, `estimate` stands in.
  std::optional<Seconds> estimate{};  ///< What schedulers are told. If missing, `runtime` stands in.
  /// A measured time for its inputs, used in place of bytes over bandwidth.
  std::optional<Seconds> transfer{};
  int cores = 1;           ///< Slots that it takes on one VM.
  Bytes memory{};          ///< What it takes of its VM's while it runs.
  Bytes input_bytes{};     ///< All that it reads. What its files and edges leave over comes from storage.
  Bytes output_bytes{};    ///< All that it writes. If 0, the sum of its files and outgoing edges.
  Bytes io_bytes{};        ///< Disk traffic, at the VM's `io_bandwidth` and through any shared storage.
  Bytes external_bytes{};  ///< Internet traffic while it computes, at the VM's `external_bandwidth`.
  Seconds release{};       ///< It is not ready before this time.
  /// A join only waits for its parents, so that m tasks can wait for n others through n + m edges. It takes
  /// no slot, time or data, no policy hears of it, and it is not counted as a task. Its parents cannot be
  /// joins.
  bool is_join = false;

  /// Every field must agree exactly.
  bool operator==(const Task&) const = default;
};

/// Specialise this with `static virga::Task describe(const T&)` for a type whose members have other names.
/// It may also have `static bool runs_on(const T&, const V& vm)`, in place of such a member of the type.
template <class T>
struct TaskTraits {};

namespace detail {
template <class T>
concept HasTaskTraits = requires(const T& task) {
  { TaskTraits<T>::describe(task) } -> std::convertible_to<Task>;
};
VIRGA_DETAIL_HAS_MEMBER(NamesDescribe, describe);
}  // namespace detail

/// A type with a `runtime` duration, or with `TaskTraits`. Other members named as in `Task` are used too.
/// With a member `bool runs_on(const V& vm) const`, a task runs only on the VMs for which that is true.
template <class T>
concept TaskLike = std::copy_constructible<T> && (detail::HasTaskTraits<T> || requires(const T& task) {
                     { task.runtime } -> std::convertible_to<std::optional<Seconds>>;
                   });

/// What templates take, so that a type which is not `TaskLike` gets one sentence that says why.
template <class T>
concept TaskCandidate = TaskLike<T> || (std::is_class_v<T> && std::copy_constructible<T>);

namespace detail {

/// `description`, with each member that the user's task has in its place.
template <class T>
Task with_members_of(const T& task, Task description) {
  constexpr bool has_runtime = requires { task.runtime; };
  constexpr bool has_describe = NamesDescribe<TaskTraits<T>>;
  static_assert(!has_describe,
                "virga cannot call 'describe' of your virga::TaskTraits, so declare it as static virga::Task "
                "describe(const T&).");
  static_assert(has_runtime || has_describe,
                "virga needs a data member 'runtime' in your task type, so add one of type virga::Seconds, "
                "or specialise virga::TaskTraits with: static virga::Task describe(const T&).");
  VIRGA_DETAIL_TAKE_MEMBER(description, task, name, "a std::string", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, type, "a std::string", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, runtime, "a duration such as virga::Seconds", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, estimate, "a duration such as virga::Seconds", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, transfer, "a duration such as virga::Seconds", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, cores, "an int", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, memory, "virga::Bytes", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, input_bytes, "virga::Bytes", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, output_bytes, "virga::Bytes", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, io_bytes, "virga::Bytes", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, external_bytes, "virga::Bytes", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, release, "a duration such as virga::Seconds", "TaskTraits")
  VIRGA_DETAIL_TAKE_MEMBER(description, task, is_join, "a bool", "TaskTraits")
  return description;
}

}  // namespace detail

/// A user's task as virga sees it: a `Task`, or a reference to `task` if it is one.
template <TaskCandidate T>
decltype(auto) describe_task(const T& task) {
  if constexpr (std::same_as<T, Task>) {
    return task;
  } else if constexpr (detail::HasTaskTraits<T>) {
    return Task(TaskTraits<T>::describe(task));
  } else {
    return detail::with_members_of(task, {});
  }
}

namespace detail {

[[gnu::noinline]] inline void validate(const Task& task, std::string_view source, std::string_view name) {
  struct Field {
    double value;
    const char* name;
  };
  const Field fields[] = {{task.runtime.value_or(Seconds(0)).count(), "runtime"},
                          {task.estimate.value_or(Seconds(0)).count(), "estimate"},
                          {task.transfer.value_or(Seconds(0)).count(), "transfer"},
                          {task.memory.count(), "memory"},
                          {task.input_bytes.count(), "input_bytes"},
                          {task.output_bytes.count(), "output_bytes"},
                          {task.io_bytes.count(), "io_bytes"},
                          {task.external_bytes.count(), "external_bytes"},
                          {task.release.count(), "release"}};
  for (const Field& field : fields) {
    if (!is_amount(field.value))
      require_amount(field.value, cat(located(source), "task '", name, "'"), field.name);
  }
  if (task.cores < 1)
    fail(located(source), "task '", name, "': cores is ", task.cores, "; it must be at least 1");
}

}  // namespace detail
}  // namespace virga
