// What the parts of the event loop share during one replication. The parts call only those below them,
// in this order: EventLoop, Tasks, Leases, Attempts, Processors, SharedIo, Transfers, Files and Hosts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/engine/detail/event_queue.hpp>
#include <virga/engine/detail/noise_draws.hpp>
#include <virga/engine/detail/observer_hooks.hpp>
#include <virga/engine/detail/setup.hpp>
#include <virga/engine/outcome.hpp>
#include <virga/schedule/detail/visible_state.hpp>

namespace virga::detail {

/// An attempt that holds a slot.
struct LiveAttempt {
  enum class Phase : std::uint8_t { over, fetching, sharing_io, computing, storing };

  TaskId task{};
  VmId vm{};
  Phase phase = Phase::over;
  bool is_copy = false;
  bool doomed = false;
  bool uses_cores = false;  ///< It is counted in its VM's busy cores.
  bool uses_io = false;     ///< It is counted among the users of shared storage.
  std::uint32_t number = 0;
  std::uint32_t stamp = 0;      ///< Of the events that lead up to its computation.
  std::uint32_t end_stamp = 0;  ///< Of the event that ends it, which moves when its VM's speed changes.
  std::uint32_t transfers = 0;  ///< Under way.
  std::uint32_t previous = none;
  std::uint32_t next = none;  ///< Among the attempts on its VM.
  std::uint32_t twin = none;  ///< The next older one of the same task.
  Work all{};
  Work left{};  ///< At `left_at`, on a VM that nothing slows.
  double left_at = 0;
  double transfer_factor = 1;
  double shared_bytes = 0;  ///< That it has yet to move through shared storage.
  double start = 0;
  double fetch_start = 0;
  double compute_start = 0;
  double io_end = 0;
  double compute_end = 0;
};

struct RunState : VisibleState {
  RunState(const Setup& of_setup, NoiseDraws& of_draws)
      : VisibleState(of_setup.scene, of_setup.estimator),
        setup(of_setup),
        flow(of_setup.flow()),
        fleet(of_setup.fleet()),
        platform(of_setup.platform()),
        draws(of_draws) {}

  const Setup& setup;
  const FlatWorkflow& flow;
  const Fleet& fleet;
  const Platform& platform;
  NoiseDraws& draws;

  EventQueue events;
  std::span<ErasedObserver* const> observers;
  Outcome outcome;
  Pool<LiveAttempt> attempts;
  std::vector<std::uint32_t> first_attempt;  ///< By VM.
  std::uint32_t stamps = 0;

  double moved_bytes = 0;
  double stored_bytes = 0;
  double unstored_byte_seconds = 0;  ///< For the time before each of the stored bytes was written.

  /// VMs that have changed in this instant, whose queue and scheduler get a look at its end.
  IndexList changed_vms;
  std::vector<std::uint8_t> freed;  ///< By VM: whether that change calls for `on_free`.

  bool is_quiet = false;  ///< Nothing else has happened that the scheduler must hear of.

  std::uint32_t new_stamp() { return ++stamps; }

  [[nodiscard]] VmContext context(VmId vm) const { return draws.context(vm, vms[vm].lease, now); }

  void store(double bytes) {
    stored_bytes += bytes;
    unstored_byte_seconds += bytes * now;
    if (stored_bytes > platform.network.storage_capacity.count()) refuse_full_storage();
  }

  [[noreturn, gnu::cold]] void refuse_full_storage() const {
    fail(located(platform.source), "storage is full after ", now,
         " s: the workflow's inputs and the files written so far take ", stored_bytes,
         " bytes, and storage_capacity is ", platform.network.storage_capacity.count(),
         ". No file is ever deleted");
  }

  void note_free(VmId vm) {
    is_quiet = false;
    free_vms.join(vm);
    if (!setup.scheduler.has_on_free && vms[vm].queued == 0) return;
    changed_vms.join(vm);
    freed[vm] = 1;
  }

  void reset() {
    now = 0;
    scheduler_rng = stream_of(draws.key(Stream::scheduler), 0);
    tasks.assign(flow.size(), TaskEntry());
    for (const TaskId task : flow.ids()) tasks[task].waiting_parents = narrow(flow.parents[task].size());
    vms.assign(fleet.size(), VmEntry());
    first_attempt.assign(fleet.size(), none);
    freed.assign(fleet.size(), 0);
    free_vms.reset(fleet.size());
    changed_vms.reset(fleet.size());
    ready_count = finished_count = starting_count = 0;
    events.clear();
    attempts.clear();
    outcome = {};
    stamps = 0;
    is_quiet = false;
    moved_bytes = stored_bytes = unstored_byte_seconds = 0;
  }

  [[nodiscard, gnu::cold]] std::string about(VmId vm) const {
    const std::string& type = fleet[vm].name;
    return cat("VM ", vm.index(), type.empty() ? "" : " (", type, type.empty() ? "" : ")");
  }
};

}  // namespace virga::detail
