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

enum class TimesFrom : std::uint8_t {
  model,     ///< The workflow was calibrated.
  workflow,  ///< It was not, and keeps its own times.
  types,     ///< It was not, and tasks without a time take the mean of their type.
};

constexpr std::string_view name_of(TimesFrom source) {
  return std::array{"model", "workflow", "types"}[static_cast<std::size_t>(source)];
}

/// `apply_model` gives it for your own task and VM types.
template <TaskCandidate T, VmCandidate V>
struct AppliedModelOf {
  Workflow<T> workflow;
  Cloud<V> cloud;
  FittedNoise noise{};
  TimesFrom times = TimesFrom::workflow;
  std::string description{};  ///< Of where the task times came from, as a sentence without its full stop.

  [[nodiscard]] Simulation<T, V> simulation() const { return Simulation<T, V>(workflow, cloud).noise(noise); }
};

using AppliedModel = AppliedModelOf<Task, Vm>;

namespace detail {

/// A workflow that keeps its own times has in them the crowd that it met, which must not be added again.
inline void take_platform(Platform& platform, const Model& model, bool keeps_own_times) {
  platform.overheads = model.overheads;
  if (platform.caps.empty()) platform.caps = model.caps;
  if (platform.contention == Contention() && !keeps_own_times) platform.contention = model.contention;
}

}  // namespace detail

/// The model's overheads replace the cloud's, and its caps and contention apply unless the cloud has its own.
/// If several experiments ran this workflow, the times come from those on the same fleet, and among them from
/// the `experiment` named; failing that, from all.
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

/// The same for your own types, which stay as they are but for the times: see `Workflow::describe_as`.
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
