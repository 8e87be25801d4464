// The part of a run's state that views read, and the engine's side of their actions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <virga/cloud/scene.hpp>
#include <virga/core/detail/containers.hpp>
#include <virga/core/rng.hpp>
#include <virga/schedule/board.hpp>

namespace virga::detail {

struct TaskEntry {
  std::uint32_t waiting_parents = 0;
  std::uint32_t vm = none;  ///< The one it is queued on; once finished, the one it ran on.
  std::uint32_t lease = 0;  ///< Of the VM that it finished on.
  std::uint32_t failed_on = none;
  std::uint32_t attempts_begun = 0;
  std::uint32_t failures = 0;
  std::uint32_t running = 0;
  std::uint32_t newest_attempt = none;  ///< Of those that run.
  std::uint32_t prefetches = 0;         ///< Transfers to its VM that are under way.
  std::uint32_t next_in_queue = none;   ///< Of its VM.
  TaskState state = TaskState::waiting;
  bool in_order = false;  ///< A plan fixes its turn on its VM.
  double ready_at = 0;
};

struct VmEntry {
  VmState state = VmState::off;
  int free_cores = 0;
  double free_memory = 0;
  std::uint32_t lease = 0;   ///< Counts the leases begun in this place.
  std::uint32_t queued = 0;  ///< Ready tasks that wait for this VM.
  double billed_from = 0;
  double running_since = 0;
  double expected_ready = 0;
  double busy_core_seconds = 0;  ///< In this lease, up to `busy_counted_at`.
  double busy_counted_at = 0;
  Slowdown slowdown{};  ///< Drawn for this lease by `on_vm`.
};

class VisibleState {
 public:
  VisibleState(const WorkflowOnCloud& of_scene, const Estimator& of_estimator)
      : scene(of_scene), estimator(of_estimator) {}
  VisibleState(const VisibleState&) = delete;
  VisibleState& operator=(const VisibleState&) = delete;

  const WorkflowOnCloud& scene;
  const Estimator& estimator;
  double now = 0;
  Rng scheduler_rng{0};
  std::vector<TaskEntry> tasks;
  std::vector<VmEntry> vms;
  IndexList free_vms;  ///< Running VMs with a free core. One that takes a task goes to the back.
  std::size_t ready_count = 0;
  std::size_t finished_count = 0;
  std::size_t starting_count = 0;  ///< VMs that are leased and not yet running.
};

/// Each action is checked, and throws `PolicyError` if it is not allowed. None calls a scheduler back.
class Actions {
 public:
  virtual void start(TaskId, VmId) = 0;
  virtual void queue(TaskId, VmId) = 0;
  virtual void copy(TaskId, VmId) = 0;
  virtual void cancel(TaskId, VmId) = 0;
  virtual void lease(VmId) = 0;
  virtual void release(VmId) = 0;
  virtual void wake_at(double time, std::size_t tag) = 0;
  virtual std::span<const RunningAttempt> running() = 0;
  virtual std::span<const HeldInput> held_inputs(TaskId) = 0;
  [[nodiscard]] virtual double missing_bytes(TaskId, VmId) const = 0;
  [[nodiscard]] virtual std::size_t host_count() const = 0;
  [[nodiscard]] virtual std::uint32_t host_of(VmId) const = 0;
  [[nodiscard]] virtual HostReading host(HostId) const = 0;

 protected:
  ~Actions() = default;
};

}  // namespace virga::detail
