// The engine: one replication, event by event. It takes every combination of policies.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include <virga/engine/detail/loop/attempts.hpp>
#include <virga/engine/detail/loop/background.hpp>
#include <virga/engine/detail/loop/checked_actions.hpp>
#include <virga/engine/detail/loop/files.hpp>
#include <virga/engine/detail/loop/hosts.hpp>
#include <virga/engine/detail/loop/leases.hpp>
#include <virga/engine/detail/loop/processors.hpp>
#include <virga/engine/detail/loop/run_state.hpp>
#include <virga/engine/detail/loop/tasks.hpp>
#include <virga/engine/detail/loop/transfers.hpp>
#include <virga/engine/detail/loop/watchdog.hpp>

namespace virga::detail {

/// All events of an instant are handled first. Then the scheduler hears what has changed, and acts.
class EventLoop {
 public:
  [[gnu::cold]] EventLoop(const Setup& setup, NoiseDraws& draws)
      : run_(setup, draws),
        scheduler_(setup.scheduler.instantiate(run_, actions_)),
        autoscaler_(setup.autoscaler.instantiate(run_, actions_)),
        total_runtime_(sum_in_order(run_.flow.runtime)) {
    for (const Item& item : run_.flow.items) staged_bytes_ += item.producer == none ? item.bytes : 0;
  }

  /// Counting credits takes an event more for each attempt, so where nothing else looks at them, it is left
  /// out until a replication lasts so long that they could run out. That one is begun again.
  Outcome run(Replication replication, std::span<ErasedObserver* const> observers) {
    reset(replication, observers);
    while (!play()) {
      may_skip_credits_ = false;
      reset(replication, observers);
    }
    return close();
  }

  /// For when a fast path has already found that they may run out.
  void always_count_credits() { may_skip_credits_ = false; }

  /// The plan that every replication follows. Only if the scheduler is a planner and `!replans()`.
  const Plan& fixed_plan() {
    reset({}, {});
    begin();
    return plan_;
  }
  [[nodiscard]] bool replans() const { return run_.draws.has(vm_hook | boot_hook) || hosts_.have_speeds(); }

  /// Of a part of a merged workflow, in the last run.
  [[nodiscard]] Seconds makespan(const WorkflowPart& part) const { return tasks_.makespan(part); }

 private:
  [[nodiscard]] bool is_over() const { return run_.finished_count == task_count_ || run_.outcome.failed; }

  /// Gives false where leaving out credits could show: at their horizon, and where the order of two events,
  /// such as the ends of a task and its copy, depends on what else is in the queue.
  bool play() {
    run_.events.push(0, EventKind::begin, 0);
    while (!is_over()) {
      const double next =
          std::min({run_.events.next_time(), transfers_.next_shared_end(), processors_.next_io_end()});
      if (next >= processors_.credit_horizon()) {
        if (processors_.credit_horizon() < infinity) return false;
        watchdog_.refuse("nothing is left to happen");
      }
      if (next != run_.now) watchdog_.note_time_passing();
      run_.now = next;
      if (transfers_.next_shared_end() == next) on_shared_ends();
      if (processors_.next_io_end() == next) processors_.on_io_end();
      while (run_.events.next_time() == next && !run_.outcome.failed) {
        const Event event = run_.events.pop();
        if (run_.events.next_ties_with(event) && processors_.has_skipped_credits()) return false;
        handle(event);
      }
      if (!is_over()) settle();
    }
    return true;
  }

  [[gnu::noinline]] void reset(Replication replication, std::span<ErasedObserver* const> observers) {
    run_.draws.begin(replication);
    run_.reset();
    run_.store(staged_bytes_);
    run_.observers = observers;
    for (ErasedObserver* observer : observers) observer->attach(run_, actions_);
    files_.reset();
    transfers_.reset();
    processors_.reset(!may_skip_credits_ || !observers.empty());
    attempts_.reset();
    leases_.reset();
    tasks_.reset();
    background_.reset(replication);
    hosts_.reset();
    scheduler_->restart();
    if (autoscaler_) autoscaler_->restart();
    begun_ = false;
    awaits_fleet_ = run_.platform.wait_for_fleet && !run_.setup.is_elastic();
    awaits_first_task_ = run_.platform.energy_from == EnergyFrom::first_task;
    watchdog_.note_progress();
  }

