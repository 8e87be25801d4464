// Puts a model to use on a workflow and a cloud.
#pragma once

#include <array>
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

struct AppliedModel {
  Workflow<> workflow;
  Cloud<> cloud;
  FittedNoise noise{};
  TimesFrom times = TimesFrom::workflow;
  std::string description{};  ///< Of where the task times came from, as a sentence without its full stop.

  [[nodiscard]] Simulation<> simulation() const { return Simulation<>(workflow, cloud).noise(noise); }
};

/// The model's overheads replace the cloud's. If several experiments ran this workflow, the times come from
/// those on the same fleet, and among them from the `experiment` named; failing that, from all.
inline AppliedModel apply_model(const Model& model, Workflow<> flow, Cloud<> cloud,
                                std::string_view experiment = {}) {
  const auto sources = detail::nearest_workflows(model, flow, cloud, experiment);
  AppliedModel modelled{std::move(flow), std::move(cloud), model.noise};
  modelled.cloud.overheads = model.overheads;
  if (!sources.empty()) {
    const std::size_t runs = detail::take_task_times(modelled.workflow, sources, model.noise);
    modelled.times = TimesFrom::model;
    modelled.description = detail::cat("Task times are the model's, from ", runs,
                                       runs == 1 ? " run" : " runs", " of this workflow");
  } else if (const std::size_t filled = detail::take_type_times(modelled.workflow, model); filled > 0) {
    modelled.times = TimesFrom::types;
    modelled.description =
        detail::cat("This workflow was not calibrated: ", filled, " of its ", modelled.workflow.size(),
                    " tasks have no time of their own, and take the model's mean for their type");
  } else {
    modelled.description = "This workflow was not calibrated, so it keeps its own task times";
  }
  return modelled;
}

}  // namespace virga
