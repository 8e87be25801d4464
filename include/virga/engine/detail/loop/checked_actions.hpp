// The door between policies and the engine: every action and plan is checked here before it takes effect.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include <virga/engine/detail/loop/attempts.hpp>
#include <virga/engine/detail/loop/leases.hpp>
#include <virga/engine/detail/loop/run_state.hpp>
#include <virga/engine/detail/loop/tasks.hpp>

namespace virga::detail {

inline std::string_view state_name(VmState state) {
  constexpr std::array<std::string_view, 7> names{
      "not leased", "waiting for a host", "fetching its image",  "booting",
      "running",    "draining",           "down after a failure"};
  return names[static_cast<std::size_t>(state)];
}

inline std::string_view state_name(TaskState state) {
  constexpr std::array<std::string_view, 4> names{"not ready", "ready and not running", "running already",
                                                  "finished"};
  return names[static_cast<std::size_t>(state)];
}

class CheckedActions final : public Actions {
 public:
  CheckedActions(RunState& run, Tasks& tasks, Attempts& attempts, Leases& leases, Files& files,
                 const Hosts& hosts)
      : run_(run), tasks_(tasks), attempts_(attempts), leases_(leases), files_(files), hosts_(hosts) {}

  void start(TaskId task, VmId vm) override {
    require_ids("start", task, vm);
    require_state("start", task, vm, TaskState::ready);
    require_unqueued("start", task, vm);
    require_room("start", task, vm);
    tasks_.start(task, vm);
  }

  void queue(TaskId task, VmId vm) override {
    require_ids("queue", task, vm);
    if (run_.tasks[task].state != TaskState::waiting) require_state("queue", task, vm, TaskState::ready);
    require_unqueued("queue", task, vm);
    require_fit("queue", task, vm);
    tasks_.queue(task, vm);
  }

  void copy(TaskId task, VmId vm) override {
    require_ids("copy", task, vm);
    require_state("copy", task, vm, TaskState::running);
    if (attempts_.find(task, vm) != none) refuse("copy", task, vm, "the task runs there already");
    require_room("copy", task, vm);
    attempts_.launch(task, vm);
  }

  void cancel(TaskId task, VmId vm) override {
    require_ids("cancel", task, vm);
    const std::uint32_t attempt = attempts_.find(task, vm);
    if (attempt == none) refuse("cancel", task, vm, "the task does not run there");
    tasks_.cancel(attempt);
  }

  void lease(VmId vm) override {
    require_vm("lease", vm);
    if (run_.vms[vm].state != VmState::off) refuse("lease", vm, "it is ", state_name(run_.vms[vm].state));
    leases_.lease(vm);
  }

  void release(VmId vm) override {
    require_vm("release", vm);
    const VmEntry& entry = run_.vms[vm];
    if (entry.state == VmState::off || entry.state > VmState::running)
      refuse("release", vm, "it is ", state_name(entry.state));
    if (run_.first_attempt[vm] != none)
      refuse("release", vm, "it runs ", run_.flow.names[run_.attempts[run_.first_attempt[vm]].task]);
    if (entry.queued > 0) refuse("release", vm, "ready tasks are queued for it");
    leases_.release(vm);
  }

  void wake_at(double time, std::size_t tag) override {
    if (!(time >= run_.now && time < infinity)) {
      fail<PolicyError>("at ", run_.now, " s, cannot set a timer for ", time,
                        " s: it must be finite and not in the past");
    }
    const std::uint64_t wide = tag;
    run_.events.push(time, EventKind::timer, run_.new_stamp(), static_cast<std::uint32_t>(wide >> 32),
                     narrow(tag));
  }
  static std::size_t tag_of(const Event& timer) {
    return static_cast<std::size_t>(std::uint64_t{timer.stamp} << 32 | timer.slot);
  }

  std::span<const RunningAttempt> running() override { return attempts_.running(); }
  std::span<const HeldInput> held_inputs(TaskId task) override { return files_.held_inputs(task); }

  [[nodiscard]] double missing_bytes(TaskId task, VmId vm) const override {
    return files_.tracked() ? files_.missing_bytes(run_.flow.inputs[task], vm) : run_.flow.input_bytes[task];
  }

  [[nodiscard]] std::size_t host_count() const override { return hosts_.count(); }
  [[nodiscard]] std::uint32_t host_of(VmId vm) const override { return hosts_.host_of(vm); }
  [[nodiscard]] HostReading host(HostId host) const override {
    if (host >= hosts_.count()) refuse_id("read a host", "host", host, hosts_.count());
    return hosts_.reading(host);
  }

