// What calibration learns: task times, noise, contention, and the engine's overheads and caps.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <virga/calibrate/fitted_noise.hpp>
#include <virga/calibrate/identity.hpp>
#include <virga/cloud/caps.hpp>
#include <virga/cloud/contention.hpp>
#include <virga/cloud/overheads.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// One task's mean times, over the runs that recorded them.
struct TaskTimes {
  std::string name{};                 ///< By which the task is found in a workflow.
  std::string type{};                 ///< Tasks of this type that the model does not know borrow these times.
  std::optional<Seconds> compute{};   ///< How long it computes, alone on one VM of speed 1.
  std::optional<Seconds> transfer{};  ///< How long it waits for its inputs.
};

/// What a model keeps of one experiment.
struct CalibratedWorkflow {
  std::string experiment{};        ///< Its `Experiment::name`.
  std::string fleet{};             ///< A label of its cloud, such as "8xt2.medium".
  WorkflowIdentity identity{};     ///< By which `apply_model` recognises the workflow.
  std::size_t runs = 0;            ///< How many runs the times rest on.
  noise::Noisiness noisiness{};    ///< Mathá's figures for these runs, whichever family the model has.
  noise::Uniform uniform{};        ///< Bertot's P, for computations and for transfers.
  std::vector<TaskTimes> tasks{};  ///< The mean times of each.
  /// Whether it came from an engine's trace. Inferred edges differ with the runs at hand, so such a workflow
  /// is recognised by its tasks' names alone.
  bool is_traced = false;
  /// The size of the fleet. This and the members below are 0 or empty in a model of format version 1.
  std::size_t vms = 0;
  double cores = 0;                  ///< Of the whole fleet.
  std::vector<Seconds> makespans{};  ///< Of the recorded runs that have one.
  /// A hash of each run, by which `validate` knows those that the fit has seen.
  std::vector<std::string> run_digests{};
};

/// What the tasks of one type have in common. A task that reads `input` bytes takes `time` × (`input` /
/// `typical_input`) ^ `exponent`.
struct TypeTimes {
  Seconds time{};         ///< Of a task that reads `typical_input`.
  Bytes typical_input{};  ///< The size that the power law is centred on.
  double exponent = 0;    ///< 0 if the runs show no relation between size and time.
  Bytes least_input{};    ///< The smallest that was recorded.
  Bytes most_input{};     ///< The largest that was recorded.
  double within = 0;      ///< The relative standard deviation of a task about its experiment's level.
  double between = 0;     ///< The relative standard deviation of the experiments' levels.
  double shared = 0;      ///< The part of a task's time, when it runs alone, that goes to shared storage.
};

/// What calibration learnt from recorded runs. Its noise and overheads hold for any workflow and cloud, and
/// `apply_model` puts it to use.
struct Model {
  Overheads overheads{};                        ///< The delays that the workflow engine adds.
  FittedNoise noise{};                          ///< How times vary from run to run.
  std::vector<CalibratedWorkflow> workflows{};  ///< The task times of each experiment.
  /// What the VM type "recorded" stands for, if the model was fitted to an engine's traces.
  std::optional<Vm> machine{};
  Contention contention{};  ///< How much tasks slow each other.
  // With braces, GCC 12 warns wrongly where a model is built in one expression.
  TaskCaps caps = TaskCaps();  ///< How many tasks the engine keeps in flight.
  /// By type of task, for tasks that were not recorded.
  std::map<std::string, TypeTimes, std::less<>> types{};
};

}  // namespace virga
