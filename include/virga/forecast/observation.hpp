// What is known of a running workflow: its finished tasks, lined up with the plan.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include <virga/forecast/enactment_plan.hpp>
#include <virga/forecast/error_functions.hpp>

namespace virga::detail {

inline void validate(const forecast::FinishedTask& finished, const WorkflowOnCloud& scene) {
  if (finished.task >= scene.tasks().size())
    fail("forecast: there is no task ", finished.task.index(), " in a workflow of ", scene.tasks().size());
  if (scene.is_join(finished.task))
    fail("forecast: '", scene.name(finished.task), "' is a join, which does not run");
  if (is_amount(finished.runtime.count()) && is_amount(finished.end.value_or(Seconds()).count())) return;
  const std::string owner = cat("forecast: task '", scene.name(finished.task), "'");
  require_amount(finished.runtime.count(), owner, "runtime");
  require_amount(finished.end.value_or(Seconds()).count(), owner, "end");
}

inline std::vector<Seconds> pick_times(std::span<const Seconds> times,
                                       std::span<const std::size_t> positions) {
  std::vector<Seconds> picked(positions.size());
  for (std::size_t i = 0; i < picked.size(); ++i) picked[i] = times[positions[i]];
  return picked;
}

}  // namespace virga::detail

namespace virga::forecast {

/// How the finished tasks of a run are read.
struct ObservationOptions {
  /// A task that ran this many times as long as planned is taken to be slow for its input, not for the load.
  /// It moves the clock, but is set aside from every comparison. A wait for a VM never counts toward this.
  double input_factor = 10;
  /// The present, from the start of the workflow. The end of the last finished task stands in, if that is
  /// later.
  Seconds now{};
};

/// What is known of a running workflow at one moment: its finished tasks, lined up with the plan. It refers
/// to the plan, which must outlive it.
class Observation {
 public:
  /// The tasks may be in any order. The ancestors of a finished task have finished too: those that are not
  /// listed are taken to have gone as planned, and are left out of comparisons.
  Observation(const EnactmentPlan& plan, std::span<const FinishedTask> finished,
              const ObservationOptions& options = {})
      : plan_(&plan), ends_(plan.scene().tasks().size()), elapsed_(plan.size()), now_(options.now) {
    if (!(options.input_factor > 1))
      detail::fail("forecast: input_factor is ", options.input_factor, "; it must be above 1");
    detail::require_amount(options.now.count(), "forecast", "now");
    const WorkflowOnCloud& scene = plan.scene();
    std::vector<const FinishedTask*> reports(ends_.size());
    std::vector<bool> is_done(ends_.size());
    for (const FinishedTask& task : finished) {
      detail::validate(task, scene);
      if (is_done[task.task]) detail::fail("forecast: task '", scene.name(task.task), "' has finished twice");
      reports[task.task] = &task;
      is_done[task.task] = true;
    }
    for (std::size_t position = ends_.size(); position-- > 0;) {
      const TaskId task = scene.topological_order()[position];
      if (!is_done[task]) continue;
      for (const TaskId parent : scene.parents(task)) is_done[parent] = true;
    }
    for (const TaskId task : scene.tasks()) {
      if (scene.is_join(task)) reports[task] = least_known(scene.parents(task), reports);
    }
    for (std::size_t position = 0; position < plan.size(); ++position) {
      const TaskId task = plan.order()[position];
      if (is_done[task]) {
        add_finished(position, reports, options.input_factor);
      } else {
        unfinished_.push_back(position);
      }
    }
    for (const std::size_t position : unfinished_) {
      const TaskId task = plan.order()[position];
      const auto has_end = [&](TaskId parent) { return reports[parent] != nullptr && reports[parent]->end; };
      if (std::ranges::all_of(scene.parents(task), has_end))
        elapsed_[position] = std::max(Seconds(), now_ - detail::ready_time(scene, task, ends_));
    }
  }

