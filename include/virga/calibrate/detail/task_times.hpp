// Finds a workflow's task times in a model.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <virga/calibrate/model.hpp>
#include <virga/workflow/detail/flatten.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::detail {

class WeightedMean {
 public:
  void add(std::optional<Seconds> time, std::size_t weight) {
    if (!time) return;
    sum_ += *time * static_cast<double>(weight);
    weight_ += static_cast<double>(weight);
  }
  [[nodiscard]] std::optional<Seconds> value() const {
    return weight_ > 0 ? std::optional(sum_ / weight_) : std::nullopt;
  }

 private:
  Seconds sum_{};
  double weight_ = 0;
};

struct PooledTimes {
  WeightedMean compute;
  WeightedMean transfer;
};

/// Whether so many of a workflow's tasks may be missing from another run, which is still one of that
/// workflow.
inline bool are_few(std::size_t differing, std::size_t tasks) {
  return differing <= std::max(tasks / 10, std::min<std::size_t>(3, tasks / 4));
}

inline bool has_the_tasks_of(const Workflow<>& flow, const CalibratedWorkflow& known) {
  const auto count = [](const auto& all, auto is_counted) {
    return static_cast<std::size_t>(std::ranges::count_if(all, is_counted));
  };
  const std::size_t tasks =
      std::max(count(flow.tasks(), [](const Task& task) { return !task.is_join; }), known.tasks.size());
  return are_few(
      tasks - count(known.tasks, [&](const TaskTimes& times) { return flow.find(times.name).has_value(); }),
      tasks);
}

/// `identity` is the workflow's.
inline bool ran(const CalibratedWorkflow& known, const Workflow<>& flow, const WorkflowIdentity& identity) {
  return known.is_traced ? has_the_tasks_of(flow, known) : known.identity.matches(identity);
}

/// The experiments on this workflow; of those, the ones on this fleet, and the one of this name, if any.
inline std::vector<const CalibratedWorkflow*> nearest_workflows(const Model& model, const Workflow<>& flow,
                                                                const Cloud<>& cloud,
                                                                std::string_view experiment) {
  const WorkflowIdentity identity = identity_of(flow);
  const std::string fleet = fleet_label(cloud);
  std::vector<const CalibratedWorkflow*> nearest;
  int best = 0;
  for (const CalibratedWorkflow& known : model.workflows) {
    if (!ran(known, flow, identity)) continue;
    const int likeness = known.fleet != fleet ? 0 : known.experiment == experiment ? 2 : 1;
    if (likeness > best) nearest.clear();
    best = std::max(best, likeness);
    if (likeness == best) nearest.push_back(&known);
  }
  return nearest;
}

/// Means of few runs lie further apart than the true ones, which makes the slowest of many like tasks too
/// slow. James and Stein's estimator draws the means of each type together, by as much as a relative error of
/// this `variance` explains. Gives the share of that variance which is left in the times.
inline double shrink_by_type(Workflow<>& flow, double variance) {
  std::map<std::string_view, std::vector<Seconds*>> by_type;
  for (const TaskId id : flow.ids()) {
    if (Task& task = flow[id]; task.runtime) by_type[task.type].push_back(&*task.runtime);
  }
  double all_squares = 0;
  double kept_squares = 0;
  for (const auto& [type, times] : by_type) {
    const auto count = static_cast<double>(times.size());
    Seconds mean{};
    for (const Seconds* time : times) mean += *time / count;
    double squares = 0;
    double spread = 0;
    for (const Seconds* time : times) {
      squares += time->count() * time->count();
      spread += (*time - mean).count() * (*time - mean).count();
    }
    const double explained = std::max(0.0, count - 3) * variance * squares / count;
    const double kept = explained == 0 ? 1 : explained < spread ? 1 - explained / spread : 0;
    for (Seconds* time : times) *time += (1 - kept) * (mean - *time);
    all_squares += squares;
    kept_squares += (kept + (1 - kept) / count) * squares;
  }
  return all_squares > 0 ? kept_squares / all_squares : 1;
}

/// The relative variance of a task's mean over this many runs.
inline double variance_of_mean(const FittedNoise& noise, std::size_t runs) {
  return (noise.task.sd * noise.task.sd + noise.tail.variance() + noise.vm.sd * noise.vm.sd) /
         static_cast<double>(runs);
}

/// Gives each task its mean over the sources, and says how many runs those hold.
inline std::size_t take_task_times(Workflow<>& flow, const std::vector<const CalibratedWorkflow*>& sources,
                                   const FittedNoise& noise) {
  std::vector<PooledTimes> pooled(flow.size());
  std::size_t runs = 0;
  for (const CalibratedWorkflow* source : sources) {
    runs += source->runs;
    for (const TaskTimes& times : source->tasks) {
      const std::optional<TaskId> id = flow.find(times.name);
      if (!id && source->is_traced) continue;
      if (!id)
        fail("the model is damaged: it has times for a task '", times.name, "', which the graph of '",
             source->experiment, "' lacks");
      PooledTimes& task = pooled[*id];
      task.compute.add(times.compute, source->runs);
      task.transfer.add(times.transfer, source->runs);
    }
  }
  for (const TaskId task : flow.ids()) {
    if (const auto compute = pooled[task].compute.value()) flow[task].runtime = compute;
    if (const auto transfer = pooled[task].transfer.value()) flow[task].transfer = transfer;
  }
  shrink_by_type(flow, variance_of_mean(noise, runs));
  return runs;
}

