// From the search for fleets to a plan: the winner, what limits it, and the front.
#pragma once

#include <algorithm>
#include <numeric>
#include <optional>

#include <virga/engine/detail/setup_checks.hpp>
#include <virga/study/detail/fleet_search.hpp>
#include <virga/study/detail/type_shortlist.hpp>
#include <virga/study/plan.hpp>

namespace virga::detail {

VIRGA_DECL std::vector<Vm> priced_catalog() {
  std::vector<Vm> types;
  for (const Vm& type : ec2::catalog()) {
    if (type.price_per_hour > 0) types.push_back(type);
  }
  return types;
}

inline void validate(const FleetPlanOptions& options, const std::vector<Vm>& types) {
  if (!options.deadline && !options.budget) fail("plan needs a deadline, a budget or both");
  if (options.deadline) require_amount(options.deadline->count(), "plan", "the deadline");
  if (options.budget) require_amount(*options.budget, "plan", "the budget");
  if (!(options.confidence > 0 && options.confidence <= FleetPlanOptions::max_confidence))
    fail("plan: the confidence is ", options.confidence,
         "; it must be above 0 and at most 0.9999, such as 0.95");
  if (options.runs == 0 || options.runs > 1'000'000)
    fail("plan: runs is ", options.runs, "; it must be from 1 to 1000000");
  if (options.max_vms == 0) fail("plan: a fleet must be allowed at least one VM");
  if (options.most_types == 0) fail("plan: most_types must be at least 1");
  if (types.empty()) fail("plan needs at least one VM type");
  for (std::size_t type = 0; type < types.size(); ++type)
    validate(types[type], cat("VM type '", type_label(types[type], type), "'"));
}

inline FleetGoal goal_of(const FleetPlanOptions& options) {
  return {options.deadline ? Measure::cost : Measure::makespan, options.deadline.value_or(forever),
          options.budget.value_or(infinity)};
}

template <class Simulate>
class FleetPlanner {
 public:
  FleetPlanner(std::vector<Vm> types, Simulate simulate, const FleetPlanOptions& options, std::size_t tasks)
      : options_(options),
        tasks_(tasks),
        goal_(goal_of(options)),
        space_{std::move(types), std::min(options.max_vms, tasks)},
        trials_(std::move(simulate), options, tasks),
        search_(space_, trials_, options, tasks) {}

  FleetPlan plan() && {
    std::optional<FleetChoice> best = winner(goal_);
    const bool met = best.has_value();
    FleetPlan plan = met ? FleetPlan{options_, std::move(*best)} : nearest();
    plan.options.progress = {};
    plan.criticality = criticality(
        plan.best.simulation, {std::min(options_.runs, few_runs() / 4), options_.seed, options_.threads});
    if (plan.limit == FleetPlanLimit::critical_path) plan.limit = what_makes_late(plan);
    plan.front = front_around(plan.best);
    plan.fleets_tried = trials_.all().size();
    for (const FleetTrial* trial : trials_.all())
      plan.fleets_dropped_early += trial->outcomes.size() < options_.runs ? 1U : 0U;
    plan.replications = trials_.replications();
    plan.tried_all = search_.tries_all();
    return plan;
  }

 private:
  static constexpr std::size_t most_on_front = 16;

