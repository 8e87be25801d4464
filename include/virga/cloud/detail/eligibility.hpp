// Which VMs each task may run on, from the `runs_on` of the user's task type.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include <virga/cloud/vm.hpp>
#include <virga/workflow/detail/amendment.hpp>
#include <virga/workflow/detail/flat_workflow.hpp>

namespace virga::detail {

template <class T, class V>
concept RunsOnByTraits = requires(const T& task, const V& vm) {
  { TaskTraits<T>::runs_on(task, vm) } -> std::convertible_to<bool>;
};
template <class T, class V>
concept RunsOnByMember = requires(const T& task, const V& vm) {
  { task.runs_on(vm) } -> std::convertible_to<bool>;
};

template <class T, class V>
concept HasRunsOn = DeclaresRunsOn<T> || RunsOnByTraits<T, V> || RunsOnByMember<T, V>;

/// A `runs_on` that takes a `virga::Vm` is shown the description of the user's VM.
template <class T, class V>
bool runs_on(const T& task, const V& vm) {
  if constexpr (RunsOnByTraits<T, V>) {
    return TaskTraits<T>::runs_on(task, vm);
  } else if constexpr (RunsOnByMember<T, V>) {
    return task.runs_on(vm);
  } else if constexpr (!std::same_as<V, Vm> && HasRunsOn<T, Vm>) {
    return detail::runs_on(task, describe_vm(vm));
  } else {
    constexpr bool has_no_runs_on = !DeclaresRunsOn<T>;
    static_assert(has_no_runs_on,
                  "virga cannot call the member 'runs_on' of your task type, so declare it as "
                  "bool runs_on(const V&) const, where V is the VM type of this cloud.");
    return true;
  }
}

/// Tasks that may run on the same kinds of VM are of one class.
struct Eligibility {
  std::size_t kinds = 0;
  std::vector<std::uint32_t> class_of;  ///< By task.
  std::vector<std::uint8_t> allowed;    ///< A row for each class, by kind.

  [[nodiscard]] bool allows(TaskId task, std::size_t kind) const {
    return allowed[class_of[task] * kinds + kind] != 0;
  }
};

/// Null if every task may run anywhere, as it may if there is no `rule`.
VIRGA_DECL std::shared_ptr<const Eligibility> make_eligibility(
    const FlatWorkflow& flow, std::size_t kinds, const std::function<bool(TaskId, std::size_t)>& rule);

}  // namespace virga::detail

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/cloud/detail/eligibility.ipp>
#endif
