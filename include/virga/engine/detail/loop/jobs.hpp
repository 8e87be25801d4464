// One attempt from taking its slot to giving it back: overheads, inputs, computation, outputs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include <virga/core/detail/array.hpp>
#include <virga/engine/detail/dispatcher.hpp>
#include <virga/engine/detail/loop/files.hpp>
#include <virga/engine/detail/loop/processors.hpp>
#include <virga/engine/detail/loop/run_state.hpp>
#include <virga/engine/detail/loop/transfers.hpp>

namespace virga::detail {

class Jobs {
 public:
  Jobs(RunState& run, Processors& processors, Transfers& transfers, Files& files)
      : run_(run),
        flow_(run.flow),
        network_(run.platform.network),
        processors_(processors),
        transfers_(transfers),
        files_(files),
        dispatcher_(run.platform.overheads) {}

  void reset() {
    dispatcher_ = Dispatcher(run_.platform.overheads, run_.luck.overhead_factor());
    busy_.assign(flow_.size(), 0);
    count_ = 0;
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] double busy_core_seconds() const { return sum_in_order(busy_); }
  [[nodiscard]] const std::string& cause(std::uint32_t job) const { return causes_[job]; }

  /// The VM has room for the task.
  void launch(TaskId task, VmId vm) {
    const std::uint32_t index = take_slot(task, vm);
    Job& job = run_.jobs[index];
    const BasicAttempt attempt = run_.luck.attempt(task, vm, job.number, run_.now);
    job.left = nominal_work(flow_, task, flow_.runtime[task], run_.fleet[vm]) *
               run_.luck.compute(attempt, run_.vms[vm].lease);
    if (run_.luck.has(failure_hook)) draw_failure(index, attempt);
    for (Watcher* watcher : run_.watchers) watcher->on_start(task, vm);

    const double dispatched = dispatcher_.admit(run_.now, flow_.input_bytes[task]);
    const double overhead = slot_overhead(flow_, task, run_.platform.overheads) * run_.luck.overhead_factor();
    job.fetch_start = dispatched + overhead;
    if (!(job.fetch_start < infinity))
      fail(flow_.about(task), " waits too long to count: its start is not a finite time");
    const bool fixed = has_fixed_input_time(task);
    const double fetch = fixed ? incoming_time(flow_, task, run_.fleet[vm]) : 0;
    if (fetch > 0 || !fixed || output_bytes(task) > 0) job.transfer_factor = run_.luck.transfer(attempt);
    if (fixed) return processors_.add(index, dispatched, overhead + fetch * job.transfer_factor);
    if (job.fetch_start == run_.now) return fetch_inputs(index);
    run_.events.push(job.fetch_start, EventKind::fetch, task, job.stamp, index);
  }

  /// One transfer from each task or store that has something which the job's VM lacks.
  void fetch_inputs(std::uint32_t index) {
    Job& job = run_.jobs[index];
    Transfer transfer{.task = narrow(job.task), .job = index, .to = narrow(job.vm)};
    if (files_.tracked()) {
      for (auto left = flow_.inputs[job.task]; !left.empty();) {
        const auto inputs = from_one_producer(left);
        job.transfers += transfers_.bring(transfer, inputs, job.transfer_factor);
        left = left.subspan(inputs.size());
      }
    } else {
      transfer.bytes = flow_.input_bytes[job.task];
      transfers_.begin(transfer, job.transfer_factor);
      job.transfers = 1;
    }
    if (job.transfers == 0) processors_.add(index, run_.now, 0);
  }

  /// Sends a finished parent's data to the VM that its child is queued on. Gives the ends to wait for.
  std::uint32_t prefetch(TaskId parent, TaskId child, VmId vm) {
    if (!files_.tracked() || flow_.measured_transfer[child] >= 0 || run_.vms[vm].state != VmState::running)
      return 0;
    const auto all = flow_.inputs[child];
    const auto first = std::partition_point(all.begin(), all.end(),
                                            [&](const Input& input) { return input.producer < parent; });
    if (first == all.end() || first->producer != parent) return 0;
    const double factor =
        run_.luck.transfer(run_.luck.attempt(child, vm, run_.tasks[child].attempts, run_.now));
    return transfers_.bring({.kind = TransferKind::prefetch, .task = narrow(child), .to = narrow(vm)},
                            from_one_producer({first, all.end()}), factor);
  }

  void on_transfer_done(std::uint32_t index) {
    Job& job = run_.jobs[index];
    if (--job.transfers > 0) return;
    if (job.phase == Job::Phase::fetching) return processors_.add(index, run_.now, 0);
    run_.events.push(run_.now, EventKind::job_end, job.task, job.end_stamp = run_.new_stamp(), index);
  }

  /// At a `job_end` event. Says whether the job is through, or has outputs to write first.
  bool is_through(std::uint32_t index) {
    Job& job = run_.jobs[index];
    const double bytes = output_bytes(job.task);
    if (job.phase == Job::Phase::storing || job.doomed || bytes == 0) return true;
    job.phase = Job::Phase::storing;
    processors_.use_cores(job, false);
    job.transfers = 1;
    transfers_.begin({TransferKind::output, narrow(job.task), index, narrow(job.vm), none, bytes},
                     job.transfer_factor);
    return false;
  }

