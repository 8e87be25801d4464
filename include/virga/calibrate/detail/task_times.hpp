// Finds a workflow's task times in a model.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <virga/calibrate/model.hpp>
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

/// The experiments on this workflow; of those, the ones on this fleet, and the one of this name, if any.
inline std::vector<const CalibratedWorkflow*> nearest_workflows(const Model& model, const Workflow<>& flow,
                                                                const Cloud<>& cloud,
                                                                std::string_view experiment) {
  const WorkflowIdentity identity = identity_of(flow);
  const std::string fleet = fleet_label(cloud);
  std::vector<const CalibratedWorkflow*> nearest;
  int best = 0;
  for (const CalibratedWorkflow& known : model.workflows) {
    if (known.is_traced ? !has_the_tasks_of(flow, known) : !known.identity.matches(identity)) continue;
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
  return (noise.task.sd * noise.task.sd + noise.vm.sd * noise.vm.sd) / static_cast<double>(runs);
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

/// Gives each task without a time the mean of its type, and says how many those were.
inline std::size_t take_type_times(Workflow<>& flow, const Model& model) {
  std::map<std::string_view, PooledTimes> by_type;
  for (const CalibratedWorkflow& known : model.workflows) {
    for (const TaskTimes& times : known.tasks) {
      if (times.type.empty()) continue;
      by_type[times.type].compute.add(times.compute, known.runs);
      by_type[times.type].transfer.add(times.transfer, known.runs);
    }
  }
  std::size_t filled = 0;
  for (const TaskId id : flow.ids()) {
    Task& task = flow[id];
    if (task.runtime || task.estimate || task.is_join) continue;
    const PooledTimes& times = by_type[task.type];
    task.runtime = times.compute.value();
    if (!task.runtime) {
      fail(located(flow.source()), "task '", flow.name(id), "' has no runtime, and the model has none for ",
           task.type.empty() ? "a task without a type" : cat("its type '", task.type, "'"));
    }
    if (!task.transfer) task.transfer = times.transfer.value();
    ++filled;
  }
  return filled;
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
