// What schedulers, autoscalers and observers see of a run, and what the first two may ask for.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include <virga/cloud/scene.hpp>
#include <virga/schedule/board.hpp>
#include <virga/schedule/detail/visible_state.hpp>

namespace virga {

/// A run as a scheduler or an autoscaler sees and steers it, without the user's types.
/// It shows estimates, never the times that were drawn. The workflow and the cloud are in the base class.
class BasicView : public WorkflowOnCloud {
 public:
  BasicView(detail::VisibleState& run, detail::Actions& actions)
      : WorkflowOnCloud(run.scene), run_(&run), actions_(&actions) {}

  /// The time since the run began.
  [[nodiscard]] Seconds now() const { return Seconds(run_->now); }
  /// The scheduler's own stream in this replication.
  [[nodiscard]] Rng& rng() { return run_->scheduler_rng; }

  // Estimates.

  /// On a VM of speed 1.
  [[nodiscard]] Seconds estimate(TaskId task) const { return Seconds(flow().estimate[task]); }
  /// Its computation on this VM: the user's estimator, or else its estimate at the VM's nominal speeds.
  [[nodiscard]] Seconds estimate(TaskId task, VmId vm) const {
    return run_->estimator ? users_estimate(task, vm) : Seconds(estimated_work(task, vm).longest());
  }
  /// Whether the user gave the simulation an `estimator`.
  [[nodiscard]] bool has_estimator() const { return static_cast<bool>(run_->estimator); }
  /// What a benchmark would have found on the VM when it was leased.
  [[nodiscard]] const Slowdown& benchmark(VmId vm) const { return run_->vms[vm].slowdown; }
  /// Like `estimate`, but at those speeds.
  [[nodiscard]] Seconds benchmarked_estimate(TaskId task, VmId vm) const {
    if (run_->estimator) return users_estimate(task, vm);
    const detail::Work work = estimated_work(task, vm);
    const Slowdown& slow = run_->vms[vm].slowdown;
    return Seconds(
        detail::Work{work.cpu * slow.cpu, work.io * slow.io, work.external * slow.external}.longest());
  }
  /// The time that a task holds its slot beside computing, with the network to itself: its latency and input
  /// costs, and its transfers. In the `direct` model, data from its parents is counted by `edge_estimate`.
  [[nodiscard]] Seconds overhead_estimate(TaskId task, VmId vm) const {
    if (is_join(task)) return {};
    const auto& tasks = flow();
    const double overhead = detail::slot_overhead(tasks, task, platform().overheads);
    const Network& network = platform().network;
    if (network.data == DataModel::incoming)
      return Seconds(overhead + detail::incoming_time(tasks, task, vm_type(vm), network));
    return with_transfers(overhead, task, vm);
  }
  /// From a parent's end on `from` until its `data` has reached `child`, queued on `to`. It is 0 unless the
  /// data model is `direct` and the VMs differ.
  [[nodiscard]] Seconds edge_estimate(TaskId child, Bytes data, VmId from, VmId to) const {
    if (platform().network.data != DataModel::direct || from == to || flow().measured_transfer[child] >= 0)
      return {};
    return std::max(data / std::min(vm_type(from).bandwidth, vm_type(to).bandwidth),
                    platform().network.file_bandwidth.time(data));
  }
  /// The input that is not on the VM yet: all of it, unless the data model is `direct`.
  [[nodiscard]] Bytes missing_bytes(TaskId task, VmId vm) const {
    return Bytes(actions_->missing_bytes(task, vm));
  }
  /// An entry for each input of the task and each VM that has it. Empty unless the data model is `direct`.
  /// Valid until the next call.
  [[nodiscard]] std::span<const HeldInput> held_inputs(TaskId task) const {
    return actions_->held_inputs(task);
  }

  // Tasks.

  /// How far it has come, as of now.
  [[nodiscard]] TaskState state(TaskId task) const { return run_->tasks[task].state; }
  /// Tasks that are ready and do not run, queued ones included.
  [[nodiscard]] std::size_t ready_count() const { return run_->ready_count; }
  /// Tasks that have succeeded so far.
  [[nodiscard]] std::size_t finished_count() const { return run_->finished_count; }
  /// How many attempts of the task run now: more than one if it was copied.
  [[nodiscard]] std::size_t running_count(TaskId task) const { return run_->tasks[task].running; }
  /// Valid until the next call.
  [[nodiscard]] std::span<const RunningAttempt> running() const { return actions_->running(); }

