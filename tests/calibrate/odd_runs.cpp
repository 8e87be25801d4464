// Runs that stand apart, failed attempts, stragglers, and the times of a new input.
#include <virga/calibrate/validate.hpp>
#include <virga/noise/failures.hpp>

#include "trials.hpp"

namespace test::odd_runs {

using namespace trials;
using detail::cat;

const Truth truth{{.task_latency = 2s, .dispatch_gap = 1s}, noise::Layered{.run = 0.01, .task = 0.03}};
const Cloud<> fleet(4, Vm{.cores = 2});

std::string notes_of(const Calibration& calibration) {
  std::string all;
  for (const std::string& note : calibration.notes) all += note + "\n";
  return all;
}

double error_on(const Model& model, const Workflow<>& flow, const Truth& real = truth) {
  const RepeatOptions repeat{.runs = 300, .threads = 1};
  return inaccuracy(real.simulation(flow, fleet).repeat(repeat).makespan,
                    apply_model(model, flow, fleet).simulation().repeat(repeat).makespan);
}

TEST_CASE("One run with slow tasks, or with long waits, does not move the fit") {
  const Truth slow_tasks{truth.overheads, [](Rng&) { return 3.0; }};
  const Truth long_waits{{.task_latency = 30s}, truth.noise};
  for (const Truth& odd : {slow_tasks, long_waits}) {
    for (const std::size_t runs : {3U, 6U}) {
      Experiment experiment = truth.experiment(two_stages(30), fleet, runs);
      experiment.runs[1] = odd.experiment(two_stages(30), fleet, 1).runs[0];
      experiment.runs[1].label = "odd";
      const Calibration calibration = calibrate(experiment);
      CHECK_THAT(notes_of(calibration), says("run odd") && says("left out"));
      CHECK(error_on(calibration.model, two_stages(30)) < 0.03);
    }
  }
}

std::vector<Experiment> sizes() {
  std::vector<Experiment> experiments;
  for (const std::size_t width : {10U, 20U, 30U, 40U, 50U}) {
    Experiment& experiment =
        experiments.emplace_back(without_starts(truth.experiment(two_stages(width), fleet, 1, width)));
    experiment.runs[0].label = cat("width", width, ".json");
    experiment.runs[0].site = {1h * static_cast<double>(width), {"a", "b"}, "engine 1"};
  }
  return experiments;
}

TEST_CASE(
    "Runs that shared their machines, or had another set-up, are named and do not steer the overheads") {
  CHECK_THAT(notes_of(calibrate(sizes())), !says("width"));
  std::vector<Experiment> experiments = sizes();
  RecordedRun& last = experiments.back().runs[0];
  *last.makespan *= 2;
  const char* finding = "waited far more";
  SECTION("at once") {
    last.site = {*experiments[3].runs[0].site.began - 30s, {"b", "c"}};
    finding = "shared their machines";
  }
  SECTION("at once on other machines") { last.site = {experiments[3].runs[0].site.began, {"c"}}; }
  SECTION("under another version") {
    last.site.engine = "engine 2";
    finding = "another set-up, such as engine 2";
  }
  const Calibration calibration = calibrate(experiments);
  CHECK_THAT(notes_of(calibration), says(finding) && says("width50.json"));
  CHECK(error_on(calibration.model, two_stages(100)) < 0.06);
}

TEST_CASE("Failures and stragglers are recovered at their rates") {
  const auto sometimes_slow = [](Rng& rng) { return rng.chance(0.02) ? 6.0 : 1.0; };
  const Truth rough{
      {}, noise::compose(truth.noise, sometimes_slow, noise::for_types({"work"}, noise::Failures{0.1, 0.5}))};
  const Model model = calibrate(rough.experiment(two_stages(200), fleet, 8)).model;
  REQUIRE(model.noise.failures.by_type.size() == 1);
  CHECK(model.noise.failures.by_type.at("work").chance == near(0.1, 0.2));
  CHECK(model.noise.failures.by_type.at("work").time_factor == near(0.5, 0.2));
  CHECK(model.noise.stragglers.by_type.at("work").chance == near(0.02, 0.35));
  CHECK(model.noise.stragglers.by_type.at("work").factor == near(6, 0.05));
  CHECK(model.noise.task.sd < 0.05);
  CHECK(error_on(model, two_stages(200), rough) < 0.04);

  const FittedNoise calm = calibrate(truth.experiment(two_stages(200), fleet, 5)).model.noise;
  CHECK(calm.failures.by_type.empty());
  CHECK(calm.stragglers.by_type.empty());
}

/// A sort takes 2 s for each MB, and a check 5 s whatever it reads.
Workflow<> sorting(const std::string& name, double least_mb) {
  Workflow flow;
  for (int i = 0; i < 16; ++i) {
    const double size = least_mb * (1 + i / 8.0);
    flow.chain(
        flow.add({.name = cat(name, i), .type = "sort", .runtime = 2s * size, .input_bytes = 1_MB * size}),
        flow.add(
            {.name = cat(name, "-check", i), .type = "check", .runtime = 5s, .input_bytes = 1_MB * size}));
  }
  return flow;
}

TEST_CASE("A new input is predicted from its sizes, and a blind validation sees none of its times") {
  const Model model = calibrate(truth.experiment(sorting("small", 10), fleet, 3)).model;
  CHECK(model.types.at("sort").exponent == near(1, 0.05));
  CHECK(model.types.at("check").exponent == 0);
  Experiment larger = truth.experiment(sorting("large", 50), fleet, 3);
  const auto validated = [&](bool blind) {
    return validate(model, {&larger, 1}, {.runs = 400, .blind = blind}).experiments.front();
  };
  const ValidatedExperiment blind = validated(true);
  CHECK(blind.times == TimesFrom::types);
  CHECK(std::abs(blind.model.error) < 0.1);
  CHECK(blind.model.central.rate == 1);
  CHECK(blind.model.central.width > 2 * validated(false).model.central.width);

  for (const TaskId task : larger.workflow.ids()) larger.workflow[task].runtime = 1s;
  CHECK(validated(true).model.makespan.mean() == blind.model.makespan.mean());
  CHECK(validated(true).baselines[0].makespan.mean() == blind.baselines[0].makespan.mean());
  CHECK(validated(false).model.error < -0.5);
}

TEST_CASE("With more samples, a summary of them takes from once to as many times as long") {
  Workflow flow;
  const TaskId reference = flow.add({.type = "reference", .runtime = 10s});
  const TaskId summary = flow.add({.type = "summary", .runtime = 100s});
  for (int i = 0; i < 3; ++i) flow.chain(reference, flow.add({.type = "sample", .runtime = 0s}), summary);
  Extrapolation doubt;
  doubt.allow_for_scale(flow, 4);
  const auto makespan =
      Simulation(scale_samples(flow, 4), Cloud(1)).noise(doubt).repeat({.runs = 4000}).makespan;
  CHECK(makespan.mean().count() == near(10 + 100 * 3 / std::log(4), 0.02));
  CHECK(makespan.min() >= 110s);
  CHECK(makespan.max() <= 410s);
}

}  // namespace test::odd_runs
