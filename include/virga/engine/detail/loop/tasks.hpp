// Tasks from waiting to finished: readiness, the VMs' queues, and retries.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/engine/detail/admission.hpp>
#include <virga/engine/detail/loop/attempts.hpp>
#include <virga/engine/detail/loop/files.hpp>
#include <virga/engine/detail/loop/run_state.hpp>
#include <virga/schedule/scheduler.hpp>

namespace virga::detail {

class Tasks {
 public:
  Tasks(RunState& run, Attempts& attempts, Files& files)
      : run_(run),
        flow_(run.flow),
        attempts_(attempts),
        files_(files),
        admission_(run.flow, run.platform.caps) {}

  /// Ready tasks that the scheduler has not been told of.
  Fifo<TaskId> unannounced;

  void reset() {
    queues_.assign(run_.fleet.size(), Queue());
    finished_at_.assign(flow_.parts.empty() ? 0 : flow_.size(), infinity);
    unannounced.clear();
    admission_.reset();
    delayed_ = 0;
  }

  /// Whether a task will become ready at a time that is already known.
  [[nodiscard]] bool any_delayed() const { return delayed_ > 0; }

  /// Of a part of a merged workflow, from its own start. It ends with the run, if the run fails before it.
  [[nodiscard]] Seconds makespan(const WorkflowPart& part) const {
    double end = part.start.count();
    for (std::size_t task = part.first; task < part.first + part.size; ++task)
      end = std::max(end, std::min(run_.now, finished_at_[task]));
    return Seconds(end) - part.start;
  }

  /// The plan has been checked.
  void follow(const Plan& plan) {
    for (const TaskId task : flow_.ids()) run_.tasks[task].vm = is_join(task) ? none : narrow(plan.vm[task]);
    // Under a cap, the tasks in flight could all be waiting for one that is held back.
    if (admission_.is_on()) return;
    next_in_order_.resize(plan.order.size());
    for (auto task = plan.order.rbegin(); task != plan.order.rend(); ++task) {
      if (is_join(*task)) continue;
      next_in_order_[*task] = std::exchange(queues_[plan.vm[*task]].in_order, narrow(*task));
      run_.tasks[*task].in_order = true;
    }
  }

  void release_roots() {
    for (const TaskId task : flow_.topological_order) {
      if (!flow_.parents[task].empty()) return;
      ready_at(task, flow_.release[task]);
    }
  }

  void on_ready_event(TaskId task) {
    --delayed_;
    become_ready(task);
  }

  void start(TaskId task, VmId vm) {
    TaskEntry& entry = run_.tasks[task];
    entry.state = TaskState::running;
    entry.vm = none;
    entry.in_order = false;
    --run_.ready_count;
    attempts_.launch(task, vm);
  }

  void queue(TaskId task, VmId vm) {
    if (is_join(task)) return;
    run_.tasks[task].vm = narrow(vm);
    if (files_.tracked()) {
      for (const TaskId parent : flow_.parents[task]) {
        if (run_.tasks[parent].state == TaskState::finished) prefetch(parent, task);
      }
    }
    if (run_.tasks[task].state == TaskState::ready) wait_for_vm(task);
  }

  void on_prefetched(TaskId task) {
    TaskEntry& entry = run_.tasks[task];
    if (--entry.prefetches == 0 && entry.state == TaskState::ready) enqueue(task);
  }

  /// Starts what waits for this VM, as far as there is room. A task that was moved here goes before a plan's.
  void start_queued(VmId vm) {
    Queue& queue = queues_[vm];
    VmEntry& entry = run_.vms[vm];
    while (entry.queued > 0) {
      const std::uint32_t next = queue.first != none ? queue.first : queue.in_order;
      if (next == none || run_.tasks[next].state != TaskState::ready || run_.tasks[next].prefetches > 0)
        return;
      if (flow_.cores[next] > entry.free_cores || flow_.memory[next] > entry.free_memory) return;
      if (next == queue.first) {
        queue.first = run_.tasks[next].next_in_queue;
      } else {
        queue.in_order = next_in_order_[next];
      }
      --entry.queued;
      start(TaskId(next), vm);
    }
  }

  void finish(std::uint32_t attempt) {
    const TaskId task = run_.attempts[attempt].task;
    const VmId vm = run_.attempts[attempt].vm;
    TaskEntry& entry = run_.tasks[task];
    entry.state = TaskState::finished;
    entry.vm = narrow(vm);
    entry.lease = run_.vms[vm].lease;
    ++run_.finished_count;
    attempts_.end(attempt, AttemptStatus::finished);
    while (entry.newest_attempt != none) attempts_.end(entry.newest_attempt, AttemptStatus::cancelled);
    if (!finished_at_.empty()) finished_at_[task] = run_.now;
    if (run_.platform.network.data == DataModel::incoming) run_.store(flow_.output_bytes[task]);
    files_.on_finish(task, vm);
    if (admission_.is_on()) admission_.release(task, [&](TaskId next) { become_ready(next); });
    release_children(task);
  }

