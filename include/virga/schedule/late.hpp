// Longest Approximate Time to End (Zaharia et al., 2008), with its thresholds or those of Bux and Leser,
// section 4.2.4.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/core/error.hpp>
#include <virga/schedule/detail/in_order.hpp>
#include <virga/schedule/detail/keyed.hpp>
#include <virga/schedule/detail/vm_speeds.hpp>
#include <virga/schedule/quiet_instants.hpp>
#include <virga/schedule/view.hpp>

namespace virga::scheduler {

/// When a task is copied, and where to. The defaults are the thresholds of Zaharia et al.
struct LateOptions {
  double copy_share = 0.1;  ///< Of the running VMs' slots. Unless it is 0, one copy is always allowed.
  double slow_tasks =
      0.25;  ///< The share of running tasks, by rate of progress, that may be copied. Rounded up.
  double slow_vms = 0.25;  ///< The share of VMs that get no copies. Rounded down.
  /// Each attempt reports its progress times a lognormal factor, whose logarithm has this standard deviation.
  double progress_error = 0;
  /// Bux and Leser's rule, in place of the two shares: a task is slow unless its rate is above the mean of
  /// the running ones, and a VM if its speed is below the mean.
  bool by_average = false;
};

/// The greedy queue. While no task waits, it copies the slow task that is expected to end last onto the
/// fastest free VM. It judges tasks and VMs only by the progress that they have shown.
class Late {
 public:
  Late() = default;
  /// Throws an `InputError` unless the shares are from 0 to 1 and the error is finite and not negative.
  explicit Late(const LateOptions& options) : options_(options) {
    detail::require_fraction(options.copy_share, "LATE", "copy_share");
    detail::require_fraction(options.slow_tasks, "LATE", "slow_tasks");
    detail::require_fraction(options.slow_vms, "LATE", "slow_vms");
    detail::require_amount(options.progress_error, "LATE", "progress_error");
  }

  /// Starts with nothing known of any task or VM.
  void on_begin(BasicView& view) {
    tasks_.assign(view.tasks().size(), {});
    speeds_.reset(view);
  }
  /// Puts the task at the back of the queue.
  void on_ready(TaskId task, BasicView&) { ready_.push(task); }
  /// Learns of the VM's speed from the time that the task took there.
  void on_finish(TaskId task, VmId vm, BasicView& view) {
    speeds_.add_finished(task, vm, view.now() - tasks_[task].on(vm).started, view);
  }

  /// Starts tasks from the front of the queue. If none waits and a core is free, it looks for tasks to copy.
  void decide(BasicView& view) {
    const bool none_waits = detail::start_in_order(ready_, view, [&](TaskId task, VmId vm) {
      view.start(task, vm);
      tasks_[task].original = new_attempt(vm, view);
      next_review_ = std::min(next_review_, after_share_of(view.estimate(task, vm), view));
    });
    if (!none_waits || !view.any_core_free() || options_.copy_share == 0) return;
    if (view.now() >= next_review_) review(view);
    const bool will_wake = wakes_at_ > view.now() && wakes_at_ <= next_review_;
    if (next_review_ < forever && !will_wake) view.wake_at(wakes_at_ = next_review_);
  }

 private:
  struct Attempt {
    VmId vm{};              ///< Where it runs.
    Seconds started{};      ///< When it took its slot.
    double distortion = 1;  ///< The factor on the progress that it reports.
  };
  struct Watched {
    Attempt original;         ///< The one that is judged.
    Attempt copy;             ///< The one that races it, if any.
    double seconds_left = 0;  ///< Of the original, at the last review.

    /// Whichever of the two runs there.
    [[nodiscard]] const Attempt& on(VmId vm) const { return original.vm == vm ? original : copy; }
  };

  /// A straggler causes no event, so LATE must look by itself. Looking ten times in a task's life, rather
  /// than at a fixed heartbeat, costs the same and is as prompt whether tasks take seconds or days.
  static Seconds after_share_of(Seconds task_time, const BasicView& view) {
    const Seconds time = view.now() + task_time / 10;
    return time > view.now() ? time : view.now() + std::max(Seconds(1), view.now() * 1e-9);
  }

  Attempt new_attempt(VmId vm, BasicView& view) const {
    const double error = options_.progress_error;
    return {vm, view.now(), error > 0 ? view.rng().lognormal(0, error) : 1};
  }

