// The fast path for pipelines: the greedy queue or backfilling on a fixed fleet, with tasks of several cores,
// memory, caps, contention, changes of speed and retries. It gives the event loop's outcome, bit for bit.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <virga/engine/detail/admission.hpp>
#include <virga/engine/detail/dispatcher.hpp>
#include <virga/engine/detail/paths/fixed_fleet.hpp>
#include <virga/engine/detail/paths/packed_vms.hpp>
#include <virga/schedule/detail/shape_queues.hpp>

namespace virga::detail {

class PackingPath {
 public:
  /// Every slot costs some time in every replication, so there must not be far more of them than tasks.
  static bool applies(const Setup& setup) {
    return setup.scheduler.queue != Queueing::other && setup.flow().size() < SlotEnd::most_tasks &&
           slot_count(setup) <= std::min(SlotEnd::most_slots, 1024 + 8 * setup.flow().size());
  }

  [[gnu::cold]] PackingPath(const Setup& setup, NoiseDraws& draws, const FixedFleet& fleet)
      : setup_(setup),
        flow_(setup.flow()),
        draws_(draws),
        fleet_(fleet),
        backfills_(setup.scheduler.queue == Queueing::backfill),
        nominal_times_(flow_, setup.fleet()),
        dispatcher_(setup.platform().overheads),
        admission_(flow_, setup.platform().caps),
        vms_(setup, draws, events_, now_, slot_count(setup)),
        fresh_tasks_(flow_.size()) {
    for (const TaskId task : flow_.ids())
      fresh_tasks_[task].waiting_parents = narrow(flow_.parents[task].size());
  }

  /// Nothing, if the run fails or stalls: the event loop must then do it, and say why.
  [[gnu::noinline]] std::optional<Outcome> run(Replication replication) {
    begin(replication);
    while (unfinished_ > 0) {
      if (has_news_) start_ready_tasks();
      vms_.settle();
      now_ = vms_.next_end().time_or_earlier(std::min(vms_.next_io_end(), events_.next_time()));
      if (!(now_ < fleet_.horizon()) || vms_.has_overflowed() || !play_instant()) return std::nullopt;
    }
    std::optional<Outcome> outcome = fleet_.outcome(now_, sum_in_order(busy_));
    if (outcome) outcome->failed_attempts = failed_attempts_;
    return outcome;
  }

 private:
  struct TaskState {
    std::uint32_t waiting_parents = 0;
    std::uint32_t failures = 0;
    std::uint32_t avoided_vm = none;
  };

  /// More changes of speed than this between two ends are left to the event loop's watchdog.
  static constexpr std::size_t patience = 100'000;

  static std::size_t slot_count(const Setup& setup) {
    std::size_t slots = 0;
    for (const VmId vm : setup.scene.vms()) slots += PackedVms::slots_of(setup.fleet()[vm], setup.flow());
    return slots;
  }

  [[gnu::noinline]] void begin(Replication replication) {
    draws_.begin(replication);
    now_ = 0;
    events_.clear();
    vms_.reset();
    admission_.reset();
    ready_.clear();
    dispatcher_ = Dispatcher(setup_.platform().overheads, draws_.overhead_factor());
    ready_delay_ = setup_.platform().overheads.ready_delay.count() * draws_.overhead_factor();
    tasks_ = fresh_tasks_;
    busy_.assign(flow_.size(), 0);
    unfinished_ = flow_.size();
    failed_attempts_ = changes_since_end_ = 0;
    for (const TaskId task : flow_.topological_order) {
      if (!flow_.parents[task].empty()) break;
      ready_at(task, flow_.release[task]);
    }
  }

  /// In the order of `EventKind`.
  bool play_instant() {
    if (vms_.next_io_end() == now_) vms_.on_io_end();
    while (events_.next_time() == now_ && events_.next_kind() < EventKind::attempt_end) {
      const Event event = events_.pop();
      if (event.kind() == EventKind::io_start) {
        vms_.on_io_start(event.slot);
      } else {
        if (++changes_since_end_ > patience) return false;
        vms_.on_speed_change(VmId(event.subject()), event.slot);
      }
    }
    while (vms_.next_end().time() == now_) {
      if (!end_attempt()) return false;
    }
    while (events_.next_time() == now_) become_ready(TaskId(events_.pop().subject()));
    return true;
  }

