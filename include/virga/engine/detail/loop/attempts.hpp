// One attempt from taking its slot to giving it back: overheads, inputs, computation, outputs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/engine/detail/dispatcher.hpp>
#include <virga/engine/detail/loop/files.hpp>
#include <virga/engine/detail/loop/processors.hpp>
#include <virga/engine/detail/loop/run_state.hpp>
#include <virga/engine/detail/loop/transfers.hpp>
#include <virga/engine/detail/totals.hpp>

namespace virga::detail {

class Attempts {
 public:
  Attempts(RunState& run, Processors& processors, Transfers& transfers, Files& files)
      : run_(run),
        flow_(run.flow),
        network_(run.platform.network),
        processors_(processors),
        transfers_(transfers),
        files_(files),
        dispatcher_(run.platform.overheads) {}

  void reset() {
    dispatcher_ = Dispatcher(run_.platform.overheads, run_.draws.overhead_factor());
    busy_.assign(flow_.size(), 0);
    count_ = 0;
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] double busy_core_seconds() const { return sum_in_order(busy_); }
  [[nodiscard]] const std::string& cause(std::uint32_t attempt) const { return causes_[attempt]; }

  /// The VM has room for the task.
  void launch(TaskId task, VmId vm) {
    const std::uint32_t index = take_slot(task, vm);
    LiveAttempt& attempt = run_.attempts[index];
    const BasicAttempt asked = run_.draws.attempt(task, vm, attempt.number, run_.now);
    const Slowdown on_compute = run_.draws.compute(asked);
    const double until_failure = run_.draws.has(failure_hook) ? draw_failure(index, asked) : 1;
    for (ErasedObserver* observer : run_.observers) observer->on_start(task, vm);

    const bool fixed = has_fixed_input_time(task);
    TaskTime<Work> nominal = nominal_times_(task, vm);
    if (!fixed) nominal.fetch = 0;  // Its transfers take their own time.
    processors_.limit_to_host(nominal.work, task, vm);
    if (!fixed || nominal.fetch > 0 || output_bytes(task) > 0)
      attempt.transfer_factor = run_.draws.transfer(asked);
    TaskTime<Work> time =
        nominal.with_noise(run_.draws.overhead_factor(), attempt.transfer_factor, on_compute);
    if (attempt.doomed) time.work = time.work * until_failure;
    if (processors_.shares_io()) attempt.shared_bytes = flow_.io_bytes[task] * on_compute.io * until_failure;

    const double dispatched = dispatcher_.admit(run_.now, flow_.input_bytes[task]);
    attempt.fetch_start = dispatched + time.overhead;
    if (!(attempt.fetch_start < infinity))
      fail(flow_.about(task), " waits too long to count: its start is not a finite time");
    if (fixed) return processors_.add(index, dispatched, time);
    attempt.left = time.work;
    if (attempt.fetch_start == run_.now) return fetch_inputs(index);
    run_.events.push(attempt.fetch_start, EventKind::fetch, task, attempt.stamp, index);
  }

  /// One transfer from each task or store that has something which the attempt's VM lacks.
  void fetch_inputs(std::uint32_t index) {
    LiveAttempt& attempt = run_.attempts[index];
    Transfer transfer{.task = narrow(attempt.task), .attempt = index, .to = narrow(attempt.vm)};
    if (files_.tracked()) {
      for (auto left = flow_.inputs[attempt.task]; !left.empty();) {
        const auto inputs = from_one_producer(left);
        attempt.transfers += transfers_.bring(transfer, inputs, attempt.transfer_factor);
        left = left.subspan(inputs.size());
      }
    } else {
      transfer.bytes = flow_.input_bytes[attempt.task];
      transfer.least_time = files_time(flow_.inputs[attempt.task], network_.file_bandwidth);
      transfers_.begin(transfer, attempt.transfer_factor);
      attempt.transfers = 1;
    }
    if (attempt.transfers == 0) processors_.add(index);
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
        run_.draws.transfer(run_.draws.attempt(child, vm, run_.tasks[child].attempts_begun, run_.now));
    return transfers_.bring({.kind = TransferKind::prefetch, .task = narrow(child), .to = narrow(vm)},
                            from_one_producer({first, all.end()}), factor);
  }

  void on_transfer_done(std::uint32_t index) {
    LiveAttempt& attempt = run_.attempts[index];
    if (--attempt.transfers > 0) return;
    if (attempt.phase == LiveAttempt::Phase::fetching) return processors_.add(index);
    run_.events.push(run_.now, EventKind::attempt_end, attempt.task, attempt.end_stamp = run_.new_stamp(),
                     index);
  }

  /// At an `attempt_end` event. Says whether the attempt is through, or has outputs to write first.
  bool is_through(std::uint32_t index) {
    LiveAttempt& attempt = run_.attempts[index];
    const double bytes = output_bytes(attempt.task);
    if (attempt.phase == LiveAttempt::Phase::storing || attempt.doomed || bytes == 0) return true;
    attempt.phase = LiveAttempt::Phase::storing;
    processors_.remove(attempt);
    attempt.transfers = 1;
    transfers_.begin({TransferKind::output, narrow(attempt.task), index, narrow(attempt.vm), none, bytes,
                      outputs_time(flow_, attempt.task, network_)},
                     attempt.transfer_factor);
    return false;
  }

