// Which of the fleets tried is best. Each gets twice the runs again until it falls behind or proves itself.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <virga/study/detail/fleet_trials.hpp>
#include <virga/study/detail/inference.hpp>

namespace virga::detail {

enum class Measure : std::uint8_t { cost, makespan };

inline double measured(const Outcome& outcome, Measure measure) {
  return measure == Measure::cost ? outcome.cost() : outcome.makespan.count();
}

/// Over the first `runs`. As in `Result`, a run that failed has a cost and no makespan.
inline double mean_of(const FleetTrial& trial, Measure measure, std::size_t runs) {
  double sum = 0;
  double count = 0;
  for (std::size_t run = 0; run < std::min(runs, trial.outcomes.size()); ++run) {
    const Outcome& outcome = trial.outcomes[run];
    if (outcome.failed && measure == Measure::makespan) continue;
    sum += measured(outcome, measure);
    ++count;
  }
  return count > 0 ? sum / count : infinity;
}

struct FleetGoal {
  Measure least;
  Seconds deadline = forever;
  Money budget = infinity;

  [[nodiscard]] Measure tie_break() const {
    return least == Measure::cost ? Measure::makespan : Measure::cost;
  }
  [[nodiscard]] bool affords(const Outcome& outcome) const {
    return beyond_rounding(budget, outcome.cost()) <= 0;
  }
  [[nodiscard]] std::size_t hits(const std::vector<Outcome>& outcomes) const {
    const auto is_hit = [&](const Outcome& run) {
      return !run.failed && run.makespan <= deadline && affords(run);
    };
    return static_cast<std::size_t>(std::ranges::count_if(outcomes, is_hit));
  }
};

template <class Trials>
class FleetRace {
 public:
  FleetRace(Trials& trials, const FleetGoal& goal, const FleetPlanOptions& options, std::size_t tasks)
      : trials_(trials),
        goal_(goal),
        confidence_(options.confidence),
        runs_(std::max(options.runs, FleetTrial::first_runs)),
        // A fleet near the confidence needs many runs, which small workflows can afford. A high confidence
        // cannot be shown at all with few.
        most_runs_(std::max(std::clamp(8'000'000 / (tasks + 20), 4 * runs_, 64 * runs_),
                            static_cast<std::size_t>(40 / (1 - confidence_)))) {}

  [[nodiscard]] const FleetGoal& goal() const { return goal_; }
  /// The best so far that is proven to keep the goal, or null.
  [[nodiscard]] FleetTrial* leader() const { return leader_; }

  /// The fleets that can run the workflow, the most promising first.
  [[nodiscard]] std::vector<FleetTrial*> by_promise() const {
    std::vector<FleetTrial*> trials;
    for (FleetTrial* trial : trials_.all()) {
      if (!trial->outcomes.empty()) trials.push_back(trial);
    }
    for (const Measure measure : {goal_.tie_break(), goal_.least})
      std::ranges::stable_sort(trials, {}, [&](const FleetTrial* trial) {
        return mean_of(*trial, measure, FleetTrial::first_runs);
      });
    return trials;
  }

  /// Judges the fleets that are new. Taken in this order, the first to prove itself is seldom overtaken.
  void run() {
    for (FleetTrial* trial : by_promise()) {
      if (judged_.insert(trial).second && overtakes(*trial)) leader_ = trial;
    }
  }

  /// The others get another chance, since they may only have lost to it.
  void disqualify_leader() {
    disqualified_.insert(std::exchange(leader_, nullptr));
    judged_ = disqualified_;
  }

 private:
  // In standard errors of the share of runs that keep the goal, against the confidence.
  static constexpr double hopeless = -3.3;
  static constexpr double unlikely = -1.5;
  static constexpr double proven = 2.33;

  bool overtakes(FleetTrial& trial) {
    for (std::size_t runs = trial.outcomes.size();;
         runs = std::min(2 * runs, runs < runs_ ? runs_ : most_runs_)) {
      trials_.extend(trial, runs);
      const double sigmas = sigmas_above(goal_.hits(trial.outcomes), runs, confidence_);
      if (runs < runs_) {
        if (sigmas < hopeless || (leader_ != nullptr && lags(trial))) return false;
        continue;
      }
      if (leader_ != nullptr && !is_better(trial, *leader_)) return false;
      if (sigmas >= proven) return true;
      if (sigmas < unlikely || runs >= most_runs_) return false;
    }
  }

  /// On the same runs for all, so that this is one order.
  [[nodiscard]] bool is_better(const FleetTrial& one, const FleetTrial& other) const {
    for (const Measure measure : {goal_.least, goal_.tie_break()}) {
      const double lead = beyond_rounding(mean_of(one, measure, runs_), mean_of(other, measure, runs_));
      if (lead != 0) return lead > 0;
    }
    return vm_total(one.counts) < vm_total(other.counts);
  }

  /// Whether its runs so far show, paired with the leader's, that it is no better.
  [[nodiscard]] bool lags(const FleetTrial& trial) const {
    const std::size_t runs = trial.outcomes.size();
    // A few runs may all have missed the leader's rare extra billing period.
    if (runs < 64 && mean_of(trial, goal_.least, runs) < 0.99 * mean_of(*leader_, goal_.least, runs_))
      return false;
    for (const Measure measure : {goal_.least, goal_.tie_break()}) {
      std::vector<double> lags;
      for (std::size_t run = 0; run < runs; ++run) {
        const Outcome& its = trial.outcomes[run];
        const Outcome& leaders = leader_->outcomes[run];
        if (measure == Measure::cost || !(its.failed || leaders.failed))
          lags.push_back(beyond_rounding(measured(leaders, measure), measured(its, measure)));
      }
      if (lags.size() < 2) return false;
      const Distribution<> lag(lags);
      if (lag.mean() == 0 && lag.sd() == 0) continue;
      if (trials_.in_a_hurry() && runs >= 16) return lag.mean() > -lag.mean_error();
      const double reach = student_reach(0.998, lag.size() - 1) * lag.mean_error();
      // To tell apart fleets within 0.2 % of each other would take most of the search's time.
      return lag.mean() > reach || (lag.mean() > 0 && reach < 0.002 * mean_of(*leader_, measure, runs_));
    }
    return vm_total(trial.counts) >= vm_total(leader_->counts);
  }

  Trials& trials_;
  FleetGoal goal_;
  double confidence_;
  std::size_t runs_;
  std::size_t most_runs_;
  FleetTrial* leader_ = nullptr;
  FleetSet judged_;
  FleetSet disqualified_;
};

}  // namespace virga::detail
