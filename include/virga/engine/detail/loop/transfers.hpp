// Bytes on their way between VMs and storage.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <virga/engine/detail/loop/fair_share.hpp>
#include <virga/engine/detail/loop/files.hpp>
#include <virga/engine/detail/loop/run_state.hpp>

namespace virga::detail {

struct Transfer {
  TransferKind kind = TransferKind::input;
  std::uint32_t task = none;
  std::uint32_t attempt = none;
  std::uint32_t from = none;  ///< A VM, or `none` for storage.
  std::uint32_t to = none;
  double bytes = 0;
  double least_time = 0;            ///< For the sizes of its files.
  std::uint32_t first_copy = none;  ///< Of the files that it brings, in the `direct` model.
  // Set by `Transfers::begin`.
  std::uint32_t from_lease = 0;
  std::uint32_t first_waiter = none;
  std::uint32_t stamp = 0;  ///< 0 once it has ended.
  std::uint32_t route = none;
  double start = 0;
};

/// An attempt, or else a queued task, that needs a file which another's transfer is bringing to its VM.
struct Waiter {
  std::uint32_t task;
  std::uint32_t attempt;
  std::uint32_t attempt_stamp;
  std::uint32_t next;
};

class Transfers {
 public:
  [[gnu::cold]] Transfers(RunState& run, Files& files)
      : run_(run), files_(files), network_(run.platform.network) {
    if (!network_.shared_links) return;
    links_.set_capacity(storage_link(), network_.storage_bandwidth.count());
    for (std::uint32_t vm = 0; vm < run.fleet.size(); ++vm) {
      links_.set_capacity(up_link(vm), run.fleet[vm].bandwidth.count());
      links_.set_capacity(down_link(vm), run.fleet[vm].bandwidth.count());
    }
  }

  /// Queued tasks that have one transfer less to wait for, because their VM is gone.
  Fifo<TaskId> dropped_prefetches;

  void reset() {
    transfers_.clear();
    waiters_.clear();
    dropped_prefetches.clear();
    links_.clear();
    next_shared_end_ = infinity;
    outgoing_.assign(run_.fleet.size(), 0);
  }

  /// It ends with a `transfer_done` event, or in `take_shared_ends`. Noise makes it take as long as `factor`
  /// times its bytes would.
  /// It is inlined so that the request is built in its place, which a copy would have to wait for.
  [[gnu::always_inline]] void begin(const Transfer& request, double factor) {
    const std::uint32_t index = transfers_.acquire();
    transfers_[index] = request;
    launch(index, factor);
  }

  /// The same for one producer's files in the `direct` model. Those that the VM has are free, and those on
  /// their way there are waited for. Gives the number of ends that the requester will be told of.
  std::uint32_t bring(const Transfer& asked, std::span<const Input> inputs, double factor) {
    const std::uint32_t from = files_.source(inputs.front().producer);
    if (from == asked.to) return 0;
    const std::uint32_t index = transfers_.acquire();
    Transfer& request = transfers_[index] = asked;
    request.from = from;
    std::uint32_t ends = 0;
    for (const Input& input : inputs) {
      if (input.bytes == 0) continue;
      const std::uint32_t place = files_.copy_on(input.item, VmId(request.to));
      Files::Copy& copy = files_.copy(place);
      if (copy.arrived || copy.transfer == index) continue;
      if (copy.transfer != none) {
        const std::uint32_t stamp = request.attempt == none ? 0 : run_.attempts[request.attempt].stamp;
        waiters_.push_back({request.task, request.attempt, stamp,
                            std::exchange(transfers_[copy.transfer].first_waiter, narrow(waiters_.size()))});
        ++ends;
        continue;
      }
      copy.transfer = index;
      copy.next_in_transfer = std::exchange(request.first_copy, place);
      request.bytes += input.bytes;
      request.least_time += network_.file_bandwidth.time(Bytes(input.bytes)).count();
    }
    if (request.bytes == 0) {
      request.stamp = 0;
      transfers_.release(index);
      return ends;
    }
    launch(index, factor);
    return ends + 1;
  }

  /// Calls `visit(waiter)` for those that still wait for it.
  template <class Visit>
  void for_each_waiter(const Transfer& transfer, Visit visit) const {
    for (auto index = transfer.first_waiter; index != none; index = waiters_[index].next) {
      const Waiter& waiter = waiters_[index];
      if (waiter.attempt == none || run_.attempts[waiter.attempt].stamp == waiter.attempt_stamp)
        visit(waiter);
    }
  }

  /// Whether a `transfer_done` event's transfer is still under way.
  [[nodiscard]] bool is_current(const Event& event) const {
    return transfers_[event.subject()].stamp == event.stamp;
  }

  /// What it gives is valid until the next `begin`.
  const Transfer& complete(std::uint32_t index) {
    const Transfer& transfer = transfers_[index];
    if (transfer.kind != TransferKind::image) run_.moved_bytes += transfer.bytes;
    if (transfer.to == none) run_.store(transfer.bytes);
    end(index, true);
    return transfer;
  }

  /// Cancels those of an attempt, unless others wait for them.
  void cancel_attempt(std::uint32_t attempt) {
    for (std::uint32_t i = 0; i < transfers_.extent(); ++i) {
      if (transfers_[i].stamp == 0 || transfers_[i].attempt != attempt) continue;
      transfers_[i].attempt = none;
      bool is_needed = false;
      for_each_waiter(transfers_[i], [&](const Waiter&) { is_needed = true; });
      if (!is_needed) end(i, false);
    }
  }

