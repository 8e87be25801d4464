// What a noise hook is told, and what it may answer.
#pragma once

#include <cstddef>
#include <string>

#include <virga/cloud/scene.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/task.hpp>

namespace virga {

namespace detail {
/// Stands for the VM and the start of an attempt that has neither yet, and notes if a hook asks for them.
struct Unplaced {
  bool was_asked = false;
};
}  // namespace detail

/// Factors on time, so 1.3 is 30 % slower. A plain number converts to one, and slows all three resources.
struct Slowdown {
  double cpu = 1;       ///< On a task's time on the processor.
  double io = 1;        ///< On the time for its `io_bytes`.
  double external = 1;  ///< On the time for its `external_bytes`.

  constexpr Slowdown() = default;
  /// The same factor for all three.
  constexpr Slowdown(double all) : cpu(all), io(all), external(all) {}
  /// A factor for each.
  constexpr Slowdown(double of_cpu, double of_io, double of_external)
      : cpu(of_cpu), io(of_io), external(of_external) {}

  /// Both at once: the factors of each resource multiply.
  friend constexpr Slowdown operator*(const Slowdown& a, const Slowdown& b) {
    return {a.cpu * b.cpu, a.io * b.io, a.external * b.external};
  }
  bool operator==(const Slowdown&) const = default;
};

/// A VM's slowdown from now on, in place of the policy's last one. Running tasks keep their progress.
struct SpeedChange {
  Slowdown slowdown{};      ///< On the computations that run on the VM.
  Seconds lasts = forever;  ///< Then the hook is asked again.
};

/// The end of an attempt that will not succeed.
struct Failure {
  std::string cause = "failure";  ///< What the record of the attempt says.
  double time_factor = 1;  ///< It fails after this multiple of the time that its computation would take.
};

/// The end of a VM, with all that runs on it.
struct Crash {
  std::string cause = "crash";  ///< What the record of the lost VM says.
  Seconds after{};              ///< From when it began to run.
  Seconds downtime{};           ///< Until a new VM can be had in its place.
};

/// Which VM a hook is asked about, and when.
class VmContext {
 public:
  /// Refers to `scene`, which must outlive it.
  VmContext(const WorkflowOnCloud& scene, std::size_t replication, VmId vm, std::size_t lease, Seconds now)
      : scene_(&scene), replication_(replication), lease_(lease), now_(now), vm_(vm) {}

  /// Its place in the cloud, which is the same in every lease.
  [[nodiscard]] VmId vm_id() const { return vm_; }
  /// 1 for the first VM in this place. One that is leased again or replaces a lost one counts up.
  [[nodiscard]] std::size_t lease_count() const { return lease_; }
  /// The time since the run began.
  [[nodiscard]] Seconds now() const { return now_; }
  /// The index of the current one, from 0.
  [[nodiscard]] std::size_t replication() const { return replication_; }
  /// The workflow and the cloud that are simulated.
  [[nodiscard]] const WorkflowOnCloud& scene() const { return *scene_; }

 private:
  const WorkflowOnCloud* scene_;
  std::size_t replication_;
  std::size_t lease_;
  Seconds now_;
  VmId vm_;
};

/// One try at running a task, without the user's types.
class BasicAttempt {
 public:
  /// Refers to `scene`, which must outlive it.
  BasicAttempt(const WorkflowOnCloud& scene, std::size_t replication, TaskId task, VmId vm,
               std::size_t number, Seconds now)
      : scene_(&scene), replication_(replication), number_(number), now_(now), task_(task), vm_(vm) {}
  BasicAttempt(const WorkflowOnCloud& scene, std::size_t replication, TaskId task, detail::Unplaced& unplaced)
      : scene_(&scene), unplaced_(&unplaced), replication_(replication), task_(task) {}

  /// The task's place in the workflow.
  [[nodiscard]] TaskId task_id() const { return task_; }
  /// The place in the cloud of the VM that runs it.
  [[nodiscard]] VmId vm_id() const { return of_its_place(vm_); }
  /// What the workflow calls the task.
  [[nodiscard]] const std::string& name() const { return scene_->name(task_); }
  /// The kind of task, by which `noise::for_types` selects.
  [[nodiscard]] const std::string& type() const { return scene_->type(task_); }
  /// The task's time without noise on a VM of speed 1.
  [[nodiscard]] Seconds runtime() const { return Seconds(scene_->data().flow->runtime[task_]); }
  /// 0 for the first try; retries and copies count up.
  [[nodiscard]] std::size_t number() const { return number_; }
  /// When it was given its slot.
  [[nodiscard]] Seconds now() const { return of_its_place(now_); }
  /// The index of the current one, from 0.
  [[nodiscard]] std::size_t replication() const { return replication_; }
  /// The workflow and the cloud that are simulated.
  [[nodiscard]] const WorkflowOnCloud& scene() const { return *scene_; }

 private:
  template <class Value>
  [[nodiscard]] Value of_its_place(Value value) const {
    if (unplaced_ != nullptr) unplaced_->was_asked = true;
    return value;
  }

  const WorkflowOnCloud* scene_;
  detail::Unplaced* unplaced_ = nullptr;
  std::size_t replication_;
  std::size_t number_ = 0;
  Seconds now_{};
  TaskId task_;
  VmId vm_{};
};

/// One try at running a task, as a noise policy sees it, with the user's own task and VM objects.
template <TaskCandidate T = Task, VmCandidate V = Vm>
class Attempt : public BasicAttempt {
 public:
  /// `T` and `V` must be the types that the simulation was made with.
  explicit Attempt(const BasicAttempt& attempt) : BasicAttempt(attempt) {}

  /// The object that was added to the workflow.
  [[nodiscard]] const T& task() const { return scene().data().template user_task<T>(task_id()); }
  /// The object that was added to the cloud.
  [[nodiscard]] const V& vm() const { return scene().data().template user_vm<V>(vm_id()); }
};

}  // namespace virga