  /// For the figures that only inform.
  [[nodiscard]] std::size_t few_runs() const { return std::clamp<std::size_t>(200'000 / tasks_, 100, 4000); }

  /// The leader was picked for looking good on the search's runs, so fresh ones have the last word.
  std::optional<FleetChoice> winner(const FleetGoal& goal) {
    FleetRace race(trials_, goal, options_, tasks_);
    for (search_.pursue(race); race.leader() != nullptr; search_.pursue(race)) {
      FleetChoice choice =
          measure(race.leader()->counts, std::max(options_.runs, race.leader()->outcomes.size()));
      if (Chance::of(goal.hits(choice.result.outcomes), choice.result.runs()).value >= options_.confidence)
        return choice;
      race.disqualify_leader();
    }
    return std::nullopt;
  }

  /// Gives up the budget, and then the deadline. These searches try new fleets, and one may meet the goal.
  FleetPlan nearest() {
    FleetPlanLimit limit = FleetPlanLimit::budget;
    std::optional<FleetChoice> best;
    if (options_.budget) best = winner({Measure::cost, goal_.deadline});
    if (!best && options_.deadline) {
      limit = FleetPlanLimit::critical_path;
      best = winner({Measure::makespan});
    }
    if (!best) return {options_, measure(most_reliable(), options_.runs), FleetPlanLimit::failures};
    if (auto found = winner(goal_)) return {options_, std::move(*found)};
    return {options_, std::move(*best), limit};
  }

  [[nodiscard]] Counts most_reliable() {
    const FleetGoal finishing{Measure::cost};
    const auto fleets = FleetRace(trials_, finishing, options_, tasks_).by_promise();
    if (fleets.empty())
      fail("no fleet of these types can run the workflow: ", trials_.all().front()->refusal);
    const auto reliability = [&](const FleetTrial* trial) {
      return Chance::of(finishing.hits(trial->outcomes), trial->outcomes.size()).value;
    };
    return (*std::ranges::max_element(fleets, {}, reliability))->counts;
  }

  [[nodiscard]] FleetPlanLimit what_makes_late(const FleetPlan& plan) {
    if (plan.best.result.makespan.median() <= goal_.deadline) return FleetPlanLimit::noise;
    if (space_.max_vms == tasks_) return FleetPlanLimit::critical_path;
    Counts unbounded = plan.best.counts;
    *std::max_element(unbounded.begin(), unbounded.end()) += tasks_;
    const double makespan = mean_of(trials_.probe(unbounded), Measure::makespan, FleetTrial::first_runs);
    // The hosts may not hold so many VMs, and then the time that tasks wait for slots has to tell.
    const bool more_would_do =
        makespan < infinity ? makespan <= goal_.deadline.count()
                            : plan.criticality.time.total() - plan.criticality.queued <= goal_.deadline;
    return more_would_do ? FleetPlanLimit::fleet_size : FleetPlanLimit::critical_path;
  }

  [[nodiscard]] FleetChoice measure(const Counts& counts, std::size_t runs) const {
    FleetChoice choice{space_.name(counts), counts, trials_.simulation(counts)};
    choice.result = choice.simulation.repeat({runs, options_.seed, options_.threads});
    choice.on_time = choice.result.on_time(goal_.deadline);
    const std::vector<Outcome>& outcomes = choice.result.outcomes;
    const auto affordable = std::count_if(outcomes.begin(), outcomes.end(),
                                          [&](const Outcome& outcome) { return goal_.affords(outcome); });
    choice.within_budget = Chance::of(static_cast<std::size_t>(affordable), runs);
    choice.safe_deadline = safe_deadline(choice.result, options_.confidence);
    return choice;
  }

  struct Point {
    const Counts* counts;
    double makespan;
  };

  /// The front as the first runs show it, thinned where its points lie closest.
  [[nodiscard]] std::vector<Point> rough_front() {
    std::vector<Point> points;
    for (const FleetTrial* trial : FleetRace(trials_, {Measure::cost}, options_, tasks_).by_promise()) {
      const double makespan = mean_of(*trial, Measure::makespan, FleetTrial::first_runs);
      if (makespan < 0.999 * (points.empty() ? infinity : points.back().makespan))
        points.push_back({&trial->counts, makespan});
    }
    while (points.size() > most_on_front) {
      const auto gap = [&](std::size_t i) { return points[i - 1].makespan / points[i + 1].makespan; };
      std::size_t closest = 1;
      for (std::size_t i = 2; i + 1 < points.size(); ++i) closest = gap(i) < gap(closest) ? i : closest;
      points.erase(points.begin() + static_cast<std::ptrdiff_t>(closest));
    }
    return points;
  }

  [[nodiscard]] std::vector<FleetChoice> front_around(const FleetChoice& best) {
    const auto precedes = [&](const FleetChoice& cheap, const FleetChoice& fast) {
      // The best may have won by its mean alone, and must not hide cheaper fleets that are safer.
      const bool is_safer = fast.counts == best.counts || fast.safe_deadline < cheap.safe_deadline;
      return beyond_rounding(cheap.result.cost.mean(), fast.result.cost.mean()) > 0 && is_safer &&
             cheap.safe_deadline < forever && fast.result.makespan.mean() < cheap.result.makespan.mean();
    };
    std::vector<FleetChoice> front{best};
    for (const Point& point : rough_front()) {
      if (*point.counts == best.counts) continue;
      FleetChoice choice = measure(*point.counts, std::min(options_.runs, few_runs()));
      const auto place = std::find_if_not(front.begin(), front.end(),
                                          [&](const FleetChoice& other) { return precedes(other, choice); });
      if (place == front.end() || precedes(choice, *place)) front.insert(place, std::move(choice));
    }
    return front;
  }

  const FleetPlanOptions& options_;
  std::size_t tasks_;
  FleetGoal goal_;
  FleetSpace space_;
  FleetTrials<Simulate> trials_;
  FleetSearch<FleetTrials<Simulate>> search_;
};

/// Searches only the types at these positions. The counts of its fleets are still by all types.
template <class = void>
FleetPlan search_among(const std::vector<std::size_t>& chosen, const std::vector<Vm>& types,
                       const OnFleet& on_fleet, const FleetPlanOptions& options, std::size_t tasks) {
  const auto by_all_types = [&](const Counts& counts) {
    Counts all(types.size());
    auto count = counts.begin();
    for (const std::size_t type : chosen) all[type] = *count++;
    return all;
  };
  std::vector<Vm> few(chosen.size());
  std::vector<std::string> names(chosen.size());
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    few[i] = types[chosen[i]];
    few[i].name = names[i] = type_label(few[i], chosen[i]);
  }
  const OnFleet on_few = [&](const Counts& counts) { return on_fleet(by_all_types(counts)); };
  FleetPlan plan = FleetPlanner<OnFleet>(std::move(few), on_few, options, tasks).plan();
  plan.best.counts = by_all_types(plan.best.counts);
  for (FleetChoice& choice : plan.front) choice.counts = by_all_types(choice.counts);
  if (chosen.size() < types.size()) plan.shortlist = std::move(names);
  plan.tried_all = plan.tried_all && plan.shortlist.empty();
  return plan;
}

template <class>
FleetPlan search_fleets(const BasicSimulation& simulation, std::vector<Vm> types, bool are_described_in_full,
                        const OnFleet& on_fleet, const FleetPlanOptions& options) {
  validate(options, types);
  require_runtimes(simulation.setup()->flow());
  const std::size_t tasks = simulation.scene().tasks().size();
  const FleetSpace space{std::move(types), std::min(options.max_vms, tasks)};
  std::vector<std::size_t> chosen(space.types.size());
  std::iota(chosen.begin(), chosen.end(), std::size_t{0});
  if (chosen.size() > options.most_types && !can_try_all(space, options, tasks)) {
    if (are_described_in_full) chosen = needed_types(space.types, simulation.setup()->flow());
    if (chosen.size() > options.most_types) {
      const FleetTrials<OnFleet> trials(on_fleet, options, tasks);
      chosen = TypeShortlist<FleetTrials<OnFleet>>(space, trials, goal_of(options), options).choose(chosen);
    }
    std::ranges::sort(chosen);
  }
  return search_among(chosen, space.types, on_fleet, options, tasks);
}

}  // namespace virga::detail