  void start_ready_tasks() {
    const auto start = [&](TaskId task) {
      const std::uint32_t vm =
          vms_.first_free(flow_.cores[task], flow_.memory[task], tasks_[task].avoided_vm);
      if (vm != none) launch(task, VmId(vm));
      return vm != none;
    };
    ready_.offer([&] { return vms_.any_core_free(); }, start);
    has_news_ = false;
  }

  void launch(TaskId task, VmId vm) {
    const BasicAttempt attempt = draws_.attempt(task, vm, tasks_[task].failures, now_);
    const Slowdown on_compute = draws_.compute(attempt);
    const std::optional<double> fails_after = draws_.failure(attempt);
    const TaskTime<Work> nominal = nominal_times_(task, vm);
    const double on_transfer = nominal.fetch > 0 ? draws_.transfer(attempt) : 1;
    TaskTime<Work> time = nominal.with_noise(draws_.overhead_factor(), on_transfer, on_compute);
    if (fails_after) time.work = time.work * *fails_after;
    const double shared_bytes =
        vms_.shares_io() ? flow_.io_bytes[task] * on_compute.io * fails_after.value_or(1) : 0;
    vms_.add(task, vm, fails_after.has_value(), dispatcher_.admit(now_, flow_.input_bytes[task]), time,
             shared_bytes);
  }

  /// Gives false if the task has failed once too often.
  bool end_attempt() {
    const PackedVms::Slot& slot = vms_.take_ended();
    changes_since_end_ = 0;
    has_news_ = true;
    busy_[slot.task] += (now_ - slot.start) * flow_.cores[slot.task];
    if (slot.doomed) return retry(slot.task, slot.vm);
    if (admission_.is_on()) admission_.release(slot.task, [&](TaskId next) { enqueue(next); });
    finish(slot.task);
    return true;
  }

  [[gnu::noinline]] bool retry(TaskId task, VmId failed_on) {
    ++failed_attempts_;
    const auto could_take = [&](VmId vm) { return vm != failed_on && setup_.scene.fits(task, vm); };
    const IdRange<VmId> vms = setup_.scene.vms();
    tasks_[task].avoided_vm = std::any_of(vms.begin(), vms.end(), could_take) ? narrow(failed_on) : none;
    ready_at(task, now_ + setup_.retries.delay.count());
    return ++tasks_[task].failures <= setup_.retries.limit;
  }

  void finish(TaskId task) {
    --unfinished_;
    for (const TaskId child : flow_.children[task]) {
      if (--tasks_[child].waiting_parents > 0) continue;
      ready_at(child, std::max(flow_.is_join[child] != 0 ? now_ : now_ + ready_delay_, flow_.release[child]));
    }
  }

  void ready_at(TaskId task, double time) {
    time <= now_ ? become_ready(task) : events_.push(time, EventKind::task_ready, task);
  }

  void become_ready(TaskId task) {
    if (flow_.is_join[task] != 0) return finish(task);
    if (!admission_.is_on() || admission_.admit(task)) enqueue(task);
  }

  /// The greedy queue is backfilling in which all tasks count as one shape.
  void enqueue(TaskId task) {
    has_news_ = true;
    ready_.push(task, backfills_ ? TaskShape{flow_.memory[task], flow_.cores[task]} : TaskShape{});
  }

  const Setup& setup_;
  const FlatWorkflow& flow_;
  NoiseDraws& draws_;
  const FixedFleet& fleet_;
  bool backfills_;
  NominalTimes nominal_times_;
  Dispatcher dispatcher_;
  Admission admission_;
  EventQueue events_;  ///< All but the ends of attempts.
  double now_ = 0;
  PackedVms vms_;
  ShapeQueues ready_;
  std::vector<TaskState> fresh_tasks_;
  std::vector<TaskState> tasks_;
  std::vector<double> busy_;  ///< Core-seconds, by task.
  double ready_delay_ = 0;
  std::size_t unfinished_ = 0;
  std::size_t failed_attempts_ = 0;
  std::size_t changes_since_end_ = 0;
  bool has_news_ = false;  ///< A task has become ready, or room free, since tasks were last started.
};

}  // namespace virga::detail