  // VMs.

  /// How far its lease has come, as of now.
  [[nodiscard]] VmState state(VmId vm) const { return run_->vms[vm].state; }
  /// On its way up, or running.
  [[nodiscard]] bool is_leased(VmId vm) const {
    return state(vm) != VmState::off && state(vm) <= VmState::running;
  }
  /// Running, with no task on it and no ready task queued for it.
  [[nodiscard]] bool is_idle(VmId vm) const {
    return free_cores(vm) == vm_type(vm).cores && queue_length(vm) == 0;
  }
  /// 0 unless it is running.
  [[nodiscard]] int free_cores(VmId vm) const { return run_->vms[vm].free_cores; }
  /// What its tasks have left over; 0 unless it is running.
  [[nodiscard]] Bytes free_memory(VmId vm) const { return Bytes(run_->vms[vm].free_memory); }
  /// The ready tasks that are queued for it and have not started.
  [[nodiscard]] std::size_t queue_length(VmId vm) const { return run_->vms[vm].queued; }
  /// How many leases were begun in this place. A new number means a new VM.
  [[nodiscard]] std::size_t lease_count(VmId vm) const { return run_->vms[vm].lease; }
  /// When it began to run; if it is on its way up, when it was expected to; if it is off, when it would be.
  [[nodiscard]] Seconds ready_time(VmId vm) const {
    if (state(vm) == VmState::running) return Seconds(run_->vms[vm].running_since);
    if (is_leased(vm)) return Seconds(run_->vms[vm].expected_ready);
    return now() + detail::expected_start_up(vm_type(vm), platform().network, run_->starting_count);
  }
  /// When its bill began; now, if it has no host yet.
  [[nodiscard]] Seconds billed_from(VmId vm) const {
    const bool billed = is_leased(vm) && state(vm) != VmState::waiting_for_host;
    return billed ? Seconds(run_->vms[vm].billed_from) : now();
  }
  /// The time for which tasks held its cores in this lease, as a mean over the cores.
  [[nodiscard]] Seconds busy_time(VmId vm) const {
    const detail::VmEntry& entry = run_->vms[vm];
    if (entry.state != VmState::running) return {};
    const int cores = vm_type(vm).cores;
    return Seconds(
        (entry.busy_core_seconds + (cores - entry.free_cores) * (run_->now - entry.busy_counted_at)) / cores);
  }

  // Hosts. There are none unless the cloud has data centres.

  /// In the order of the data centres and their groups.
  [[nodiscard]] IdRange<HostId> hosts() const { return IdRange<HostId>(actions_->host_count()); }
  /// Its type, status, power and energy, as of now.
  [[nodiscard]] HostReading host(HostId id) const { return actions_->host(id); }
  /// Missing while the VM is off or waits for a host.
  [[nodiscard]] std::optional<HostId> host_of(VmId vm) const {
    const std::uint32_t index = actions_->host_of(vm);
    return index == detail::none ? std::nullopt : std::optional(HostId(index));
  }
  /// Of all hosts, now.
  [[nodiscard]] Watts power() const { return over_hosts(&HostReading::power); }
  /// Of all hosts, since time 0.
  [[nodiscard]] KilowattHours energy() const { return over_hosts(&HostReading::energy); }

  // Finding room.

  /// Whether the task last failed on this VM, and another running one could take it.
  [[nodiscard]] bool should_avoid(TaskId task, VmId vm) const {
    if (run_->tasks[task].failed_on != vm) return false;
    const auto could_take = [&](VmId other) {
      return other != vm && state(other) == VmState::running && fits(task, other);
    };
    return std::any_of(vms().begin(), vms().end(), could_take);
  }
  /// Whether the task `runs_on` the VM, and that has its cores and memory now and is not to be avoided.
  [[nodiscard]] bool can_start(TaskId task, VmId vm) const {
    return cores(task) <= free_cores(vm) && memory(task) <= free_memory(vm) && runs_on(task, vm) &&
           !should_avoid(task, vm);
  }
  /// Whether some running VM has a core without a task.
  [[nodiscard]] bool any_core_free() const { return !run_->free_vms.empty(); }
  /// The running VMs that have a free core, the one that has waited longest for a task first.
  /// It stops at the first for which `accept(vm)` is true, and gives that one.
  template <std::predicate<VmId> Accept>
  std::optional<VmId> find_free(Accept accept) const {
    const detail::IndexList& free = run_->free_vms;
    for (auto vm = free.first(); vm != free.end(); vm = free.next(vm)) {
      if (accept(VmId(vm))) return VmId(vm);
    }
    return std::nullopt;
  }
  /// The first of those on which the task can start.
  [[nodiscard]] std::optional<VmId> first_free(TaskId task) const {
    return find_free([&](VmId vm) { return can_start(task, vm); });
  }