  void review(BasicView& view) {
    const auto running = view.running();
    next_review_ = forever;
    if (running.empty()) return;
    speeds_.begin_survey(view);
    candidates_.clear();
    Seconds lengths{};
    double copied_slots = 0;
    for (const RunningAttempt& attempt : running) {
      Watched& task = tasks_[attempt.task];
      // A copy that has outlived its original takes its place.
      if (view.running_count(attempt.task) == 1) task.original = task.on(attempt.vm);
      const bool is_original = task.original.vm == attempt.vm;
      const Seconds age = view.now() - attempt.started;
      lengths += std::max(age, view.estimate(attempt.task, attempt.vm));
      if (!is_original) copied_slots += view.cores(attempt.task);
      const double progress = std::min(1.0, attempt.progress * task.on(attempt.vm).distortion);
      if (!(progress > 0)) continue;  // It is still fetching its inputs, and shows no rate.
      speeds_.add_running(attempt.task, attempt.vm, progress, age, view);
      if (!is_original) continue;
      task.seconds_left = age.count() * (1 - progress) / progress;
      candidates_.push_back({progress / age.count(), attempt.task});
    }
    next_review_ = after_share_of(lengths / static_cast<double>(running.size()), view);
    keep_slowest();
    launch_copies(copied_slots, view);
  }

  /// Candidates come keyed by their rate of progress, and are left with the longest time to go first.
  void keep_slowest() {
    std::sort(candidates_.begin(), candidates_.end());
    const auto count = static_cast<double>(candidates_.size());
    if (options_.by_average) {
      double mean = 0;
      for (const detail::Keyed& candidate : candidates_) mean += candidate.key / count;
      std::erase_if(candidates_,
                    [&](const detail::Keyed& candidate) { return candidate.key > mean * (1 + 1e-9); });
    } else {
      candidates_.resize(static_cast<std::size_t>(std::ceil(options_.slow_tasks * count)));
    }
    for (detail::Keyed& candidate : candidates_) candidate.key = -tasks_[candidate.index].seconds_left;
    std::sort(candidates_.begin(), candidates_.end());
  }

  void launch_copies(double copied_slots, BasicView& view) {
    double slots = 0;
    for (const VmId vm : view.vms()) slots += view.state(vm) == VmState::running ? view.vm_type(vm).cores : 0;
    targets_.clear();
    std::size_t first_open = 0;  // Those before it are full.
    for (const detail::Keyed& candidate : candidates_) {
      const TaskId task(candidate.index);
      if (view.running_count(task) > 1) continue;
      if (copied_slots > 0 && copied_slots + view.cores(task) > options_.copy_share * slots) return;
      if (targets_.empty() && !find_targets(view)) return;
      for (std::size_t i = first_open; i < targets_.size(); ++i) {
        const VmId vm(targets_[i].index);
        if (i == first_open && view.free_cores(vm) == 0) ++first_open;
        if (vm == tasks_[task].original.vm || !view.can_start(task, vm)) continue;
        view.copy(task, vm);
        tasks_[task].copy = new_attempt(vm, view);
        copied_slots += view.cores(task);
        break;
      }
    }
  }

  /// The free VMs that are not slow, the fastest first. One that has done nothing yet only just qualifies.
  bool find_targets(const BasicView& view) {
    // Equal VMs differ by rounding, which must not make one of them slow.
    const double least =
        (options_.by_average ? speeds_.mean(view) : speeds_.least_but_slowest(options_.slow_vms, view)) *
        (1 - 1e-9);
    view.find_free([&](VmId vm) {
      const double speed = speeds_.speed(vm).value_or(least);
      if (speed >= least && speed < detail::infinity) targets_.push_back({-speed, vm});
      return false;
    });
    std::sort(targets_.begin(), targets_.end());
    return !targets_.empty();
  }

  LateOptions options_;
  detail::Fifo<TaskId> ready_;
  std::vector<Watched> tasks_;
  detail::VmSpeeds speeds_;
  Seconds next_review_ = forever;
  Seconds wakes_at_{};
  std::vector<detail::Keyed> candidates_;
  std::vector<detail::Keyed> targets_;
};

}  // namespace virga::scheduler

template <>
inline constexpr bool virga::decides_only_on_changes<virga::scheduler::Late> = true;
