// Traces a schedule back from its end.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include <virga/study/deciding_path.hpp>

namespace virga {

namespace detail {

/// Walks back from the last attempt, asking of each start what happened in that very instant. The engine has
/// no tick, so a cause and its effect have the same time to the last bit.
template <class = void>
class PathTracer {
 public:
  explicit PathTracer(const Schedule& schedule)
      : scene_(schedule.scene),
        attempts_(schedule.attempts),
        now_(schedule.outcome.makespan),
        queued_from_(now_),
        last_of_task_(scene_.tasks().size(), none),
        previous_of_task_(attempts_.size()),
        visited_(attempts_.size()) {
    for (std::size_t index = 0; index < attempts_.size(); ++index)
      previous_of_task_[index] = std::exchange(last_of_task_[attempts_[index].task], index);
    for (const TaskId task : scene_.tasks()) {
      if (scene_.is_join(task)) last_of_task_[task] = last_parent(task);  // That one stands for the join.
    }
    for (const TransferRecord& transfer : schedule.transfers) {
      if (transfer.kind == TransferKind::prefetch && transfer.completed) prefetches_.push_back(&transfer);
    }
    for (const LeaseRecord& lease : schedule.leases) leases_.push_back(&lease);
    std::ranges::stable_sort(leases_, {}, [](const LeaseRecord* lease) { return lease->vm.index(); });
  }

  DecidingPath trace() && {
    std::size_t next = attempts_.size();
    while (next > 0 && attempts_[next - 1].status == AttemptStatus::cancelled) --next;
    for (next = next > 0 ? next - 1 : none; next != none;) {
      walk_through(next);
      next = cause_of_start();
      if (next != none && visited_[next]) next = last_to_end();
    }
    back_to(Seconds(0), Activity::waiting);
    std::reverse(path_.steps.begin(), path_.steps.end());
    std::reverse(path_.tasks.begin(), path_.tasks.end());
    return std::move(path_);
  }

 private:
  [[nodiscard]] const AttemptRecord& current() const { return attempts_[current_]; }

  void back_to(Seconds time, Activity activity) {
    if (time >= now_ || attempts_.empty()) return;
    path_.steps.push_back({current().task, current_, activity, time, now_});
    path_.time[activity] += now_ - time;
    now_ = time;
  }

  void walk_through(std::size_t index) {
    visited_[current_ = index] = true;
    const AttemptRecord& attempt = current();
    path_.tasks.push_back(attempt.task);
    if (attempt.status != AttemptStatus::finished) return back_to(attempt.start, Activity::retry);
    back_to(attempt.compute_end, Activity::transfer);
    back_to(attempt.compute_start, Activity::computation);
    back_to(attempt.fetch_start, Activity::transfer);
    back_to(attempt.start, Activity::overhead);
  }

  // Each `cause_...` steps back over what lies between, and gives the attempt to go on with, or `none`.

  std::size_t cause_of_start() {
    const AttemptRecord& attempt = current();
    if (attempt.ready == now_) return cause_of_readiness(attempt);
    if (const TransferRecord* transfer = prefetch_just_ended(attempt)) return cause_of_prefetch(*transfer);
    if (const LeasePlace lease = lease_just_booted(attempt.vm); lease != leases_.end())
      return cause_of_lease(lease);
    if (const std::size_t holder = just_ended(attempt.vm); holder != none) return note_queued(holder);
    if (attempt.is_copy) return original();
    // It stood behind a task that could not start before now, in a plan's order or a scheduler's queue.
    if (const std::size_t other = just_ended(std::nullopt); other != none) return note_queued(other);
    return cause_of_decision();
  }

  std::size_t cause_of_readiness(const AttemptRecord& attempt) {
    for (std::size_t index = last_of_task_[attempt.task]; index != none; index = previous_of_task_[index]) {
      if (attempts_[index].number >= attempt.number || attempts_[index].end > now_) continue;
      back_to(attempts_[index].end, Activity::retry);
      return index;
    }
    const std::size_t parent = last_parent(attempt.task);
    if (parent == none || (attempts_[parent].end < now_ && scene_.release_time(attempt.task) == now_))
      return none;
    back_to(attempts_[parent].end, Activity::overhead);
    return parent;
  }

  std::size_t cause_of_prefetch(const TransferRecord& transfer) {
    back_to(transfer.start, Activity::transfer);
    const std::size_t parent = last_parent(*transfer.task);
    return parent != none && attempts_[parent].end == now_ ? parent : cause_of_decision();
  }

  using LeasePlace = std::vector<const LeaseRecord*>::const_iterator;

  std::size_t cause_of_lease(LeasePlace position) {
    const LeaseRecord& lease = **position;
    back_to(lease.requested, Activity::boot);
    if (position != leases_.begin() && now_ != current().ready) {
      const LeaseRecord& lost = **(position - 1);
      if (lost.vm == lease.vm && lost.ended_by != LeaseEnd::released) {
        back_to(lost.end, Activity::retry);
        if (const std::size_t victim = just_ended(lost.vm); victim != none) return victim;
      }
    }
    return cause_of_decision();
  }

