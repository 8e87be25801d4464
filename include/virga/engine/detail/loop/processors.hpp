// How fast each VM computes, and so when its attempts end.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <virga/engine/detail/credit_account.hpp>
#include <virga/engine/detail/loop/hosts.hpp>
#include <virga/engine/detail/loop/run_state.hpp>
#include <virga/engine/detail/loop/shared_io.hpp>
#include <virga/engine/detail/paces.hpp>
#include <virga/engine/detail/task_time.hpp>

namespace virga::detail {

/// An attempt's end is a closed form and one event. Only when its VM's pace changes, through noise, credits,
/// its load or a crowded host, is the work done so far booked and the end moved.
class Processors {
 public:
  Processors(RunState& run, Hosts& hosts)
      : run_(run), hosts_(hosts), shared_io_(run), paces_(run.fleet, run.draws), cpus_(run.fleet.size()) {}

  /// Unless it `counts_credits`, the run is right only up to `credit_horizon()`.
  void reset(bool counts_credits) {
    counts_credits_ = counts_credits;
    has_skipped_credits_ = false;
    credit_horizon_ = infinity;
    shared_io_.reset();
    quota_.reset();
    reloaded_.clear();
  }

  [[nodiscard]] bool has_skipped_credits() const { return has_skipped_credits_; }
  /// The earliest time at which a VM whose credits are not counted could run out of them.
  [[nodiscard]] double credit_horizon() const { return credit_horizon_; }

  [[nodiscard]] bool shares_io() const { return shared_io_.exists(); }

  /// A task moves its bytes no faster than its VM's host can.
  void limit_to_host(Work& work, TaskId task, VmId vm) const {
    if (!hosts_.exist()) return;
    const Host& host = hosts_.spec_under(vm);
    work.io = std::max(work.io, run_.flow.io_bytes[task] / host.io_bandwidth.count());
    work.external = std::max(work.external, run_.flow.external_bytes[task] / host.external_bandwidth.count());
  }

  /// `stamp` is that of the lease, and marks its events.
  void power_on(VmId vm, std::uint32_t stamp) {
    const Vm& type = run_.fleet[vm];
    Cpu& cpu = cpus_[vm] = {.stamp = stamp, .burstable = type.credits.has_value()};
    if (cpu.burstable) {
      const bool is_given = run_.vms[vm].lease == 1 && !run_.setup.credits.empty();
      const CreditBalance balance =
          is_given ? run_.setup.credits[vm] : quota_.launch(*type.credits, run_.now);
      cpu.credits = CreditAccount(*type.credits, type.cores, balance, run_.now);
      cpu.burstable = counts_credits_ || type.credits->surplus_price;
      if (!cpu.burstable) {
        has_skipped_credits_ = true;
        credit_horizon_ = std::min(credit_horizon_, cpu.credits.earliest_throttle());
      }
    }
    for (std::size_t changer = 0; changer < run_.draws.changers(); ++changer) draw_change(vm, changer, true);
    retime(vm);
  }

  /// It has no attempts left. Writes its credits into the record, and what it must pay for more.
  void power_off(LeaseRecord& record) {
    Cpu& cpu = cpus_[record.vm];
    cpu.stamp = 0;
    if (!cpu.burstable) return;
    cpu.credits.update(run_.now, 0);
    run_.outcome.throttled += Seconds(cpu.credits.throttled_seconds());
    record.cost = cpu.credits.take_surplus() / 60 * run_.fleet[record.vm].credits->surplus_price.value_or(0);
    run_.outcome.bill.surplus_credits += record.cost;
    record.credits = cpu.credits.balance();
  }

