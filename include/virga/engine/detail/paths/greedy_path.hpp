// The fast path for the greedy queue in the plain case. It gives the event loop's outcome, bit for bit.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include <virga/engine/detail/dispatcher.hpp>
#include <virga/engine/detail/paths/durations.hpp>
#include <virga/engine/detail/paths/fixed_fleet.hpp>
#include <virga/engine/detail/paths/slot_queue.hpp>
#include <virga/engine/detail/paths/vm_turns.hpp>

namespace virga::detail {

class GreedyPath {
 public:
  /// In the plain case every task fits every free core, so backfilling is the greedy queue.
  static bool applies(const Setup& setup, const FixedFleet& fleet) {
    const std::size_t tasks = setup.flow().size();
    return setup.scheduler.queue != Queueing::other && tasks < SlotEnd::most_tasks &&
           std::min(tasks, fleet.cores()) <= SlotEnd::most_slots;
  }

  [[gnu::cold]] GreedyPath(const Setup& setup, NoiseDraws& draws, const FixedFleet& fleet)
      : setup_(setup),
        flow_(setup.flow()),
        draws_(draws),
        fleet_(fleet),
        slots_(std::min(flow_.size(), fleet.cores())),
        memory_(flow_, slots_),
        parent_counts_(flow_.size()),
        dispatches_(Dispatcher::queues(overheads()) || overheads().startup.count() > 0) {
    for (const TaskId task : flow_.ids()) parent_counts_[task] = narrow(flow_.parents[task].size());
    if (setup.fleet().kinds.size() == 1 && Durations::apply(setup, draws)) {
      durations_.emplace(setup, std::span<const VmId>());
    } else {
      vm_turns_.emplace(setup, draws, memory_);
    }
  }

  std::optional<Outcome> run(Replication replication) {
    begin(replication, memory_);
    return outcome(!durations_   ? vm_turns_->run()
                   : dispatches_ ? run_on_slots<true>()
                                 : run_on_slots<false>(),
                   memory_);
  }

  [[nodiscard]] bool runs_pairs() const { return durations_ && !dispatches_; }

  /// This replication and the next. Each step of one waits for its last, so the processor has room for two.
  [[gnu::noinline]] std::array<std::optional<Outcome>, 2> run_pair(Replication first) {
    if (!partner_) partner_ = std::make_unique<SlotQueue>(flow_, slots_);
    begin(first, memory_);
    begin({first.seed, first.index + 1}, *partner_);
    SlotRun<false> one(memory_, nullptr);
    SlotRun<false> other(*partner_, nullptr);
    for (std::size_t left = flow_.size(); left > 0; --left) {
      one.finish_next();
      other.finish_next();
    }
    return {outcome(one.now(), memory_), outcome(other.now(), *partner_)};
  }

 private:
  [[nodiscard]] const Overheads& overheads() const { return setup_.platform().overheads; }

  [[gnu::noinline]] void begin(Replication replication, SlotQueue& memory) {
    draws_.begin(replication);
    memory.restart(parent_counts_);
    if (durations_) durations_->draw(draws_, memory.times.data(), 1);
  }

  [[nodiscard, gnu::noinline]] std::optional<Outcome> outcome(double makespan,
                                                              const SlotQueue& memory) const {
    return fleet_.outcome(makespan, sum_in_order(memory.times));
  }

  template <bool dispatches>
  [[gnu::noinline]] double run_on_slots() {
    Dispatcher dispatcher(overheads(), draws_.overhead_factor());
    SlotRun<dispatches> run(memory_, &dispatcher);
    for (std::size_t left = flow_.size(); left > 0; --left) run.finish_next();
    return run.now();
  }

  const Setup& setup_;
  const FlatWorkflow& flow_;
  NoiseDraws& draws_;
  const FixedFleet& fleet_;
  std::size_t slots_;
  SlotQueue memory_;
  std::unique_ptr<SlotQueue> partner_;
  std::vector<std::uint32_t> parent_counts_;
  bool dispatches_;
  std::optional<Durations> durations_;
  std::optional<VmTurns> vm_turns_;  ///< Where there are no `durations_`.
};

}  // namespace virga::detail