  /// Ends an attempt in any phase, and gives its slot back.
  void end(std::uint32_t index, AttemptStatus status, std::string_view cause = {}) {
    LiveAttempt& attempt = run_.attempts[index];
    attempt.phase = LiveAttempt::Phase::over;
    attempt.stamp = attempt.end_stamp = 0;
    processors_.remove(attempt);
    if (attempt.transfers > 0) transfers_.cancel_attempt(index);
    if (attempt.compute_start <= run_.now && has_fixed_input_time(attempt.task))
      run_.moved_bytes += flow_.input_bytes[attempt.task];
    busy_[attempt.task] += (run_.now - attempt.start) * flow_.cores[attempt.task];

    (attempt.previous == none ? run_.first_attempt[attempt.vm] : run_.attempts[attempt.previous].next) =
        attempt.next;
    if (attempt.next != none) run_.attempts[attempt.next].previous = attempt.previous;
    std::uint32_t* link = &run_.tasks[attempt.task].newest_attempt;
    while (*link != index) link = &run_.attempts[*link].twin;
    *link = attempt.twin;
    --run_.tasks[attempt.task].running;
    --count_;
    occupy(attempt.vm, -flow_.cores[attempt.task], -flow_.memory[attempt.task]);
    run_.note_free(attempt.vm);
    if (!run_.observers.empty()) report(attempt, status, cause);
    run_.attempts.release(index);
  }

  /// The task's attempt on this VM, or `none`.
  [[nodiscard]] std::uint32_t find(TaskId task, VmId vm) const {
    std::uint32_t index = run_.tasks[task].newest_attempt;
    while (index != none && run_.attempts[index].vm != vm) index = run_.attempts[index].twin;
    return index;
  }

  std::span<const RunningAttempt> running() {
    running_.clear();
    for (std::uint32_t index = 0; index < run_.attempts.extent(); ++index) {
      const LiveAttempt& attempt = run_.attempts[index];
      if (attempt.phase == LiveAttempt::Phase::over) continue;
      running_.push_back(
          {attempt.task, attempt.vm, Seconds(attempt.start), processors_.progress(attempt), attempt.is_copy});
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

  [[gnu::always_inline]] std::uint32_t take_slot(TaskId task, VmId vm) {
    TaskEntry& entry = run_.tasks[task];
    const std::uint32_t index = run_.attempts.acquire();
    const std::uint32_t next = std::exchange(run_.first_attempt[vm], index);
    if (next != none) run_.attempts[next].previous = index;
    run_.attempts[index] = {.task = task,
                            .vm = vm,
                            .phase = LiveAttempt::Phase::fetching,
                            .is_copy = entry.running++ > 0,
                            .number = entry.attempts_begun++,
                            .stamp = run_.new_stamp(),
                            .next = next,
                            .twin = std::exchange(entry.newest_attempt, index),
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
    VmEntry& entry = run_.vms[vm];
    const Vm& type = run_.fleet[vm];
    entry.busy_core_seconds += (type.cores - entry.free_cores) * (run_.now - entry.busy_counted_at);
    entry.busy_counted_at = run_.now;
    entry.free_cores -= cores;
    // An empty VM has exactly all its memory, whatever was rounded on the way.
    entry.free_memory = entry.free_cores == type.cores ? type.memory.count() : entry.free_memory - memory;
    processors_.note_slots(vm);
  }

  /// The multiple of its computation after which it ends.
  double draw_failure(std::uint32_t index, const BasicAttempt& asked) {
    const auto failure = run_.draws.failure(asked);
    if (!failure) return 1;
    run_.attempts[index].doomed = true;
    if (index >= causes_.size()) causes_.resize(index + 1);
    causes_[index] = run_.draws.cause();
    return *failure;
  }

  [[gnu::noinline]] void report(const LiveAttempt& attempt, AttemptStatus status,
                                std::string_view cause) const {
    const auto by_now = [&](double time) { return Seconds(std::min(time, run_.now)); };
    const bool was_billed = flow_.input_bytes[attempt.task] > 0 && attempt.compute_start <= run_.now;
    if (has_fixed_input_time(attempt.task) &&
        (was_billed || attempt.fetch_start < std::min(attempt.compute_start, run_.now))) {
      const Transfer inputs{.task = narrow(attempt.task),
                            .to = narrow(attempt.vm),
                            .bytes = flow_.input_bytes[attempt.task],
                            .start = attempt.fetch_start};
      transfers_.report(inputs, by_now(attempt.compute_start).count(), attempt.compute_start <= run_.now);
    }
    const AttemptRecord record{attempt.task,
                               attempt.vm,
                               attempt.number,
                               attempt.is_copy,
                               status,
                               std::string(cause),
                               Seconds(run_.tasks[attempt.task].ready_at),
                               Seconds(attempt.start),
                               by_now(attempt.fetch_start),
                               by_now(attempt.compute_start),
                               by_now(attempt.compute_end),
                               Seconds(run_.now),
                               std::max(Seconds(), by_now(attempt.io_end) - by_now(attempt.compute_start))};
    for (ErasedObserver* observer : run_.observers) observer->on_attempt(record);
  }

  RunState& run_;
  const FlatWorkflow& flow_;
  const Network& network_;
  Processors& processors_;
  Transfers& transfers_;
  Files& files_;
  NominalTimes nominal_times_{flow_, run_.fleet};
  Dispatcher dispatcher_;
  std::size_t count_ = 0;
  std::vector<double> busy_;         ///< Core-seconds, by task.
  std::vector<std::string> causes_;  ///< By attempt, for those that are doomed.
  std::vector<RunningAttempt> running_;
};

}  // namespace virga::detail