  void begin() {
    begun_ = true;
    if (!run_.setup.is_elastic()) {
      for (const VmId vm : run_.scene.vms()) leases_.lease(vm);
    }
    if (run_.setup.scheduler.is_planner) {
      if (hosts_.have_speeds()) hosts_.settle();  // A planner knows the speed of each VM that has its host.
      if (plan_.vm.empty() || replans()) {
        Plan plan = scheduler_->plan();
        actions_.check(plan);
        plan_ = std::move(plan);
      }
      tasks_.follow(plan_);
    }
    scheduler_->on_begin();
    if (!awaits_fleet_) tasks_.release_roots();
    if (autoscaler_) run_.events.push(0, EventKind::autoscale, 0);
  }

  void handle(const Event& event) {
    watchdog_.count_step();
    if (event.kind() == EventKind::attempt_end) return on_attempt_end(event);
    handle_other(event);
  }

  [[gnu::noinline]] void handle_other(const Event& event) {
    const VmId vm(event.subject());
    if (!is_quiet(event.kind())) run_.is_quiet = false;
    switch (event.kind()) {
      case EventKind::host_switched: return hosts_.on_switched(event.subject());
      case EventKind::background_end: watchdog_.note_progress(); return hosts_.leave(event.subject());
      case EventKind::background_submit: watchdog_.note_progress(); return background_.on_submit();
      case EventKind::begin: return begin();
      case EventKind::vm_back: return on_vm_back(vm);
      case EventKind::vm_placed: return leases_.is_current(event) ? leases_.on_placed(vm) : void();
      case EventKind::vm_booted: return leases_.is_current(event) ? leases_.on_booted(vm) : void();
      case EventKind::speed_change: return processors_.on_speed_change(event);
      case EventKind::credit_check: return processors_.on_credit_check(event);
      case EventKind::transfer_done:
        return transfers_.is_current(event) ? on_transfer_done(event.subject()) : void();
      case EventKind::fetch: return is_attempt_current(event) ? attempts_.fetch_inputs(event.slot) : void();
      case EventKind::compute_start:
        return is_attempt_current(event) ? processors_.use_cores(run_.attempts[event.slot], true) : void();
      case EventKind::io_start:
        return is_attempt_current(event) ? processors_.on_io_start(event.slot) : void();
      case EventKind::attempt_end: return;
      case EventKind::crash: return leases_.is_current(event) ? on_crash(vm) : void();
      case EventKind::task_ready:
        watchdog_.note_progress();
        return tasks_.on_ready_event(TaskId(event.subject()));
      case EventKind::timer: return is_over() ? void() : scheduler_->on_timer(CheckedActions::tag_of(event));
      case EventKind::autoscale: return is_over() ? void() : on_autoscale(event.subject());
    }
  }

  [[nodiscard]] bool is_attempt_current(const Event& event) const {
    return run_.attempts[event.slot].stamp == event.stamp;
  }

  void on_attempt_end(const Event& event) {
    const LiveAttempt& attempt = run_.attempts[event.slot];
    if (attempt.end_stamp != event.stamp || !attempts_.is_through(event.slot)) return;
    watchdog_.note_progress();
    if (attempt.doomed) return tasks_.fail_attempt(event.slot, attempts_.cause(event.slot));
    const VmId vm = attempt.vm;
    tasks_.finish(event.slot);
    scheduler_->on_finish(TaskId(event.subject()), vm);
  }

  [[gnu::noinline]] void on_shared_ends() {
    watchdog_.count_step();
    transfers_.take_shared_ends([&](std::uint32_t index) { on_transfer_done(index); });
  }

  void on_transfer_done(std::uint32_t index) {
    const Transfer& transfer = transfers_.complete(index);
    transfers_.for_each_waiter(transfer, [&](const Waiter& waiter) {
      waiter.attempt != none ? attempts_.on_transfer_done(waiter.attempt)
                             : tasks_.on_prefetched(TaskId(waiter.task));
    });
    if (transfer.attempt != none) attempts_.on_transfer_done(transfer.attempt);
    if (transfer.kind == TransferKind::prefetch) tasks_.on_prefetched(TaskId(transfer.task));
    if (transfer.kind == TransferKind::image) leases_.boot(VmId(transfer.to));
  }

  void on_crash(VmId vm) {
    if (is_over()) return;
    while (run_.first_attempt[vm] != none) {
      watchdog_.note_progress();
      tasks_.fail_attempt(run_.first_attempt[vm], leases_.crash_of(vm).cause);
    }
    leases_.on_crash(vm);
  }