  /// The attempt's `time` begins at `base`, and an `attempt_end` event follows.
  [[gnu::always_inline]] void add(std::uint32_t index, double base, const TaskTime<Work>& time) {
    LiveAttempt& attempt = run_.attempts[index];
    attempt.compute_start = attempt.left_at = base + time.lead();
    attempt.all = attempt.left = time.work;
    if (cpus_[attempt.vm].burstable || hosts_.exist()) {
      if (attempt.compute_start > run_.now) {
        run_.events.push(attempt.compute_start, EventKind::compute_start, attempt.task, attempt.stamp, index);
      } else {
        use_cores(attempt, true);
      }
    }
    if (attempt.shared_bytes > 0) return await_io(index);
    attempt.phase = LiveAttempt::Phase::computing;
    schedule_end(index, base + time.total(cpus_[attempt.vm].pace));
  }

  /// For an attempt whose inputs have just arrived.
  void add(std::uint32_t index) { add(index, run_.now, {0, 0, run_.attempts[index].left}); }

  void on_io_start(std::uint32_t index) {
    const LiveAttempt& attempt = run_.attempts[index];
    shared_io_.join(index, attempt.shared_bytes * cpus_[attempt.vm].pace.io);
  }

  [[nodiscard]] double next_io_end() const { return shared_io_.next_end(); }
  void on_io_end() {
    shared_io_.take_ended([&](std::uint32_t index) {
      LiveAttempt& attempt = run_.attempts[index];
      attempt.phase = LiveAttempt::Phase::computing;
      attempt.io_end = attempt.left_at = run_.now;
      schedule_end(index, run_.now + (attempt.left * cpus_[attempt.vm].pace).longest());
    });
  }

  /// Its computation is over, or given up.
  void remove(LiveAttempt& attempt) {
    if (attempt.uses_cores) use_cores(attempt, false);
    shared_io_.leave(attempt);
  }

  /// Slots of the VM have been taken or given back.
  void note_slots(VmId vm) {
    if (paces_.follow_load()) reloaded_.push(vm);
  }

  /// The share of its computation that is done: that of the resource which is furthest behind.
  [[nodiscard]] double progress(const LiveAttempt& attempt) const {
    if (!(run_.now > attempt.compute_start)) return 0;
    if (attempt.phase == LiveAttempt::Phase::storing) return 1;
    const Work left = left_now(attempt);
    const auto share = [](double part, double all) { return all > 0 ? part / all : 0; };
    return 1 - Work{share(left.cpu, attempt.all.cpu), share(left.io, attempt.all.io),
                    share(left.external, attempt.all.external)}
                   .longest();
  }

  /// Counts the attempt's cores in its VM's busy ones, or takes them out.
  [[gnu::noinline]] void use_cores(LiveAttempt& attempt, bool uses) {
    if (attempt.uses_cores == uses) return;
    attempt.uses_cores = uses;
    cpus_[attempt.vm].busy += uses ? run_.flow.cores[attempt.task] : -run_.flow.cores[attempt.task];
    if (hosts_.exist()) hosts_.count_traffic(attempt.vm, attempt.task, uses ? 1 : -1);
    on_load_change(attempt.vm);
  }

  void on_speed_change(const Event& event) {
    const VmId vm(event.subject());
    if (cpus_[vm].stamp != event.stamp) return;
    draw_change(vm, event.slot, false);
    retime(vm);
  }

  void on_credit_check(const Event& event) {
    Cpu& cpu = cpus_[event.subject()];
    if (cpu.stamp != event.stamp || cpu.check_at != event.time()) return;
    cpu.check_at = infinity;
    on_load_change(VmId(event.subject()));
  }

  /// At the end of an instant, so that a task which takes over from another moves no neighbour's end.
  void follow_hosts() {
    hosts_.take_reshared([&](VmId vm) { retime_if_running(vm); });
  }

  /// Likewise.
  void follow_contention() {
    while (!reloaded_.empty()) retime_if_running(reloaded_.pop());
    shared_io_.settle();
  }