inline Seconds time_for(const TypeTimes& type, Bytes input) {
  const bool follows = type.exponent > 0 && input > Bytes() && type.typical_input > Bytes();
  return follows ? type.time * std::pow(input / type.typical_input, type.exponent) : type.time;
}

/// The relative error that the tasks of a type share on a new input. Another input differs by more than its
/// size, and the relation to size is less sure beyond the sizes that it was seen on.
inline double error_for(const TypeTimes& type, Bytes input) {
  constexpr double of_any_input = 0.1;
  constexpr double beyond_sizes = 0.3;
  const double beyond = std::max({0.0, log_ratio(input.count(), type.most_input.count()),
                                  log_ratio(type.least_input.count(), input.count())});
  return std::hypot(of_any_input, type.between, beyond_sizes * beyond);
}

/// Gives each task without a time that of its type, and says how many those were. `doubt` gets the errors
/// of those times, weighted by their share of all.
inline std::size_t take_type_times(Workflow<>& flow, const Model& model, Extrapolation& doubt) {
  const auto lacks_time = [](const Task& task) { return !task.runtime && !task.estimate && !task.is_join; };
  if (std::ranges::none_of(flow.tasks(), lacks_time)) return 0;
  std::map<std::string_view, PooledTimes> by_type;
  for (const CalibratedWorkflow& known : model.workflows) {
    for (const TaskTimes& times : known.tasks) {
      if (times.type.empty()) continue;
      by_type[times.type].compute.add(times.compute, known.runs);
      by_type[times.type].transfer.add(times.transfer, known.runs);
    }
  }
  const std::vector<double> inputs = model.types.empty() ? std::vector<double>() : flatten(flow).input_bytes;
  std::size_t filled = 0;
  Seconds shared_error{};
  Seconds own_error{};
  for (const TaskId id : flow.ids()) {
    Task& task = flow[id];
    if (!lacks_time(task)) continue;
    const PooledTimes& times = by_type[task.type];
    const std::optional<Seconds> mean = times.compute.value();
    if (!mean) {
      fail(located(flow.source()), "task '", flow.name(id), "' has no runtime, and the model has none for ",
           task.type.empty() ? "a task without a type" : cat("its type '", task.type, "'"));
    }
    Seconds time = *mean;
    if (const auto type = model.types.find(task.type); type != model.types.end()) {
      if (type->second.exponent > 0) time = time_for(type->second, Bytes(inputs[id]));
      shared_error += time * error_for(type->second, Bytes(inputs[id]));
      own_error += time * type->second.within;
    }
    task.runtime = time;
    if (!task.transfer) task.transfer = times.transfer.value();
    ++filled;
  }
  Seconds all{};
  for (const Task& task : flow.tasks()) all += task.runtime.value_or(Seconds());
  if (all > Seconds() && !doubt.recorded.empty()) {
    doubt.of_types = shared_error / all;
    doubt.within_types = std::min(widest_doubt, own_error / all);
  }
  return filled;
}

/// Turns the part of each task's time that goes to shared storage into bytes.
inline void split_off_shared_io(Workflow<>& flow, const Model& model) {
  if (!model.contention.shares_io()) return;
  for (const TaskId id : flow.ids()) {
    Task& task = flow[id];
    const auto type = model.types.find(task.type);
    const Seconds alone = task.runtime.value_or(Seconds());
    const Seconds shared = type == model.types.end() ? Seconds() : alone * type->second.shared;
    task.io_bytes = model.contention.io_bandwidth * shared;
    if (shared == Seconds()) continue;
    task.estimate = task.estimate.value_or(alone);
    task.runtime = alone - shared;
  }
}

/// `apply_model` takes part of the error out of the task means, so intervals need widen only for the rest.
inline void widen_for_task_means(Model& model) {
  FittedNoise& noise = model.noise;
  if (noise.task.sd == 0) return;
  double left = 0;
  double weights = 0;
  for (const CalibratedWorkflow& known : model.workflows) {
    Workflow<> flow;
    for (const TaskTimes& task : known.tasks) flow.add({.type = task.type, .runtime = task.compute});
    const double variance = variance_of_mean(noise, known.runs);
    // What tasks that stay together share of the VMs' error is in that layer's widening.
    const double shared = noise.vm.sd * noise.vm.sd * (noise.vm.widening - 1);
    left +=
        static_cast<double>(known.runs) * std::max(0.0, shrink_by_type(flow, variance) * variance - shared);
    weights += static_cast<double>(known.runs);
  }
  noise.task.widening = 1 + left / weights / (noise.task.sd * noise.task.sd);
}

}  // namespace virga::detail