  [[gnu::noinline]] void check(const Plan& plan) {
    const FlatWorkflow& flow = run_.flow;
    if (plan.vm.size() != flow.size() || (!plan.order.empty() && plan.order.size() != flow.size())) {
      fail<PolicyError>("the plan has ", plan.vm.size(), " VMs and an order of ", plan.order.size(),
                        " tasks, for a workflow of ", flow.size());
    }
    for (const TaskId task : flow.ids()) {
      require_ids("plan", task, plan.vm[task]);
      require_fit("plan", task, plan.vm[task]);
    }
    seen_.assign(plan.order.size(), 0);
    for (const TaskId task : plan.order) {
      require_ids("plan", task, VmId(0));
      if (seen_[task] != 0) refuse("plan", task, plan.vm[task], "it is twice in the order");
      for (const TaskId parent : flow.parents[task]) {
        if (seen_[parent] == 0)
          refuse("plan", task, plan.vm[task], "the order has it before its parent ", flow.names[parent]);
      }
      seen_[task] = 1;
    }
  }

 private:
  using Text = std::string_view;

  [[noreturn, gnu::cold, gnu::noinline]] void refuse(Text action, TaskId task, VmId vm, Text why,
                                                     Text more = {}) const {
    fail<PolicyError>("at ", run_.now, " s, cannot ", action, " task '", run_.flow.names[task], "' on ",
                      run_.about(vm), ": ", why, more);
  }
  [[noreturn, gnu::cold, gnu::noinline]] void refuse(Text action, VmId vm, Text why, Text more = {}) const {
    fail<PolicyError>("at ", run_.now, " s, cannot ", action, " ", run_.about(vm), ": ", why, more);
  }
  [[noreturn, gnu::cold, gnu::noinline]] static void refuse_id(Text action, Text kind, std::size_t id,
                                                               std::size_t count) {
    fail<PolicyError>("cannot ", action, ": there is no ", kind, " ", id, ", as there are only ", count);
  }
  [[noreturn, gnu::cold, gnu::noinline]] void refuse_room(Text action, TaskId task, VmId vm) const {
    const VmEntry& entry = run_.vms[vm];
    if (entry.state != VmState::running) refuse(action, task, vm, "the VM is ", state_name(entry.state));
    const bool cores = run_.flow.cores[task] > entry.free_cores;
    refuse(action, task, vm,
           cat("the VM is full: it has ", cores ? entry.free_cores : entry.free_memory,
               cores ? " cores" : " bytes of memory", " free, and the task needs ",
               cores ? run_.flow.cores[task] : run_.flow.memory[task]));
  }

  void require_vm(Text action, VmId vm) const {
    if (vm >= run_.fleet.size()) refuse_id(action, "VM", vm, run_.fleet.size());
  }
  void require_ids(Text action, TaskId task, VmId vm) const {
    if (task >= run_.flow.size()) refuse_id(action, "task", task, run_.flow.size());
    require_vm(action, vm);
  }
  void require_state(Text action, TaskId task, VmId vm, TaskState state) const {
    if (run_.tasks[task].state != state)
      refuse(action, task, vm, "the task is ", state_name(run_.tasks[task].state));
  }
  void require_unqueued(Text action, TaskId task, VmId vm) const {
    if (run_.tasks[task].vm != none) refuse(action, task, vm, "the task is queued already");
  }
  void require_runs_on(Text action, TaskId task, VmId vm) const {
    if (!run_.scene.runs_on(task, vm)) refuse(action, task, vm, "the task's runs_on is false for this VM");
  }
  void require_fit(Text action, TaskId task, VmId vm) const {
    require_runs_on(action, task, vm);
    if (!run_.scene.fits(task, vm))
      refuse(action, task, vm, "the task needs more cores or memory than the VM has");
  }
  void require_room(Text action, TaskId task, VmId vm) const {
    require_runs_on(action, task, vm);
    const VmEntry& entry = run_.vms[vm];
    if (run_.flow.cores[task] > entry.free_cores || run_.flow.memory[task] > entry.free_memory)
      refuse_room(action, task, vm);
  }

  RunState& run_;
  Tasks& tasks_;
  Attempts& attempts_;
  Leases& leases_;
  Files& files_;
  const Hosts& hosts_;
  std::vector<std::uint8_t> seen_;
};

}  // namespace virga::detail