  void cancel(std::uint32_t attempt) {
    const TaskId task = run_.attempts[attempt].task;
    attempts_.end(attempt, AttemptStatus::cancelled);
    if (run_.tasks[task].running == 0) become_ready(task);
  }

  void fail_attempt(std::uint32_t attempt, std::string_view cause) {
    const TaskId task = run_.attempts[attempt].task;
    const VmId vm = run_.attempts[attempt].vm;
    TaskEntry& entry = run_.tasks[task];
    attempts_.end(attempt, AttemptStatus::failed, cause);
    ++run_.outcome.failed_attempts;
    ++entry.failures;
    entry.failed_on = narrow(vm);
    // A copy that still runs may yet succeed, but copies cannot go on failing in turn for ever.
    if (entry.failures > run_.setup.retries.limit + entry.running) run_.outcome.failed = true;
    if (entry.running > 0) return;
    entry.state = TaskState::waiting;
    if (run_.setup.scheduler.is_planner) entry.vm = narrow(least_loaded_other(task, vm));
    if (!run_.outcome.failed) ready_at(task, run_.now + run_.setup.retries.delay.count());
  }

 private:
  struct Queue {
    std::uint32_t first = none;
    std::uint32_t last = none;
    std::uint32_t in_order = none;  ///< The task whose turn it is in a plan's order.
  };

  [[nodiscard]] bool is_join(TaskId task) const { return flow_.joins > 0 && flow_.is_join[task] != 0; }

  void release_children(TaskId task) {
    const double delay = run_.platform.overheads.ready_delay.count() * run_.draws.overhead_factor();
    for (const TaskId child : flow_.children[task]) {
      TaskEntry& waiting = run_.tasks[child];
      if (waiting.vm != none) prefetch(task, child);
      if (--waiting.waiting_parents > 0) continue;
      ready_at(child, std::max(is_join(child) ? run_.now : run_.now + delay, flow_.release[child]));
    }
  }

  [[gnu::noinline]] void pass_join(TaskId join) {
    run_.tasks[join].state = TaskState::finished;
    ++run_.finished_count;
    if (!finished_at_.empty()) finished_at_[join] = run_.now;
    release_children(join);
  }

  [[gnu::always_inline]] void ready_at(TaskId task, double time) {
    if (time <= run_.now) return become_ready(task);
    ++delayed_;
    run_.events.push(time, EventKind::task_ready, task);
  }

  [[gnu::always_inline]] void become_ready(TaskId task) {
    if (is_join(task)) return pass_join(task);
    if (admission_.is_on() && !admission_.admit(task)) return;
    TaskEntry& entry = run_.tasks[task];
    entry.state = TaskState::ready;
    entry.ready_at = run_.now;
    ++run_.ready_count;
    for (ErasedObserver* observer : run_.observers) observer->on_ready(task);
    if (entry.vm == none) return unannounced.push(task);
    wait_for_vm(task);
  }

  [[gnu::noinline]] void wait_for_vm(TaskId task) {
    const TaskEntry& entry = run_.tasks[task];
    ++run_.vms[entry.vm].queued;
    if (entry.prefetches == 0) enqueue(task);
  }

  void enqueue(TaskId task) {
    TaskEntry& entry = run_.tasks[task];
    run_.changed_vms.join(entry.vm);
    if (entry.in_order) return;
    Queue& queue = queues_[entry.vm];
    entry.next_in_queue = none;
    (queue.first == none ? queue.first : run_.tasks[queue.last].next_in_queue) = narrow(task);
    queue.last = narrow(task);
  }

  [[gnu::noinline]] void prefetch(TaskId parent, TaskId child) {
    TaskEntry& entry = run_.tasks[child];
    entry.prefetches += attempts_.prefetch(parent, child, VmId(entry.vm));
  }

  [[nodiscard]] VmId least_loaded_other(TaskId task, VmId failed) const {
    VmId best = failed;
    double least = infinity;
    for (const VmId vm : run_.scene.vms()) {
      const VmEntry& entry = run_.vms[vm];
      if (vm == failed || entry.state != VmState::running || !run_.scene.fits(task, vm)) continue;
      const double load = (static_cast<double>(entry.queued) - entry.free_cores) / run_.fleet[vm].cores;
      if (load >= least) continue;
      least = load;
      best = vm;
    }
    return best;
  }

  RunState& run_;
  const FlatWorkflow& flow_;
  Attempts& attempts_;
  Files& files_;
  Admission admission_;
  std::vector<Queue> queues_;
  std::vector<std::uint32_t> next_in_order_;  ///< By task: the next on the same VM.
  std::vector<double> finished_at_;           ///< Kept only for a merged workflow.
  std::size_t delayed_ = 0;
};

}  // namespace virga::detail