  /// Ends a job in any phase, and gives its slot back.
  void end(std::uint32_t index, AttemptStatus status, std::string_view cause = {}) {
    Job& job = run_.jobs[index];
    job.phase = Job::Phase::over;
    job.stamp = job.end_stamp = 0;
    processors_.use_cores(job, false);
    if (job.transfers > 0) transfers_.cancel_job(index);
    if (job.compute_start <= run_.now && has_fixed_input_time(job.task))
      run_.moved_bytes += flow_.input_bytes[job.task];
    busy_[job.task] += (run_.now - job.start) * flow_.cores[job.task];

    (job.previous == none ? run_.first_job[job.vm] : run_.jobs[job.previous].next) = job.next;
    if (job.next != none) run_.jobs[job.next].previous = job.previous;
    std::uint32_t* link = &run_.tasks[job.task].job;
    while (*link != index) link = &run_.jobs[*link].twin;
    *link = job.twin;
    --run_.tasks[job.task].running;
    --count_;
    occupy(job.vm, -flow_.cores[job.task], -flow_.memory[job.task]);
    run_.note_free(job.vm);
    if (!run_.watchers.empty()) report(job, status, cause);
    run_.jobs.release(index);
  }

  /// The task's job on this VM, or `none`.
  [[nodiscard]] std::uint32_t find(TaskId task, VmId vm) const {
    std::uint32_t index = run_.tasks[task].job;
    while (index != none && run_.jobs[index].vm != vm) index = run_.jobs[index].twin;
    return index;
  }

  std::span<const RunningAttempt> running() {
    running_.clear();
    for (std::uint32_t index = 0; index < run_.jobs.extent(); ++index) {
      const Job& job = run_.jobs[index];
      if (job.phase == Job::Phase::over) continue;
      running_.push_back({job.task, job.vm, Seconds(job.start), processors_.progress(job), job.is_copy});
    }
    return running_;
  }

 private:
  /// Whether its wait for inputs is known at its start, and so needs no events.
  [[nodiscard]] bool has_fixed_input_time(TaskId task) const {
    return (network_.data == DataModel::incoming && !network_.shared_links) ||
           flow_.measured_transfer[task] >= 0 || flow_.input_bytes[task] == 0;
  }

  [[nodiscard]] double output_bytes(TaskId task) const {
    if (network_.data == DataModel::incoming) return 0;
    return network_.data == DataModel::direct ? flow_.final_bytes[task] : flow_.output_bytes[task];
  }

  static std::span<const Input> from_one_producer(std::span<const Input> inputs) {
    std::size_t count = 1;
    while (count < inputs.size() && inputs[count].producer == inputs[0].producer) ++count;
    return inputs.first(count);
  }

  std::uint32_t take_slot(TaskId task, VmId vm) {
    TaskSlot& slot = run_.tasks[task];
    const std::uint32_t index = run_.jobs.acquire();
    const std::uint32_t next = std::exchange(run_.first_job[vm], index);
    if (next != none) run_.jobs[next].previous = index;
    run_.jobs[index] = {.task = task,
                        .vm = vm,
                        .phase = Job::Phase::fetching,
                        .is_copy = slot.running++ > 0,
                        .number = slot.attempts++,
                        .stamp = run_.new_stamp(),
                        .next = next,
                        .twin = std::exchange(slot.job, index),
                        .start = run_.now,
                        .compute_start = infinity,
                        .compute_end = infinity};
    ++count_;
    occupy(vm, flow_.cores[task], flow_.memory[task]);
    run_.free_vms.leave(vm);
    if (run_.vms[vm].free_cores > 0) run_.free_vms.join(vm);
    return index;
  }

  void occupy(VmId vm, int cores, double memory) {
    VmSlot& slot = run_.vms[vm];
    const Vm& type = run_.fleet[vm];
    slot.busy_core_seconds += (type.cores - slot.free_cores) * (run_.now - slot.busy_counted_at);
    slot.busy_counted_at = run_.now;
    slot.free_cores -= cores;
    // An empty VM has exactly all its memory, whatever was rounded on the way.
    slot.free_memory = slot.free_cores == type.cores ? type.memory.count() : slot.free_memory - memory;
  }

  void draw_failure(std::uint32_t index, const BasicAttempt& attempt) {
    const auto failure = run_.luck.failure(attempt);
    if (!failure) return;
    Job& job = run_.jobs[index];
    job.doomed = true;
    job.left = job.left * failure->time_factor;
    if (index >= causes_.size()) causes_.resize(index + 1);
    causes_[index] = failure->cause;
  }

  [[gnu::noinline]] void report(const Job& job, AttemptStatus status, std::string_view cause) const {
    const auto by_now = [&](double time) { return Seconds(std::min(time, run_.now)); };
    const bool was_billed = flow_.input_bytes[job.task] > 0 && job.compute_start <= run_.now;
    if (has_fixed_input_time(job.task) &&
        (was_billed || job.fetch_start < std::min(job.compute_start, run_.now))) {
      const Transfer inputs{.task = narrow(job.task),
                            .to = narrow(job.vm),
                            .bytes = flow_.input_bytes[job.task],
                            .start = job.fetch_start};
      transfers_.report(inputs, by_now(job.compute_start).count(), job.compute_start <= run_.now);
    }
    const AttemptRecord record{job.task,
                               job.vm,
                               job.number,
                               job.is_copy,
                               status,
                               std::string(cause),
                               Seconds(run_.tasks[job.task].ready_at),
                               Seconds(job.start),
                               by_now(job.fetch_start),
                               by_now(job.compute_start),
                               by_now(job.compute_end),
                               Seconds(run_.now)};
    for (Watcher* watcher : run_.watchers) watcher->on_attempt(record);
  }

  RunState& run_;
  const FlatWorkflow& flow_;
  const Network& network_;
  Processors& processors_;
  Transfers& transfers_;
  Files& files_;
  Dispatcher dispatcher_;
  std::size_t count_ = 0;
  Array<double> busy_;         ///< Core-seconds, by task.
  Array<std::string> causes_;  ///< By job, for those that are doomed.
  Array<RunningAttempt> running_;
};

}  // namespace virga::detail
