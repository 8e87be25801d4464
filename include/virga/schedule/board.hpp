// The state of a run that views read, and the engine's side of their actions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include <virga/cloud/scene.hpp>
#include <virga/core/detail/array.hpp>
#include <virga/core/detail/containers.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/rng.hpp>
#include <virga/noise/attempt.hpp>

namespace virga {

enum class TaskState : std::uint8_t {
  waiting,  ///< For its parents, its release time or the delay of a retry.
  ready,
  running,
  finished,
};

enum class VmState : std::uint8_t {
  off,  ///< Not leased.
  waiting_for_host,
  fetching_image,
  booting,
  running,
  draining,  ///< Released, and moving files that later tasks need to storage.
  failed,    ///< It cannot be leased until its downtime is over.
};

struct RunningAttempt {
  TaskId task{};
  VmId vm{};
  Seconds started{};    ///< When it took its slot.
  double progress = 0;  ///< The share of its computation that is done, from 0 to 1.
  bool is_copy = false;
};

struct HeldInput {
  VmId vm{};
  Bytes bytes{};
};

/// A task's computing time on a VM, as schedulers are to believe it.
using Estimator = std::function<Seconds(TaskId, VmId)>;

namespace detail {

struct TaskSlot {
  std::uint32_t waiting_parents = 0;
  std::uint32_t vm = none;  ///< The one it is queued on; once finished, the one it ran on.
  std::uint32_t lease = 0;  ///< Of the VM that it finished on.
  std::uint32_t failed_on = none;
  std::uint32_t attempts = 0;
  std::uint32_t failures = 0;
  std::uint32_t running = 0;
  std::uint32_t job = none;      ///< The newest of those.
  std::uint32_t prefetches = 0;  ///< Transfers to its VM that are under way.
  std::uint32_t next = none;     ///< In its VM's queue, and later among the tasks that finished there.
  TaskState state = TaskState::waiting;
  bool in_order = false;  ///< A plan fixes its turn on its VM.
  double ready_at = 0;
};

struct VmSlot {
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

class Board {
 public:
  Board(const Scene& of_scene, const Estimator& of_estimator) : scene(of_scene), estimator(of_estimator) {}
  Board(const Board&) = delete;
  Board& operator=(const Board&) = delete;

  const Scene& scene;
  const Estimator& estimator;
  double now = 0;
  Rng scheduler_rng{0};
  Array<TaskSlot> tasks;
  Array<VmSlot> vms;
  Line free_vms;  ///< Running VMs with a free core. One that takes a task goes to the back.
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

 protected:
  ~Actions() = default;
};

}  // namespace detail
}  // namespace virga
