// The copies of a setup that a simulation makes.
#pragma once

#include <virga/study/simulation.hpp>

namespace virga {

[[gnu::cold]] VIRGA_DECL BasicSimulation::BasicSimulation(detail::Setup setup) : setup_(std::make_shared<const detail::Setup>(std::move(setup))) {}

[[gnu::cold]] VIRGA_DECL BasicSimulation::BasicSimulation(detail::SceneData scene) : BasicSimulation(detail::Setup{WorkflowOnCloud(std::move(scene))}) {}

[[gnu::cold]] VIRGA_DECL detail::SceneData BasicSimulation::flattened(const Dag& dag, const detail::TaskAt& task_at) {
  return {std::make_shared<const detail::FlatWorkflow>(detail::flatten(dag, task_at)), {}, {}, {}};
}

[[gnu::cold]] VIRGA_DECL BasicSimulation BasicSimulation::changed(const std::function<void(detail::Setup&)>& change) const {
  detail::Setup next = *setup_;
  change(next);
  return BasicSimulation(std::move(next));
}

}  // namespace virga