  /// A fixed fleet replaces what it loses. An elastic one does if tasks are queued there.
  void on_vm_back(VmId vm) {
    run_.vms[vm].state = VmState::off;
    if (!run_.setup.is_elastic()) return leases_.lease(vm);
    run_.changed_vms.join(vm);
  }

  void on_autoscale(std::uint32_t checks) {
    autoscaler_->on_check();
    const double next = (checks + 1.0) * run_.setup.autoscaler.interval;
    if (next < infinity) run_.events.push(next, EventKind::autoscale, checks + 1);
  }

  /// Actions can make tasks ready or VMs free in turn, so this goes on until they stop.
  void consult_scheduler() {
    if (awaits_fleet_ && run_.starting_count == 0) {
      awaits_fleet_ = false;
      tasks_.release_roots();
    }
    while (true) {
      while (!tasks_.unannounced.empty()) {
        watchdog_.count_step();
        const TaskId task = tasks_.unannounced.pop();
        if (run_.tasks[task].state == TaskState::ready && run_.tasks[task].vm == none)
          scheduler_->on_ready(task);
      }
      while (!run_.changed_vms.empty()) attend_to(VmId(run_.changed_vms.first()));
      if (!tasks_.unannounced.empty()) continue;
      scheduler_->decide();
      if (tasks_.unannounced.empty() && run_.changed_vms.empty()) break;
    }
    run_.is_quiet = skips_quiet_instants_;
  }

  [[gnu::always_inline]] void settle() {
    if (begun_ && !(run_.is_quiet && run_.changed_vms.empty())) consult_scheduler();
    transfers_.settle();
    processors_.follow_contention();
    if (hosts_.exist()) settle_hosts();
  }

  [[gnu::noinline]] void settle_hosts() {
    if (awaits_first_task_ && attempts_.count() > 0) {
      awaits_first_task_ = false;
      hosts_.restart_meters();
    }
    hosts_.settle();
    processors_.follow_hosts();
  }

  [[gnu::noinline]] void attend_to(VmId vm) {
    watchdog_.count_step();
    run_.changed_vms.leave(vm);
    leases_.close_if_drained(vm);
    while (!transfers_.dropped_prefetches.empty()) tasks_.on_prefetched(transfers_.dropped_prefetches.pop());
    if (run_.vms[vm].state == VmState::off && run_.vms[vm].queued > 0) leases_.lease(vm);
    tasks_.start_queued(vm);
    if (std::exchange(run_.freed[vm], 0) != 0 && run_.vms[vm].free_cores > 0) scheduler_->on_free(vm);
  }

  [[gnu::noinline]] Outcome close() {
    for (std::uint32_t attempt = 0; attempts_.count() > 0; ++attempt) {
      if (run_.attempts[attempt].phase != LiveAttempt::Phase::over)
        attempts_.end(attempt, AttemptStatus::cancelled);
    }
    transfers_.cancel_all();
    Outcome& outcome = run_.outcome;
    outcome.makespan = Seconds(run_.now);
    outcome.energy = hosts_.energy();
    add_ratios(outcome, total_runtime_, attempts_.busy_core_seconds(), leases_.core_seconds());
    leases_.close_all();
    for (ErasedObserver* observer : run_.observers) observer->on_end(outcome);
    return outcome;
  }

  RunState run_;
  Hosts hosts_{run_};
  Background background_{run_, hosts_};
  Files files_{run_};
  Transfers transfers_{run_, files_};
  Processors processors_{run_, hosts_};
  Attempts attempts_{run_, processors_, transfers_, files_};
  Leases leases_{run_, hosts_, processors_, transfers_, files_};
  Tasks tasks_{run_, attempts_, files_};
  CheckedActions actions_{run_, tasks_, attempts_, leases_, files_, hosts_};
  Watchdog watchdog_{run_, attempts_, tasks_};
  std::unique_ptr<LivePolicy> scheduler_;
  std::unique_ptr<LivePolicy> autoscaler_;
  Plan plan_;
  std::size_t task_count_ = run_.flow.size();
  double total_runtime_;
  double staged_bytes_ = 0;
  bool skips_quiet_instants_ = run_.setup.fast_paths && run_.setup.scheduler.skips_quiet_instants;
  bool may_skip_credits_ = skips_quiet_instants_ && !hosts_.exist() && !autoscaler_;
  bool begun_ = false;
  bool awaits_fleet_ = false;
  bool awaits_first_task_ = false;  ///< To count energy from.
};

}  // namespace virga::detail