 private:
  struct Cpu {
    std::uint32_t stamp = 0;
    bool burstable = false;  ///< And its credits are counted.
    int busy = 0;
    Slowdown pace{};
    double throttle = 1;
    double check_at = infinity;
    CreditAccount credits{};
  };

  [[gnu::noinline]] void await_io(std::uint32_t index) {
    LiveAttempt& attempt = run_.attempts[index];
    attempt.phase = LiveAttempt::Phase::sharing_io;
    attempt.io_end = attempt.left_at = infinity;
    if (attempt.compute_start <= run_.now) return on_io_start(index);
    run_.events.push(attempt.compute_start, EventKind::io_start, attempt.task, attempt.stamp, index);
  }

  void retime_if_running(VmId vm) {
    if (run_.vms[vm].state == VmState::running) retime(vm);
  }

  void draw_change(VmId vm, std::size_t changer, bool is_first_of_lease) {
    const Seconds lasts = paces_.change(changer, run_.context(vm), is_first_of_lease);
    if (lasts == forever) return;
    run_.events.push(run_.now + lasts.count(), EventKind::speed_change, vm, cpus_[vm].stamp, narrow(changer));
  }

  void on_load_change(VmId vm) {
    Cpu& cpu = cpus_[vm];
    double use = cpu.busy;
    if (cpu.burstable) {
      cpu.credits.update(run_.now, cpu.busy);
      use = cpu.credits.use();
      // A check that comes too early only asks for the next, so a later one need not be queued now.
      if (cpu.credits.next_change() < cpu.check_at) {
        cpu.check_at = cpu.credits.next_change();
        run_.events.push(cpu.check_at, EventKind::credit_check, vm, cpu.stamp);
      }
      const double throttle = use < cpu.busy ? cpu.busy / use : 1;
      if (std::exchange(cpu.throttle, throttle) != throttle) retime(vm);
    }
    if (hosts_.exist()) hosts_.set_demand(narrow(vm), use);
  }

  [[nodiscard]] Work left_now(const LiveAttempt& attempt) const {
    return left_after(attempt.left, run_.now - attempt.left_at, cpus_[attempt.vm].pace);
  }

  [[gnu::noinline]] void retime(VmId vm) {
    Cpu& cpu = cpus_[vm];
    const Slowdown throttle{cpu.throttle, 1, 1};
    const Slowdown pace = paces_.of(vm, run_.vms[vm].slowdown, run_.vms[vm].free_cores,
                                    hosts_.exist() ? throttle * hosts_.sharing(vm) : throttle);
    if (pace == cpu.pace) return;
    for (auto index = run_.first_attempt[vm]; index != none; index = run_.attempts[index].next) {
      LiveAttempt& attempt = run_.attempts[index];
      if (attempt.phase != LiveAttempt::Phase::computing) continue;
      attempt.left = left_now(attempt);
      attempt.left_at = std::max(attempt.left_at, run_.now);
      schedule_end(index, attempt.left_at + (attempt.left * pace).longest());
    }
    cpu.pace = pace;
  }

  [[gnu::always_inline]] void schedule_end(std::uint32_t index, double end) {
    LiveAttempt& attempt = run_.attempts[index];
    if (!(end < infinity)) refuse_endless(attempt.task);
    attempt.compute_end = end;
    attempt.end_stamp = run_.new_stamp();
    run_.events.push(end, EventKind::attempt_end, attempt.task, attempt.end_stamp, index);
  }

  [[noreturn, gnu::cold, gnu::noinline]] void refuse_endless(TaskId task) const {
    fail(run_.flow.about(task), " takes too long to count: its end is not a finite time");
  }

  RunState& run_;
  Hosts& hosts_;
  SharedIo shared_io_;
  Paces paces_;
  LaunchQuota quota_;
  bool counts_credits_ = true;
  bool has_skipped_credits_ = false;
  double credit_horizon_ = infinity;
  Fifo<VmId> reloaded_;
  std::vector<Cpu> cpus_;
};

}  // namespace virga::detail
