// The fleets that `plan_fleet` has tried, each with as many replications as it has earned.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/study/detail/fleet_moves.hpp>
#include <virga/study/fleet_plan.hpp>

namespace virga::detail {

struct FleetTrial {
  /// Every fleet gets this many.
  static constexpr std::size_t first_runs = 8;

  Counts counts;
  std::vector<Outcome> outcomes{};  ///< Empty if it cannot run the workflow.
  std::string refusal{};            ///< Why not.
};

/// For membership only: its order is that of addresses.
using FleetSet = std::set<const FleetTrial*>;

/// All fleets face the same replications, of a seed that only the search uses.
/// `Simulate` gives the simulation on a fleet of these counts.
template <class Simulate>
class FleetTrials {
 public:
  FleetTrials(Simulate simulate, const FleetPlanOptions& options, std::size_t tasks)
      : simulate_(std::move(simulate)),
        options_(options),
        tasks_(tasks),
        seed_(derive_key(options.seed, 1)) {}

  /// In the order of their counts.
  [[nodiscard]] const std::vector<FleetTrial*>& all() const { return in_order_; }
  /// The fleet must have been screened.
  [[nodiscard]] const FleetTrial& at(const Counts& counts) const { return **place_of(counts); }
  [[nodiscard]] std::size_t replications() const { return replications_; }
  /// After this many simulated tasks, a few seconds' worth, the search follows only its best leads.
  [[nodiscard]] bool in_a_hurry() const { return replications_ * (tasks_ + 20) > 25'000'000; }
  [[nodiscard]] BasicSimulation simulation(const Counts& counts) const { return simulate_(counts); }

  /// Gives the fleets that are new their first runs.
  void screen(const std::vector<Counts>& fleets) {
    std::vector<FleetTrial*> fresh;
    for (const Counts& counts : fleets) {
      const auto place = place_of(counts);
      if (place != in_order_.end() && (*place)->counts == counts) continue;
      trials_.push_back(std::make_unique<FleetTrial>(FleetTrial{counts}));
      fresh.push_back(*in_order_.insert(place, trials_.back().get()));
    }
    const auto report = [&](std::size_t done, std::size_t total) {
      if (options_.progress && total > 0) options_.progress(trials_.size() - total + done, trials_.size());
    };
    parallel_for(
        fresh.size(), options_.threads, [&](std::size_t index, std::size_t) { begin(*fresh[index]); },
        report);
    for (const FleetTrial* trial : fresh) replications_ += trial->outcomes.size();
  }

  /// The first runs of a fleet that is not to compete.
  [[nodiscard]] FleetTrial probe(const Counts& counts) const {
    FleetTrial trial{counts};
    begin(trial);
    return trial;
  }

  void extend(FleetTrial& trial, std::size_t runs) {
    const std::size_t first = trial.outcomes.size();
    if (runs <= first) return;
    // A fleet is extended several times in a row, and a new workspace would have to plan its schedule again.
    if (std::exchange(warm_, &trial) != &trial) {
      workspaces_.clear();
      workspaces_.resize(thread_count(options_.threads, options_.runs));
    }
    const BasicSimulation on_fleet = simulate_(trial.counts);
    trial.outcomes.resize(runs);
    const std::size_t block = (1 + 1024 / tasks_) * FleetTrial::first_runs;
    parallel_for((runs - first + block - 1) / block, workspaces_.size(),
                 [&](std::size_t index, std::size_t worker) {
                   if (!workspaces_[worker])
                     workspaces_[worker] = std::make_unique<Workspace>(on_fleet.setup());
                   const std::size_t from = first + index * block;
                   workspaces_[worker]->run_many(
                       {seed_, from}, std::span(trial.outcomes).subspan(from, std::min(block, runs - from)));
                 });
    replications_ += runs - first;
  }

 private:
  [[nodiscard]] auto place_of(const Counts& counts) const {
    return std::partition_point(in_order_.begin(), in_order_.end(),
                                [&](const FleetTrial* trial) { return trial->counts < counts; });
  }

  /// A fleet that a task does not fit, or that the hosts cannot hold, is no error while others can run.
  void begin(FleetTrial& trial) const {
    std::unique_ptr<Workspace> workspace;
    try {
      workspace = std::make_unique<Workspace>(simulate_(trial.counts).setup());
    } catch (const InputError& error) {
      trial.refusal = error.what();
      return;
    }
    trial.outcomes.resize(FleetTrial::first_runs);
    workspace->run_many({seed_, 0}, trial.outcomes);
  }

  Simulate simulate_;
  const FleetPlanOptions& options_;
  std::size_t tasks_;
  std::uint64_t seed_;
  std::vector<std::unique_ptr<FleetTrial>> trials_;
  std::vector<FleetTrial*> in_order_;
  std::size_t replications_ = 0;
  const FleetTrial* warm_ = nullptr;
  std::vector<std::unique_ptr<Workspace>> workspaces_;
};

}  // namespace virga::detail
