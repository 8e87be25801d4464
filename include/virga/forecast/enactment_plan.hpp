// What a workflow does on a cloud that has no other tenants, and how the times of tasks add up to a makespan.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <virga/study/simulation.hpp>

namespace virga::forecast {

/// A task that has ended, as a workflow engine reports it.
struct FinishedTask {
  TaskId task{};      ///< Its id in the workflow.
  Seconds runtime{};  ///< How long it ran on its VM, transfers included.
  /// From the start of the workflow. If missing, it is taken to have waited for its VM as long as planned.
  std::optional<Seconds> end{};
};

}  // namespace virga::forecast

namespace virga::detail {

/// When the last parent of a task has ended and it is released. `ends` is by task. A join's entry
/// is 0 until this fills it in.
inline Seconds ready_time(const WorkflowOnCloud& scene, TaskId task, std::span<Seconds> ends) {
  Seconds ready = scene.release_time(task);
  for (const TaskId parent : scene.parents(task)) {
    if (scene.is_join(parent) && ends[parent] == Seconds()) ends[parent] = ready_time(scene, parent, ends);
    ready = std::max(ready, ends[parent]);
  }
  return ready;
}

/// Notes each task as it ends.
struct FinishRecorder {
  std::vector<forecast::FinishedTask>& finished;

  void on_attempt(const AttemptRecord& record, const BasicView&) const {
    if (record.status == AttemptStatus::finished)
      finished.push_back({record.task, record.end - record.start, record.end});
  }
};

/// The same simulation with another background load.
inline BasicSimulation with_background(const BasicSimulation& simulation, BackgroundLoad load) {
  return BasicSimulation(
      with_fleet(*simulation.setup(), [&](Fleet& fleet) { fleet.platform.background = std::move(load); }));
}

}  // namespace virga::detail

namespace virga::forecast {

/// How the workflow runs without background load and without noise. A task's time is from when it could
/// start, because its parents have ended, to its own end, so it holds the wait for a VM as well as the
/// runtime. Every list of times in `virga::forecast` is in the order of `order()`.
class EnactmentPlan {
 public:
  /// Runs the simulation once on the idle cloud. It is an `InputError` if that run fails.
  explicit EnactmentPlan(const BasicSimulation& simulation) : scene_(simulation.scene()) {
    detail::Setup quiet = *detail::with_background(simulation, {}).setup();
    quiet.noise.clear();
    std::vector<FinishedTask> finished;
    const Outcome outcome = BasicSimulation(std::move(quiet)).run({}, detail::FinishRecorder{finished});
    if (outcome.failed) detail::fail("forecast: the workflow fails even without a background load");
    makespan_ = outcome.makespan;
    position_.resize(scene_.tasks().size());
    for (const FinishedTask& task : finished) {
      position_[task.task] = order_.size();
      order_.push_back(task.task);
      runtimes_.push_back(task.runtime);
      ends_.push_back(task.end.value_or(Seconds()));
    }
    times_ = times_of(finished);
  }

  /// The workflow and the cloud that were simulated.
  [[nodiscard]] const WorkflowOnCloud& scene() const { return scene_; }
  /// The number of tasks, not counting joins.
  [[nodiscard]] std::size_t size() const { return order_.size(); }
  /// The tasks as they end, so parents come before their children. Joins are left out.
  [[nodiscard]] std::span<const TaskId> order() const { return order_; }
  /// Where a task stands in `order()`.
  [[nodiscard]] std::size_t position(TaskId task) const { return position_[task]; }
  /// The paper's expected times, r_ex.
  [[nodiscard]] std::span<const Seconds> times() const { return times_; }
  /// The planned times without the waits for VMs.
  [[nodiscard]] std::span<const Seconds> runtimes() const { return runtimes_; }
  /// When each task ends, from the start of the workflow.
  [[nodiscard]] std::span<const Seconds> ends() const { return ends_; }
  /// How long the whole workflow takes on the idle cloud.
  [[nodiscard]] Seconds makespan() const { return makespan_; }

  /// Turns the ends of all tasks of a run into their times. These are rounded to 24 bits, which is what a
  /// saved database keeps.
  [[nodiscard]] std::vector<Seconds> times_of(std::span<const FinishedTask> run) const {
    std::vector<Seconds> ends(scene_.tasks().size());
    for (const FinishedTask& task : run) ends[task.task] = task.end.value_or(Seconds());
    std::vector<Seconds> times(size());
    for (const TaskId task : order_) {
      const Seconds time = ends[task] - detail::ready_time(scene_, task, ends);
      times[position_[task]] = Seconds(static_cast<float>(time.count()));
    }
    return times;
  }

 private:
  WorkflowOnCloud scene_;
  std::vector<TaskId> order_;
  std::vector<std::size_t> position_;  ///< By task.
  std::vector<Seconds> times_;
  std::vector<Seconds> runtimes_;
  std::vector<Seconds> ends_;
  Seconds makespan_{};
};

}  // namespace virga::forecast
