// What `plan_fleet` is asked, and what it answers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <virga/study/criticality.hpp>
#include <virga/study/simulation.hpp>

namespace virga {

/// The goal of `plan_fleet`, and the bounds of its search. With a deadline, the fleet of the least mean cost
/// is sought. With a budget alone, that of the least mean makespan.
struct FleetPlanOptions {
  /// The highest `confidence` allowed. More would take millions of runs of each fleet to show.
  static constexpr double max_confidence = 0.9999;

  std::optional<Seconds> deadline{};  ///< The longest that a run may take.
  std::optional<Money> budget{};      ///< The most that a run may cost.
  double confidence = 0.95;           ///< The share of runs that must keep the deadline and the budget.
  std::size_t max_vms = 1000;  ///< The most VMs in a fleet. No fleet has more than the workflow has tasks.
  std::size_t runs = 1000;  ///< The fewest replications that the winner is chosen on, and then confirmed on.
  std::uint64_t seed = 1;   ///< The same seed gives the same answer.
  std::size_t threads = 0;  ///< 0 for all cores. The answer does not depend on it.
  /// Every fleet is tried if there are no more than this. If missing, it follows from the workflow's size.
  std::optional<std::size_t> try_all_up_to{};
  Progress progress{};  ///< Counts fleets. The total grows as the search finds more to try.
  /// The most VM types to mix. If there are more, and too many fleets to try them all, the most promising
  /// types are picked first.
  std::size_t most_types = 8;
};

/// A fleet, with figures from replications that played no part in the search.
struct FleetChoice {
  std::string name;                 ///< Such as "2xc5.large+4xt2.small".
  std::vector<std::size_t> counts;  ///< The number of VMs of each type, in the order the types were given.
  BasicSimulation simulation;       ///< The workflow and the policies on this fleet.
  Result result{};                  ///< What `repeat` gives for it, with the seed of the options.
  Chance on_time{};        ///< The chance of keeping the deadline; with no deadline, that of not failing.
  Chance within_budget{};  ///< The chance that a run costs no more than the budget.
  /// The deadline that it keeps at the confidence asked for; `forever` if too many runs fail.
  Seconds safe_deadline{};
};

/// Why no fleet meets the goal.
enum class FleetPlanLimit : std::uint8_t {
  none,           ///< The goal is met.
  critical_path,  ///< Tasks that wait for one another take too long on any number of VMs.
  fleet_size,     ///< Tasks still wait for slots on the largest fleet allowed.
  noise,          ///< The typical run is in time, but too many others are not.
  failures,       ///< Too many runs use up their retries.
  budget,         ///< The cheapest fleet that keeps the deadline, if there is one, costs too much.
};

/// What `plan_fleet` found.
struct FleetPlan {
  FleetPlanOptions options;  ///< What it was asked.
  FleetChoice best;          ///< The fleet to take. If the goal is not met, the one that comes nearest.
  FleetPlanLimit limit = FleetPlanLimit::none;  ///< Why the goal is not met, if it is not.
  /// The fleets worth choosing among, from the cheapest to the fastest, each faster than the one before.
  /// `best` is one of them.
  std::vector<FleetChoice> front{};
  Criticality criticality{};  ///< Where the time goes on the `best` fleet.

  std::size_t fleets_tried = 0;          ///< How many fleets the search simulated.
  std::size_t fleets_dropped_early = 0;  ///< Those that it gave up after fewer than `runs` replications.
  std::size_t replications = 0;          ///< How many the search ran, over all fleets.
  bool tried_all = false;                ///< Whether the search covered every fleet that the options allow.
  std::vector<std::string> shortlist{};  ///< The types that were mixed, if they were not all.

  /// Whether `best` reaches the goal.
  [[nodiscard]] bool met() const { return limit == FleetPlanLimit::none; }
};

}  // namespace virga
