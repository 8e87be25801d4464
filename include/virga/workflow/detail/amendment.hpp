// What a workflow knows of a task beyond what the user's object says.
#pragma once

#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>

#include <virga/core/detail/hooks.hpp>
#include <virga/workflow/task.hpp>

namespace virga::detail {

VIRGA_DETAIL_HAS_MEMBER(NamesRunsOn, runs_on);

/// A data member of that name is the user's own business.
template <class T>
concept DeclaresRunsOn =
    NamesRunsOn<TaskTraits<T>> ||
    (NamesRunsOn<T> && !requires { requires std::is_member_object_pointer_v<decltype(&T::runs_on)>; });

inline auto members_of(auto& task) {
  auto& [name, type, runtime, estimate, transfer, cores, memory, input_bytes, output_bytes, io_bytes,
         external_bytes, release, is_join] = task;
  return std::tie(name, type, runtime, estimate, transfer, cores, memory, input_bytes, output_bytes, io_bytes,
                  external_bytes, release, is_join);
}

struct Amendment {
  Task own{};    ///< What the user's object said when this was made.
  Task whole{};  ///< What holds in its place.

  /// A member that the user has changed since is theirs again.
  [[nodiscard]] Task applied_to(Task task) const {
    const auto amend = [&]<std::size_t... i>(std::index_sequence<i...>) {
      const auto choose = [](auto& member, const auto& before, const auto& amended) {
        if (member == before) member = amended;
      };
      (choose(std::get<i>(members_of(task)), std::get<i>(members_of(own)), std::get<i>(members_of(whole))),
       ...);
    };
    amend(std::make_index_sequence<std::tuple_size_v<decltype(members_of(task))>>());
    return task;
  }
};

/// What the user's task states, and the rest from `original`. Traits state what they do not leave at its
/// default.
template <class T>
Task filled_in_from(const Task& original, const T& task) {
  if (original.is_join) return original;
  if constexpr (std::same_as<T, Task>) {
    return task;
  } else if constexpr (HasTaskTraits<T>) {
    return Amendment{{}, original}.applied_to(describe_task(task));
  } else {
    return with_members_of(task, original);
  }
}

template <class Member>
void put_time(Member& member, const std::optional<Seconds>& time) {
  if constexpr (std::is_assignable_v<Member&, std::optional<Seconds>>) {
    member = time;
  } else if constexpr (std::is_assignable_v<Member&, Seconds>) {
    if (time) member = *time;
  }
}

/// Writes the name and what a model sets, into those members of the user's task that can hold them.
template <class T>
void put_members(T& task, const Task& description) {
  if constexpr (!HasTaskTraits<T>) {
    if constexpr (requires {
                    { task.name } -> std::same_as<std::string&>;
                  })
      task.name = description.name;
    if constexpr (requires { task.runtime; }) put_time(task.runtime, description.runtime);
    if constexpr (requires { task.estimate; }) put_time(task.estimate, description.estimate);
    if constexpr (requires { task.transfer; }) put_time(task.transfer, description.transfer);
    if constexpr (requires {
                    { task.io_bytes } -> std::same_as<Bytes&>;
                  })
      task.io_bytes = description.io_bytes;
  }
}

}  // namespace virga::detail