  /// A policy acted at a time of its own choosing.
  std::size_t cause_of_decision() {
    if (current().ready > now_) return last_to_end();
    back_to(current().ready, Activity::waiting);
    return cause_of_readiness(current());
  }

  std::size_t last_to_end() {
    for (std::size_t index = ended_by_now(); index-- > 0;) {
      if (visited_[index]) continue;
      back_to(attempts_[index].end, Activity::waiting);
      return index;
    }
    return none;
  }

  /// The attempt that was running when its copy began.
  std::size_t original() {
    for (std::size_t index = last_of_task_[current().task]; index != none; index = previous_of_task_[index]) {
      const AttemptRecord& other = attempts_[index];
      if (other.number < current().number && other.end >= now_) return index;
    }
    return cause_of_decision();
  }

  std::size_t note_queued(std::size_t holder) {
    const Seconds until = std::min(now_, queued_from_);
    if (!current().is_copy && current().ready < until) {
      queued_from_ = current().ready;
      path_.queued += until - queued_from_;
    }
    return holder;
  }

  [[nodiscard]] std::size_t ended_by_now() const {
    const auto has_ended = [&](const AttemptRecord& attempt) { return attempt.end <= now_; };
    return static_cast<std::size_t>(std::partition_point(attempts_.begin(), attempts_.end(), has_ended) -
                                    attempts_.begin());
  }

  /// An attempt that ended in this instant, before the current one did. A copy that was cancelled because
  /// its twin finished stands for that twin.
  [[nodiscard]] std::size_t just_ended(std::optional<VmId> vm) const {
    for (std::size_t index = std::min(ended_by_now(), current_);
         index-- > 0 && attempts_[index].end == now_;) {
      if (visited_[index] || (vm && attempts_[index].vm != *vm)) continue;
      const std::size_t twin = finished(attempts_[index].task);
      const bool overtaken = attempts_[index].status == AttemptStatus::cancelled && twin < index;
      return overtaken && twin != none ? twin : index;
    }
    return none;
  }

  [[nodiscard]] std::size_t finished(TaskId task) const {
    std::size_t index = last_of_task_[task];
    while (index != none && attempts_[index].status != AttemptStatus::finished)
      index = previous_of_task_[index];
    return index;
  }

  /// Of the parents that have finished by now; the first of them in a tie.
  [[nodiscard]] std::size_t last_parent(TaskId task) const {
    std::size_t last = none;
    for (const TaskId parent : scene_.parents(task)) {
      const std::size_t index = finished(parent);
      if (index == none || attempts_[index].end > now_) continue;
      if (last == none || attempts_[index].end > attempts_[last].end) last = index;
    }
    return last;
  }

  /// The task's own, or else that of one before it in the VM's order, unless a slot came free too.
  [[nodiscard]] const TransferRecord* prefetch_just_ended(const AttemptRecord& attempt) const {
    const TransferRecord* other = nullptr;
    auto next = std::partition_point(prefetches_.begin(), prefetches_.end(),
                                     [&](const TransferRecord* transfer) { return transfer->end < now_; });
    for (; next != prefetches_.end() && (*next)->end == now_; ++next) {
      const TransferRecord* const transfer = *next;
      if (transfer->to != attempt.vm) continue;
      if (transfer->task == attempt.task) return transfer;
      other = transfer;
    }
    return other != nullptr && just_ended(attempt.vm) == none ? other : nullptr;
  }

  [[nodiscard]] LeasePlace lease_just_booted(VmId vm) const {
    LeasePlace lease = std::partition_point(leases_.begin(), leases_.end(),
                                            [&](const LeaseRecord* other) { return other->vm < vm; });
    for (; lease != leases_.end() && (*lease)->vm == vm; ++lease) {
      if ((*lease)->running == now_ && (*lease)->end >= current().end) return lease;
    }
    return leases_.end();
  }

  const WorkflowOnCloud& scene_;
  const std::vector<AttemptRecord>& attempts_;
  Seconds now_;
  Seconds queued_from_;  ///< The earliest time that is counted in `queued`.
  std::size_t current_ = 0;
  std::vector<std::size_t> last_of_task_;
  std::vector<std::size_t> previous_of_task_;  ///< By attempt.
  std::vector<bool> visited_;
  std::vector<const TransferRecord*> prefetches_;  ///< By end.
  std::vector<const LeaseRecord*> leases_;         ///< By VM, then by time.
  DecidingPath path_;
};

}  // namespace detail

template <class Lazy>
DecidingPath deciding_path(const Schedule& schedule) {
  return detail::PathTracer<Lazy>(schedule).trace();
}

}  // namespace virga
