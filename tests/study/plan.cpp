#include <virga/study/plan.hpp>

#include <engine/cases.hpp>
#include <support/test.hpp>
#include <virga/noise.hpp>
#include <virga/workflow/generators.hpp>

namespace test::planning {

using namespace virga;

Workflow<> equal_tasks(std::size_t count, Seconds runtime) {
  Workflow<> flow;
  for (std::size_t task = 0; task < count; ++task) flow.add({.runtime = runtime});
  return flow;
}

const Vm small{.name = "small", .price_per_hour = 1};
const Vm large{.name = "large", .cores = 4, .price_per_hour = 3};

Simulation<> hourly(const Workflow<>& flow) {
  Cloud cloud(1);
  cloud.billing.period = 1h;
  return {flow, cloud};
}

void check_front(const FleetPlan& found) {
  std::size_t best = 0;
  for (std::size_t i = 0; i < found.front.size(); ++i) {
    best += found.front[i].counts == found.best.counts ? 1U : 0U;
    if (i == 0) continue;
    CHECK(found.front[i].result.cost.mean() > found.front[i - 1].result.cost.mean());
    CHECK(found.front[i].result.makespan.mean() < found.front[i - 1].result.makespan.mean());
  }
  CHECK(best == 1);
}

TEST_CASE("The cheapest fleet is a mix, found by trying all and by searching alike") {
  // Two rounds of 18 tasks need 9 cores: two large VMs and a small one for 7, against 9 for either alone.
  const bool all = GENERATE(true, false);
  const FleetPlan found =
      plan_fleet(hourly(equal_tasks(18, 100s)), {small, large},
                 {.deadline = 250s, .runs = 64, .threads = 1, .try_all_up_to = all ? 1000 : 0});
  CHECK(found.tried_all == all);
  CHECK((found.fleets_tried == 19 * 20 / 2 - 1) == all);
  CHECK(found.met());
  CHECK(found.best.name == "1xsmall+2xlarge");
  CHECK(found.best.result.cost.mean() == near(7));
  CHECK(found.best.safe_deadline == 200s);
  CHECK(found.fleets_dropped_early >= found.fleets_tried - 5);
  check_front(found);
  CHECK(found.front.front().name == "1xsmall");
  CHECK(found.front.back().name == "2xsmall+4xlarge");
}

TEST_CASE("Within a budget the fastest fleet wins, and of equally fast ones the cheapest") {
  const FleetPlan found =
      plan_fleet(hourly(equal_tasks(18, 100s)), {small, large}, {.budget = 12, .runs = 64, .threads = 1});
  CHECK(found.best.name == "1xsmall+2xlarge");
  CHECK(found.best.within_budget.value == 1);
  CHECK(plan_fleet(hourly(equal_tasks(18, 100s)), {small, large}, {.budget = 14, .runs = 64, .threads = 1})
            .best.result.makespan.max() == 100s);
}

TEST_CASE("The confidence picks the type as the closed form says") {
  // One task of U(50, 150) s is within 100 s with the chance speed - 0.5.
  const auto simulation = hourly(bag({100})).noise(noise::Uniform{0.5});
  std::vector<Vm> types;
  for (const double speed : {1.1, 1.25, 1.43, 1.47, 1.6})
    types.push_back({.speed = speed, .price_per_hour = speed});
  const auto [confidence, type] =
      GENERATE(std::pair(0.5, "1xtype1"), std::pair(0.7, "1xtype2"), std::pair(0.9, "1xtype3"),
               std::pair(0.95, "1xtype4"), std::pair(0.999, "1xtype5"));
  const FleetPlan found =
      plan_fleet(simulation, types, {.deadline = 100s, .confidence = confidence, .runs = 100, .threads = 1});
  CHECK(found.best.name == type);
  CHECK(found.best.on_time.value >= confidence);
}

TEST_CASE("A fleet just short of the confidence is almost never taken") {
  const auto simulation = hourly(bag({100})).noise(noise::Uniform{0.5});
  const std::vector<Vm> types{{.speed = 1.43, .price_per_hour = 1},
                              {.speed = 2, .price_per_hour = 2}};  // 93 % and 100 %.
  for (std::uint64_t seed = 0; seed < 20; ++seed)
    CHECK(
        plan_fleet(simulation, types, {.deadline = 100s, .runs = 50, .seed = seed, .threads = 1}).best.name ==
        "1xtype2");
}

TEST_CASE("Plan agrees with many runs of every fleet, and its confidence holds under a new seed",
          "[threads]") {
  const auto simulation =
      Simulation(generate::fork_join(12, 100s), Cloud(1)).noise(noise::Layered{0.03, 0, 0.15});
  constexpr Seconds deadline = 590s;
  Money least = 1e9;
  std::vector<std::size_t> cheapest;
  for (std::size_t smalls = 0; smalls <= 4; ++smalls) {
    for (std::size_t larges = smalls == 0 ? 1 : 0; smalls + larges <= 4; ++larges) {
      const Result result = simulation.cloud(Cloud(smalls, small).add(larges, large))
                                .repeat({.runs = 1000, .seed = 99, .threads = 1});
      if (result.on_time(deadline).value < 0.95 || result.cost.mean() >= least) continue;
      least = result.cost.mean();
      cheapest = {smalls, larges};
    }
  }
  FleetPlanOptions options{.deadline = deadline, .max_vms = 4, .runs = 200, .threads = 1};
  const FleetPlan found = plan_fleet(simulation, {small, large}, options);
  CHECK(found.best.counts == cheapest);
  CHECK(found.best.simulation.repeat({.runs = 2000, .seed = 1234, .threads = 1}).on_time(deadline).value >=
        0.95);
  check_front(found);

  options.threads = 3;
  const FleetPlan again = plan_fleet(simulation, {small, large}, options);
  CHECK(again.replications == found.replications);
  CHECK(again.best.result.makespan.samples() == found.best.result.makespan.samples());
}

TEST_CASE("A goal that no fleet meets gets the nearest fleet and the limit") {
  const auto ask = [](const Simulation<>& simulation, FleetPlanOptions options) {
    options.runs = 64;
    options.threads = 1;
    const FleetPlan found = plan_fleet(simulation, {small}, options);
    CHECK(!found.met());
    check_front(found);
    return std::pair(found.limit, found.best.name);
  };
  using Answer = std::pair<FleetPlanLimit, std::string>;
  const auto wide = hourly(generate::fork_join(8, 100s));
  CHECK(ask(wide, {.deadline = 299s}) == Answer(FleetPlanLimit::critical_path, "8xsmall"));
  CHECK(ask(wide, {.deadline = 299s, .max_vms = 4}) == Answer(FleetPlanLimit::critical_path, "4xsmall"));
  CHECK(ask(wide, {.deadline = 350s, .max_vms = 5}) == Answer(FleetPlanLimit::fleet_size, "4xsmall"));
  CHECK(ask(wide, {.deadline = 400s, .budget = 3}) == Answer(FleetPlanLimit::budget, "4xsmall"));
  CHECK(ask(wide, {.deadline = 1s, .budget = 3}) == Answer(FleetPlanLimit::critical_path, "8xsmall"));
  CHECK(ask(wide, {.budget = 0.5}) == Answer(FleetPlanLimit::budget, "1xsmall"));
  const auto one = hourly(bag({100}));
  CHECK(ask(one.noise(noise::Uniform{0.5}), {.deadline = 130s}).first == FleetPlanLimit::noise);
  CHECK(ask(one.noise(noise::Failures{1, 1}), {.deadline = 1h}).first == FleetPlanLimit::failures);
}

TEST_CASE("A fleet that wins by its mean does not hide cheaper ones that are safer") {
  // Eight tasks of 100 s, and a VM in a hundred is five times as slow. Eight VMs are fastest on average,
  // with 131 s, but meet such a VM in 7.7 % of runs. Four take 200 s, and do so in 3.9 %.
  const auto simulation =
      hourly(equal_tasks(8, 100s)).noise(noise::PerVm{[](Rng& rng) { return rng.chance(0.01) ? 5.0 : 1.0; }});
  for (FleetPlanOptions options : {FleetPlanOptions{.deadline = 150s}, FleetPlanOptions{.budget = 100}}) {
    options.runs = 4000;
    options.threads = 1;
    const FleetPlan found = plan_fleet(simulation, {small}, options);
    check_front(found);
    REQUIRE(found.best.name == "8xsmall");
    CHECK(found.best.safe_deadline == 500s);
    const auto four = std::ranges::find(found.front, "4xsmall", &FleetChoice::name);
    REQUIRE(four != found.front.end());
    CHECK(four->safe_deadline == 200s);
  }
}

TEST_CASE("Fleets that a task does not fit are passed over") {
  Workflow<> flow = equal_tasks(3, 10s);
  flow[TaskId(0)].cores = 3;
  const FleetPlanOptions options{
      .deadline = 1h, .runs = 64, .threads = 1, .try_all_up_to = GENERATE(0U, 100U)};
  CHECK(plan_fleet(hourly(flow), {small, large}, options).best.name == "1xlarge");
  CHECK_THROWS_WITH(plan_fleet(hourly(flow), {small}, options), says("no fleet") && says("needs 3 cores"));
}

TEST_CASE("Plan refuses what makes no sense") {
  const auto simulation = hourly(bag({1}));
  CHECK_THROWS_WITH(plan_fleet(simulation, {}), says("a deadline, a budget or both"));
  CHECK_THROWS_WITH(plan_fleet(simulation, {.deadline = -1s}), says("deadline"));
  CHECK_THROWS_WITH(plan_fleet(simulation, {.deadline = 1s, .confidence = 1}), says("confidence"));
  CHECK_THROWS_WITH(plan_fleet(simulation, {.deadline = 1s, .max_vms = 0}), says("at least one VM"));
  CHECK_THROWS_WITH(plan_fleet(simulation, {}, {.deadline = 1s}), says("at least one VM type"));
  CHECK_THROWS_WITH(plan_fleet(simulation, {Vm{.name = "odd", .cores = 0}}, {.deadline = 1s}), says("'odd'"));
}

}  // namespace test::planning
