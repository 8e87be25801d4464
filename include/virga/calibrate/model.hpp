// What calibration learns: task times, noise and the engine's overheads.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <virga/calibrate/fitted_noise.hpp>
#include <virga/calibrate/identity.hpp>
#include <virga/cloud/overheads.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// Means over the runs that recorded them.
struct TaskTimes {
  std::string name{};
  std::string type{};
  std::optional<Seconds> compute{};  ///< On a VM of speed 1.
  std::optional<Seconds> transfer{};
};

/// What one experiment gave.
struct CalibratedWorkflow {
  std::string experiment{};
  std::string fleet{};
  WorkflowIdentity identity{};
  std::size_t runs = 0;
  noise::Noisiness noisiness{};
  noise::Uniform uniform{};  ///< Bertot's P, for computations and for transfers.
  std::vector<TaskTimes> tasks{};
  /// Edges that are inferred differ with the runs at hand, so it is known by its tasks' names alone.
  bool is_traced = false;
};

/// The noise and the overheads hold for any workflow and cloud. `apply_model` puts a model to use.
struct Model {
  Overheads overheads{};
  FittedNoise noise{};
  std::vector<CalibratedWorkflow> workflows{};
  std::optional<Vm>
      machine{};  ///< What "recorded" stands for, if it was fitted to a workflow engine's traces.
};

}  // namespace virga
