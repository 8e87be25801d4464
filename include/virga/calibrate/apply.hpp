// Puts a model to use on a workflow and a cloud.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include <virga/calibrate/detail/task_times.hpp>
#include <virga/calibrate/model.hpp>
#include <virga/study/simulation.hpp>

namespace virga {

/// Where a workflow's task times come from once a model is applied to it.
enum class TimesFrom : std::uint8_t {
  model,     ///< The model was fitted to runs of this workflow, and gives each task's time.
  workflow,  ///< The model does not know the workflow, which keeps its own times.
  types,     ///< The model does not know the workflow, and tasks without a time take that of their type.
};

/// The enumerator's name, as JSON output has it.
constexpr std::string_view name_of(TimesFrom source) {
  return std::array{"model", "workflow", "types"}[static_cast<std::size_t>(source)];
}

/// A workflow, a cloud and a noise that are ready to simulate, as `apply_model` gives them.
template <TaskCandidate T, VmCandidate V>
struct AppliedModelOf {
  Workflow<T> workflow;  ///< With the task times that `times` names.
  Cloud<V> cloud;        ///< With the model's overheads, caps and contention.
  FittedNoise noise{};   ///< The model's, widened where task times were guessed from their types.
  TimesFrom times = TimesFrom::workflow;  ///< Whether the task times are the model's or the workflow's own.
  std::string description{};  ///< Says where the task times came from, in a sentence without its full stop.

  /// Puts the three parts together, under the default scheduler.
  [[nodiscard]] Simulation<T, V> simulation() const { return Simulation<T, V>(workflow, cloud).noise(noise); }
};

/// What `apply_model` gives for virga's own task and VM types.
using AppliedModel = AppliedModelOf<Task, Vm>;

namespace detail {

/// A workflow that keeps its own times has in them the crowd that it met, which must not be added again.
inline void take_platform(Platform& platform, const Model& model, bool keeps_own_times) {
  platform.overheads = model.overheads;
  if (platform.caps.empty()) platform.caps = model.caps;
  if (platform.contention == Contention() && !keeps_own_times) platform.contention = model.contention;
}

}  // namespace detail

/// Gives a workflow the model's task times, and a cloud the model's overheads in place of its own. The
/// model's caps and contention apply unless the cloud has some; a workflow that keeps its own times gets no
/// contention. If several experiments ran this workflow, the times come from those on the same fleet, and
/// among them from the `experiment` named; failing that, from all.
inline AppliedModel apply_model(const Model& model, Workflow<> flow, Cloud<> cloud,
                                std::string_view experiment = {}) {
  const auto sources = detail::nearest_workflows(model, flow, cloud, experiment);
  AppliedModel modelled{std::move(flow), std::move(cloud), model.noise};
  const std::size_t runs =
      sources.empty() ? 0 : detail::take_task_times(modelled.workflow, sources, model.noise);
  const std::size_t filled = detail::take_type_times(modelled.workflow, model, modelled.noise.extrapolation);
  if (!sources.empty()) {
    modelled.times = TimesFrom::model;
    modelled.description = detail::cat("Task times are the model's, from ", runs,
                                       runs == 1 ? " run" : " runs", " of this workflow");
  } else if (filled > 0) {
    const bool by_size =
        std::ranges::any_of(model.types, [](const auto& type) { return type.second.exponent > 0; });
    modelled.times = TimesFrom::types;
    modelled.description =
        detail::cat("This workflow was not calibrated: ", filled, " of its ", modelled.workflow.size(),
                    " tasks have no time of their own, and take the model's mean for their type",
                    by_size ? ", or its time for their input's size" : "");
  } else {
    modelled.description = "This workflow was not calibrated, so it keeps its own task times";
    if (model.contention != Contention()) modelled.description += ", and they do not change with the fleet";
  }
  const bool keeps_own_times = modelled.times == TimesFrom::workflow;
  detail::take_platform(modelled.cloud, model, keeps_own_times);
  if (keeps_own_times) {
    modelled.noise.extrapolation.explanations.clear();
  } else {
    detail::split_off_shared_io(modelled.workflow, model);
  }
  return modelled;
}

/// Applies a model to your own task and VM types. Your objects stay as they are, and the new times are laid
/// over them with `Workflow::describe_as`.
template <TaskCandidate T, VmCandidate V>
  requires(!std::same_as<AppliedModelOf<T, V>, AppliedModel>)
AppliedModelOf<T, V> apply_model(const Model& model, Workflow<T> flow, Cloud<V> cloud,
                                 std::string_view experiment = {}) {
  AppliedModel plain = apply_model(model, flow.described(), cloud.described(), experiment);
  for (const TaskId task : flow.ids()) flow.describe_as(task, plain.workflow[task]);
  static_cast<Platform&>(cloud) = plain.cloud;
  return {std::move(flow), std::move(cloud), std::move(plain.noise), plain.times,
          std::move(plain.description)};
}

}  // namespace virga