  /// What the run is held against.
  [[nodiscard]] const EnactmentPlan& plan() const { return *plan_; }
  /// The present, from the start of the workflow.
  [[nodiscard]] Seconds now() const { return now_; }
  /// How many tasks have ended, whether they were listed or not.
  [[nodiscard]] std::size_t finished_count() const { return plan_->size() - unfinished_.size(); }
  /// The rising positions in the plan's order of the finished tasks that were listed and not set aside.
  [[nodiscard]] std::span<const std::size_t> compared() const { return compared_; }
  /// The rising positions in the plan's order of the tasks that have not ended.
  [[nodiscard]] std::span<const std::size_t> unfinished() const { return unfinished_; }
  /// The paper's observed times, r_ob, of the tasks that are compared.
  [[nodiscard]] std::span<const Seconds> times() const { return times_; }
  /// The tasks that ran so long that their input is blamed, and not the load.
  [[nodiscard]] std::span<const TaskId> set_aside() const { return set_aside_; }
  /// How long an unfinished task has been waiting or running. It is 0 unless all its parents' ends are known.
  [[nodiscard]] Seconds elapsed(std::size_t position) const { return elapsed_[position]; }

  /// E: how far the run has strayed from the plan.
  [[nodiscard]] double error(const ErrorFunction& function) const {
    return past_error(function, detail::pick_times(plan_->times(), compared_), times_, times_.size());
  }

  /// The sum of the compared tasks' times over that in the plan; 1 if there is nothing to go by.
  [[nodiscard]] double slowdown() const {
    Seconds observed{};
    Seconds planned{};
    for (std::size_t i = 0; i < times_.size(); ++i) {
      observed += times_[i];
      planned += plan_->times()[compared_[i]];
    }
    return planned > Seconds() ? observed / planned : 1;
  }

  /// The sum of the unfinished tasks' planned times.
  [[nodiscard]] Seconds work_left() const {
    Seconds work{};
    for (const std::size_t position : unfinished_) work += plan_->times()[position];
    return work;
  }

  /// From now to the end of the workflow, if its unfinished tasks take their entries in `all_times`.
  /// One that should have ended by now ends now.
  [[nodiscard]] Seconds remaining(std::span<const Seconds> all_times) const {
    std::vector<Seconds> ends = ends_;
    Seconds last = now_;
    for (const std::size_t position : unfinished_) {
      const TaskId task = plan_->order()[position];
      ends[task] = std::max(now_, detail::ready_time(plan_->scene(), task, ends) + all_times[position]);
      last = std::max(last, ends[task]);
    }
    return last - now_;
  }

 private:
  /// A join is known as well as the least known of its parents, whose report stands for its own.
  static const FinishedTask* least_known(std::span<const TaskId> parents,
                                         std::span<const FinishedTask* const> reports) {
    const FinishedTask* least = nullptr;
    for (const TaskId parent : parents) {
      if (reports[parent] == nullptr) return nullptr;
      if (least == nullptr || least->end) least = reports[parent];
    }
    return least;
  }

  void add_finished(std::size_t position, std::span<const FinishedTask* const> reports, double input_factor) {
    const TaskId task = plan_->order()[position];
    const Seconds ready = detail::ready_time(plan_->scene(), task, ends_);
    const FinishedTask* const report = reports[task];
    if (report == nullptr) {
      ends_[task] = ready + plan_->times()[position];
      return;
    }
    const Seconds planned_runtime = plan_->runtimes()[position];
    Seconds wait = plan_->times()[position] - planned_runtime;
    ends_[task] = report->end.value_or(ready + wait + report->runtime);
    now_ = std::max(now_, ends_[task]);
    const auto is_reported = [&](TaskId parent) { return reports[parent] != nullptr; };
    if (std::ranges::all_of(plan_->scene().parents(task), is_reported))
      wait = ends_[task] - ready - report->runtime;
    if (report->runtime > Seconds() && report->runtime >= input_factor * planned_runtime)
      return set_aside_.push_back(task);
    compared_.push_back(position);
    times_.push_back(std::max(Seconds(), wait) + report->runtime);
  }

  const EnactmentPlan* plan_;
  std::vector<Seconds> ends_;     ///< By task, of those that have finished.
  std::vector<Seconds> elapsed_;  ///< By position.
  Seconds now_;
  std::vector<std::size_t> compared_;
  std::vector<Seconds> times_;
  std::vector<std::size_t> unfinished_;
  std::vector<TaskId> set_aside_;
};

}  // namespace virga::forecast
