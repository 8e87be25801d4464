// How fast each VM computes, and so when its jobs end.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include <virga/core/detail/array.hpp>
#include <virga/engine/detail/credit_account.hpp>
#include <virga/engine/detail/loop/hosts.hpp>
#include <virga/engine/detail/loop/run_state.hpp>

namespace virga::detail {

inline Work operator*(const Work& work, const Slowdown& slowdown) {
  return {work.cpu * slowdown.cpu, work.io * slowdown.io, work.external * slowdown.external};
}

/// A job's end is a closed form and one event. Only when its VM's pace changes, through noise, credits or a
/// crowded host, is the work done so far booked and the end moved.
class Processors {
 public:
  Processors(RunState& run, Hosts& hosts)
      : run_(run), hosts_(hosts), cpus_(run.fleet.size()), changes_(run.fleet.size() * run.luck.changers()) {}

  /// `stamp` is that of the lease, and marks its events.
  void power_on(VmId vm, std::uint32_t stamp) {
    const Vm& type = run_.fleet[vm];
    Cpu& cpu = cpus_[vm] = {.stamp = stamp, .burstable = type.credits.has_value()};
    if (cpu.burstable) {
      const CreditBalance balance =
          run_.vms[vm].lease == 1 ? run_.setup.first_balance(vm) : type.credits->balance;
      cpu.credits = CreditAccount(*type.credits, type.cores, balance, run_.now);
    }
    for (std::size_t changer = 0; changer < run_.luck.changers(); ++changer) {
      change(vm, changer).count = 0;
      draw_change(vm, changer);
    }
    retime(vm);
  }

  /// It has no jobs left. Gives its credits.
  std::optional<CreditBalance> power_off(VmId vm) {
    Cpu& cpu = cpus_[vm];
    cpu.stamp = 0;
    if (!cpu.burstable) return std::nullopt;
    cpu.credits.update(run_.now, 0);
    run_.outcome.throttled += Seconds(cpu.credits.throttled_seconds());
    return cpu.credits.balance();
  }

  /// The job's computation begins `lead` after `base`, and a `job_end` event follows.
  void add(std::uint32_t index, double base, double lead) {
    Job& job = run_.jobs[index];
    job.compute_start = job.left_at = base + lead;
    job.all = job.left;
    if (cpus_[job.vm].burstable || hosts_.exist()) {
      if (job.compute_start > run_.now) {
        run_.events.push(job.compute_start, EventKind::compute_start, job.task, job.stamp, index);
      } else {
        use_cores(job, true);
      }
    }
    job.phase = Job::Phase::computing;
    // The fast paths add in this same order, to give the same bits.
    schedule_end(index, base + (lead + (job.left * cpus_[job.vm].pace).longest()));
  }

  /// The share of its computation that is done: that of the resource which is furthest behind.
  [[nodiscard]] double progress(const Job& job) const {
    if (!(run_.now > job.compute_start)) return 0;
    if (job.phase == Job::Phase::storing) return 1;
    const Work left = left_now(job);
    const auto share = [](double part, double all) { return all > 0 ? part / all : 0; };
    return 1 - Work{share(left.cpu, job.all.cpu), share(left.io, job.all.io),
                    share(left.external, job.all.external)}
                   .longest();
  }

  /// Counts the job's cores in its VM's busy ones, or takes them out.
  void use_cores(Job& job, bool uses) {
    if (job.uses_cores == uses) return;
    job.uses_cores = uses;
    cpus_[job.vm].busy += uses ? run_.flow.cores[job.task] : -run_.flow.cores[job.task];
    on_load_change(job.vm);
  }

  void on_speed_change(const Event& event) {
    const VmId vm(event.subject());
    if (cpus_[vm].stamp != event.stamp) return;
    draw_change(vm, event.slot);
    retime(vm);
  }

  void on_credit_check(const Event& event) {
    Cpu& cpu = cpus_[event.subject()];
    if (cpu.stamp != event.stamp || cpu.check_at != event.time) return;
    cpu.check_at = infinity;
    on_load_change(VmId(event.subject()));
  }

  /// At the end of an instant, so that a task which takes over from another moves no neighbour's end.
  void follow_hosts() {
    hosts_.take_reshared([&](VmId vm) {
      if (run_.vms[vm].state == VmState::running) retime(vm);
    });
  }

 private:
  struct Cpu {
    std::uint32_t stamp = 0;
    bool burstable = false;
    int busy = 0;
    Slowdown pace{};
    double throttle = 1;
    double check_at = infinity;
    CreditAccount credits{};
  };

  struct Change {
    Slowdown slowdown;
    std::uint32_t count = 0;
  };

  Change& change(VmId vm, std::size_t changer) { return changes_[vm * run_.luck.changers() + changer]; }

  void draw_change(VmId vm, std::size_t changer) {
    Change& current = change(vm, changer);
    const SpeedChange next = run_.luck.change(changer, vm, run_.vms[vm].lease, current.count++);
    current.slowdown = next.slowdown;
    if (next.lasts == forever) return;
    run_.events.push(run_.now + next.lasts.count(), EventKind::speed_change, vm, cpus_[vm].stamp,
                     narrow(changer));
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

  [[nodiscard]] Work left_now(const Job& job) const {
    const double elapsed = run_.now - job.left_at;
    if (!(elapsed > 0)) return job.left;
    const Slowdown& pace = cpus_[job.vm].pace;
    return {std::max(0.0, job.left.cpu - elapsed / pace.cpu), std::max(0.0, job.left.io - elapsed / pace.io),
            std::max(0.0, job.left.external - elapsed / pace.external)};
  }

  [[gnu::noinline]] void retime(VmId vm) {
    Cpu& cpu = cpus_[vm];
    Slowdown pace = run_.luck.run() * run_.vms[vm].slowdown;
    for (std::size_t changer = 0; changer < run_.luck.changers(); ++changer)
      pace = pace * change(vm, changer).slowdown;
    pace.cpu *= cpu.throttle * (hosts_.exist() ? hosts_.crowding(hosts_.host_of(vm)) : 1);
    if (pace == cpu.pace) return;
    for (auto index = run_.first_job[vm]; index != none; index = run_.jobs[index].next) {
      Job& job = run_.jobs[index];
      if (job.phase != Job::Phase::computing) continue;
      job.left = left_now(job);
      job.left_at = std::max(job.left_at, run_.now);
      schedule_end(index, job.left_at + (job.left * pace).longest());
    }
    cpu.pace = pace;
  }

  void schedule_end(std::uint32_t index, double end) {
    Job& job = run_.jobs[index];
    if (!(end < infinity))
      fail(run_.flow.about(job.task), " takes too long to count: its end is not a finite time");
    job.compute_end = end;
    job.end_stamp = run_.new_stamp();
    run_.events.push(end, EventKind::job_end, job.task, job.end_stamp, index);
  }

  RunState& run_;
  Hosts& hosts_;
  Array<Cpu> cpus_;
  Array<Change> changes_;
};

}  // namespace virga::detail