  /// The VM has no attempt. Cancels all that goes to it, and its drain. What others fetch from it is let
  /// through.
  void on_vm_gone(VmId vm) {
    for (std::uint32_t i = 0; i < transfers_.extent(); ++i) {
      const Transfer& transfer = transfers_[i];
      if (transfer.stamp == 0 || !(transfer.to == vm || (transfer.from == vm && transfer.task == none)))
        continue;
      if (transfer.kind == TransferKind::prefetch) dropped_prefetches.push(TaskId(transfer.task));
      for_each_waiter(transfer, [&](const Waiter& waiter) { dropped_prefetches.push(TaskId(waiter.task)); });
      end(i, false);
    }
  }
  void on_vm_leased(VmId vm) { outgoing_[vm] = 0; }

  void cancel_all() {
    for (std::uint32_t i = 0; i < transfers_.extent(); ++i) {
      if (transfers_[i].stamp != 0) end(i, false);
    }
  }

  [[nodiscard]] bool is_sending(VmId vm) const { return outgoing_[vm] > 0; }

  /// At the end of an instant: shares the links anew if their flows have changed.
  void settle() {
    if (!links_changed_) return;
    links_changed_ = false;
    next_shared_end_ = links_.share(run_.now);
  }

  /// The ends of transfers on shared links move so often that they are kept out of the event queue.
  [[nodiscard]] double next_shared_end() const { return next_shared_end_; }

  /// At that time: calls `done(index)` for each that has ended, which is to `complete` it.
  template <class Done>
  void take_shared_ends(Done done) {
    links_changed_ = true;
    links_.take_ended(run_.now, [&](std::uint32_t index) {
      transfers_[index].route = none;
      done(index);
    });
  }

  /// Tells the observers of a transfer that lasted until `end`.
  void report(const Transfer& transfer, double end, bool completed) const {
    const auto vm = [](std::uint32_t index) {
      return index == none ? std::nullopt : std::optional(VmId(index));
    };
    const auto task = transfer.task == none ? std::nullopt : std::optional(TaskId(transfer.task));
    for (ErasedObserver* observer : run_.observers) {
      observer->on_transfer({transfer.kind, task, vm(transfer.from), vm(transfer.to), Bytes(transfer.bytes),
                             Seconds(transfer.start), Seconds(end), completed});
    }
  }

 private:
  static std::uint32_t up_link(std::uint32_t vm) { return 2 * vm; }
  static std::uint32_t down_link(std::uint32_t vm) { return 2 * vm + 1; }
  [[nodiscard]] std::uint32_t storage_link() const { return narrow(2 * run_.fleet.size()); }

  void launch(std::uint32_t index, double factor) {
    Transfer& transfer = transfers_[index];
    transfer.stamp = run_.new_stamp();
    transfer.start = run_.now;
    // In the `incoming` model inputs have no source, and so only the receiver's link.
    const bool sourceless = network_.data == DataModel::incoming && transfer.kind == TransferKind::input;
    std::uint32_t sender = storage_link();
    std::uint32_t receiver = storage_link();
    double out_rate = sourceless ? infinity : network_.storage_bandwidth.count();
    double in_rate = network_.storage_bandwidth.count();
    if (transfer.from != none) {
      transfer.from_lease = run_.vms[transfer.from].lease;
      ++outgoing_[transfer.from];
      sender = up_link(transfer.from);
      out_rate = run_.fleet[transfer.from].bandwidth.count();
    }
    if (transfer.to != none) {
      receiver = down_link(transfer.to);
      in_rate = run_.fleet[transfer.to].bandwidth.count();
    }
    const double on_links = transfer.bytes / std::min(out_rate, in_rate);
    const double alone = std::max(on_links, transfer.least_time) * factor;
    if (!(run_.now + alone < infinity))
      fail("a transfer of ", transfer.bytes, " bytes takes too long to count");
    if (!network_.shared_links || on_links * factor == 0) {
      return run_.events.push(run_.now + alone, EventKind::transfer_done, index, transfer.stamp);
    }
    links_changed_ = true;
    if (transfer.least_time > on_links) factor *= transfer.least_time / on_links;
    if (out_rate == infinity) sender = std::exchange(receiver, none);
    transfer.route =
        links_.add(run_.now, index, transfer.bytes * factor, sender, in_rate == infinity ? none : receiver);
  }

  void end(std::uint32_t index, bool completed) {
    Transfer& transfer = transfers_[index];
    if (transfer.route != none) {
      links_.remove(run_.now, index, transfer.route);
      links_changed_ = true;
    }
    if (transfer.from != none && transfer.from_lease == run_.vms[transfer.from].lease) {
      // A VM that is draining may have waited for just this one.
      if (--outgoing_[transfer.from] == 0 && run_.vms[transfer.from].state == VmState::draining)
        run_.changed_vms.join(transfer.from);
    }
    files_.on_transfer_end(transfer.first_copy, completed);
    transfer.stamp = 0;
    transfers_.release(index);
    if (!run_.observers.empty()) report(transfer, run_.now, completed);
  }

  RunState& run_;
  Files& files_;
  const Network& network_;
  Pool<Transfer> transfers_;
  std::vector<Waiter> waiters_;
  std::vector<std::uint32_t> outgoing_;  ///< By VM, in its present lease.
  FairShare links_;
  bool links_changed_ = false;
  double next_shared_end_ = infinity;
};

}  // namespace virga::detail
