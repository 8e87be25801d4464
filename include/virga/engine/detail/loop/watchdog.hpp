// Ends a run that makes no progress with an error that says where it stands.
#pragma once

#include <cstddef>
#include <string>

#include <virga/engine/detail/loop/attempts.hpp>
#include <virga/engine/detail/loop/checked_actions.hpp>
#include <virga/engine/detail/loop/run_state.hpp>
#include <virga/engine/detail/loop/tasks.hpp>

namespace virga::detail {

/// Timers, checks and speed changes never run out, so an empty queue is not the only sign of a stall.
/// Progress is an attempt that finishes or fails, or one of the finitely many releases and background jobs.
class Watchdog {
 public:
  Watchdog(const RunState& run, const Attempts& attempts, const Tasks& tasks)
      : run_(run), attempts_(attempts), tasks_(tasks) {}

  void note_progress() { steps_ = steps_in_instant_ = 0; }
  void note_time_passing() { steps_in_instant_ = 0; }

  void count_step() {
    ++steps_in_instant_;
    if (++steps_ > patience_) check();
  }

  [[noreturn, gnu::cold]] void refuse(const std::string& why) const {
    std::size_t example = 0;
    for (const TaskId task : run_.flow.topological_order) {
      example = task;
      if (run_.tasks[task].state != TaskState::finished) break;
    }
    const TaskEntry& entry = run_.tasks[example];
    const std::string where = entry.vm == none ? ""
                                               : cat(", and is queued on ", run_.about(VmId(entry.vm)),
                                                     ", which is ", state_name(run_.vms[entry.vm].state));
    fail<PolicyError>("the run makes no progress at ", run_.now, " s: ", why, ", and ",
                      run_.flow.size() - run_.finished_count, " tasks are unfinished. Task '",
                      run_.flow.names[example], "' is ", state_name(entry.state), where, ". ", advice());
  }

 private:
  [[gnu::noinline]] void check() const {
    if (steps_in_instant_ > patience_) refuse("events follow one another without time passing");
    if (!expects_progress() || steps_ > 100 * patience_)
      refuse(cat(steps_, " events have passed since a task last ended"));
  }

  [[nodiscard]] bool expects_progress() const {
    if (attempts_.count() > 0 || tasks_.any_delayed() || run_.starting_count > 0) return true;
    for (const VmEntry& vm : run_.vms) {
      if (vm.state > VmState::running) return true;
    }
    return false;
  }

  [[nodiscard]] std::string advice() const {
    for (const VmId vm : run_.scene.vms()) {
      if (run_.vms[vm].state != VmState::waiting_for_host) continue;
      return cat(run_.about(vm),
                 " waits for a host with room for it: add hosts, list larger types first, place by first "
                 "fit, or let a planner keep only its mapping");
    }
    return "Does the scheduler start every ready task, and is a VM leased that it fits?";
  }

  const RunState& run_;
  const Attempts& attempts_;
  const Tasks& tasks_;
  /// More steps than all tasks, inputs and VMs could cause between two tasks' ends.
  std::size_t patience_ =
      200'000 + 20 * (run_.flow.size() + run_.flow.inputs.values.size() + run_.fleet.size());
  std::size_t steps_ = 0;
  std::size_t steps_in_instant_ = 0;
};

}  // namespace virga::detail