  // Actions. They take effect at once. One that is not allowed is a `PolicyError` that says why.

  /// Starts a ready task on a VM that has room for it.
  void start(TaskId task, VmId vm) { actions_->start(task, vm); }
  /// Binds a waiting or ready task to a VM. There tasks start first in, first out, once they are ready and
  /// their parents' data has arrived. A VM that is off is leased when a ready task waits for it.
  void queue(TaskId task, VmId vm) { actions_->queue(task, vm); }
  /// Starts another attempt of a running task. The first to finish cancels the others.
  void copy(TaskId task, VmId vm) { actions_->copy(task, vm); }
  /// Stops the task's attempt on this VM. If it has no other, the task is ready again.
  void cancel(TaskId task, VmId vm) { actions_->cancel(task, vm); }
  /// Asks for a VM that is off.
  void lease(VmId vm) { actions_->lease(vm); }
  /// Gives up a leased VM that has no task on it and no ready task queued for it.
  void release(VmId vm) { actions_->release(vm); }
  /// Asks for a call of the scheduler's `on_timer(tag, view)`.
  void wake_at(Seconds time, std::size_t tag = 0) { actions_->wake_at(time.count(), tag); }

 private:
  [[nodiscard]] const detail::FlatWorkflow& flow() const { return *data().flow; }
  template <class Amount>
  [[nodiscard]] Amount over_hosts(Amount HostReading::*member) const {
    Amount sum;
    for (const HostId id : hosts()) sum += host(id).*member;
    return sum;
  }
  [[nodiscard]] detail::Work estimated_work(TaskId task, VmId vm) const {
    return detail::nominal_work(flow(), task, flow().estimate[task], vm_type(vm));
  }
  [[nodiscard, gnu::noinline]] Seconds with_transfers(double overhead, TaskId task, VmId vm) const {
    const auto& tasks = flow();
    const Network& network = platform().network;
    const double rate = std::min(vm_type(vm).bandwidth, network.storage_bandwidth).count();
    double in = tasks.input_bytes[task];
    auto stored = tasks.inputs[task];
    if (network.data == DataModel::direct) {
      for (const Bytes bytes : parent_data(task)) in -= bytes.count();
      while (!stored.empty() && stored.front().producer != detail::none) stored = stored.subspan(1);
    }
    const double fetch = tasks.measured_transfer[task] >= 0
                             ? tasks.measured_transfer[task]
                             : std::max(in / rate, detail::files_time(stored, network.file_bandwidth));
    const double out = network.data == DataModel::direct ? tasks.final_bytes[task] : tasks.output_bytes[task];
    return Seconds(overhead + fetch + std::max(out / rate, detail::outputs_time(tasks, task, network)));
  }
  [[nodiscard, gnu::noinline]] Seconds users_estimate(TaskId task, VmId vm) const {
    if (is_join(task)) return {};
    const Seconds time = run_->estimator(task, vm);
    if (detail::is_amount(time.count())) return time;
    detail::fail<PolicyError>("the estimator gave ", time.count(), " s for task '", name(task), "' on VM ",
                              vm.index(), "; it must be finite and not negative");
  }

  detail::VisibleState* run_;
  detail::Actions* actions_;
};

/// A run as a scheduler or an autoscaler sees and steers it, with the user's own task and VM objects.
template <TaskCandidate T = Task, VmCandidate V = Vm>
class View : public BasicView {
 public:
  using BasicView::BasicView;

  /// The object that was added to the workflow.
  [[nodiscard]] const T& task(TaskId id) const { return data().template user_task<T>(id); }
  /// The object that was added to the cloud.
  [[nodiscard]] const V& vm(VmId id) const { return data().template user_vm<V>(id); }
};

}  // namespace virga
