// Noise taken from measurements rather than from a formula.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/noise/attempt.hpp>

namespace virga::noise {

/// A distribution that gives one of the recorded factors, each as likely. By itself it is noise on each
/// computation; `PerVm{Samples(...)}` and the like put it elsewhere.
class Samples {
 public:
  /// Takes at least one factor, each finite and not negative, or throws an `InputError`.
  explicit Samples(std::vector<double> factors) : factors_(std::move(factors)) {
    if (factors_.empty()) detail::fail("recorded samples: there are none");
    for (const double factor : factors_) detail::require_amount(factor, "recorded samples", "a factor");
  }

  /// Draws one of the factors.
  double operator()(Rng& rng) const { return factors_[rng.below(factors_.size())]; }

 private:
  std::vector<double> factors_;
};

/// Each task takes a time that was recorded for it, in place of its runtime.
class Recorded {
 public:
  /// Which recorded run a task takes its time from.
  enum class Draw : std::uint8_t {
    per_task,  ///< Each task from a run of its own choosing.
    per_run,   ///< All tasks of a replication from one run, which keeps what they had in common.
    in_order,  ///< Replication `i` replays run `i`, round and round.
  };

  /// `runs[r][task]` is the task's time in run `r`, on a VM of speed 1.
  explicit Recorded(std::vector<std::vector<Seconds>> runs, Draw draw = Draw::per_run)
      : runs_(std::make_shared<const Runs>(std::move(runs))), draw_(draw) {
    if (runs_->empty()) detail::fail("recorded runs: there are none");
    for (const auto& run : *runs_) {
      for (const Seconds time : run) detail::require_amount(time.count(), "recorded runs", "a time");
    }
  }

  /// Picks the run for `Draw::per_run`. The factor that it gives is always 1.
  double on_run(Rng& rng) {
    chosen_ = rng.below(runs_->size());
    return 1;
  }

  /// The recorded time over the task's runtime. It is an `InputError` if the run has another number of tasks
  /// than the workflow, or if a runtime of 0 would have to grow.
  double on_compute(const BasicAttempt& attempt, Rng& rng) const {
    std::size_t run = chosen_;
    if (draw_ == Draw::per_task) run = rng.below(runs_->size());
    if (draw_ == Draw::in_order) run = attempt.replication() % runs_->size();
    const std::vector<Seconds>& times = (*runs_)[run];
    if (times.size() != attempt.scene().tasks().size()) {
      detail::fail("recorded run ", run + 1, " has ", times.size(), " times, but the workflow has ",
                   attempt.scene().tasks().size(), " tasks");
    }
    const Seconds time = times[attempt.task_id()];
    if (time == attempt.runtime()) return 1;
    if (attempt.runtime() == Seconds(0)) {
      detail::fail("task '", attempt.name(), "' has a runtime of 0, which no factor turns into the recorded ",
                   time.count(), " s; give it its mean time");
    }
    return time / attempt.runtime();
  }

 private:
  using Runs = std::vector<std::vector<Seconds>>;
  std::shared_ptr<const Runs> runs_;
  Draw draw_;
  std::size_t chosen_ = 0;
};

}  // namespace virga::noise
