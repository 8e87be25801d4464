#include <virga/calibrate/sensitivity.hpp>

#include "trials.hpp"

namespace test::validation {

using namespace trials;

/// One task on one VM, so that a run's makespan is its runtime.
Experiment single_task(const std::string& name, const std::vector<double>& times, std::size_t vms = 1) {
  Experiment experiment{detail::cat(name, " on ", vms), {}, Cloud(vms)};
  experiment.workflow.add({.name = name, .runtime = 50s});
  for (const double time : times) {
    experiment.runs.push_back({.tasks = {{.runtime = Seconds(time)}}, .makespan = Seconds(time)});
  }
  return experiment;
}

const ValidateOptions quiet{.noise = NoiseFamily::none, .runs = 20, .threads = 1};

TEST_CASE("Cross-validation never lets a fit see the run that it predicts") {
  const std::vector experiments{single_task("a", {10, 20, 60})};
  const ValidatedExperiment result = cross_validate(experiments, quiet).experiments[0];
  // The other two runs predict 40, 35 and 15 s.
  CHECK(result.model.run_error == near((3 + 0.75 + 0.75) / 3));
  CHECK(result.model.central.rate == 0);
  REQUIRE(result.baselines.size() == 6);
  CHECK(result.baselines[0].run_error == near(1.5));
}

TEST_CASE("An experiment that is left out keeps the times of its workflow") {
  const std::vector experiments{single_task("a", {40}), single_task("b", {100})};
  const Validation validation = cross_validate(experiments, split_by_experiment(experiments), quiet);
  CHECK(validation.experiments[0].times == TimesFrom::workflow);
  CHECK(validation.mean_error() == near((0.25 + 0.5) / 2));
}

TEST_CASE("The baselines are the papers' models, without overheads") {
  const std::vector experiments{single_task("a", {80, 100})};
  Model model = calibrate(experiments, {NoiseFamily::none}).model;
  model.overheads.startup = 9s;
  const ValidatedExperiment result =
      validate(model, experiments, {.runs = 2000, .threads = 1}).experiments[0];
  CHECK(result.model.error == near(0.1));
  CHECK(result.baselines[0].error == near(0));
  CHECK(result.baselines[1].error == near(0.2));  // Eq. 8 adds Δ.
  CHECK(result.baselines[3].central.width == near(0.95 * 2 / 9, 0.03));
  CHECK(result.baselines[4].central.width > 1);
  CHECK(validate(model, experiments, {NoiseFamily::noisiness, 5, 1, 1}).experiments[0].model.error ==
        near(0.3));
}

TEST_CASE("Splits hold out what they say") {
  const std::vector experiments{single_task("a", {1, 2, 3, 4, 5, 6, 7}), single_task("b", {1, 2, 3})};
  std::vector<int> times_out(7);
  for (const auto& split : split_by_run(experiments, 4).held_out) {
    for (std::size_t run = 0; run < 7; ++run) times_out[run] += split[0][run] ? 1 : 0;
  }
  CHECK(times_out == std::vector(7, 1));

  int last_trains = 0;
  for (const auto& split : split_at_random(experiments, 2, 700).held_out) {
    REQUIRE(std::count(split[0].begin(), split[0].end(), false) == 2);
    last_trains += split[0].back() ? 0 : 1;
  }
  CHECK(last_trains == near(200, 0.2));

  CHECK_THROWS_WITH(split_at_random(experiments, 3, 1), says("b on 1") && says("leaves none"));
  CHECK_THROWS_WITH(cross_validate(std::vector{single_task("a", {1})}), says("two runs"));
  CHECK_THROWS_WITH(cross_validate(std::span(experiments).first(1), split_by_run(experiments)),
                    says("other experiments"));
}

TEST_CASE("Borrowed noisiness costs the difference between the two shifts") {
  const std::vector experiments{single_task("a", {90, 100}, 4), single_task("a", {70, 100}, 2),
                                single_task("b", {80, 100}, 4)};
  const Sensitivity found = sensitivity(experiments, {NoiseFamily::noisiness, 5, 1, 1});
  REQUIRE(found.resource.borrowings.size() == 1);
  CHECK(found.resource.borrowings[0].lender == "a on 2");
  CHECK(found.resource.mean_loss() == near(0.3 - 0.1));
  CHECK(found.resource.runs == 4);
  CHECK(found.resource.runs_saved == 1);
  CHECK(found.resource.core_time_saved == near(4 * 95.0 / (4 * 190 + 2 * 170)));
  REQUIRE(found.workflow.borrowings.size() == 2);
  CHECK(found.workflow.borrowings[0].loss() == near(0.1));
  CHECK(found.workflow.borrowings[1].loss() == near(-0.1));
}

}  // namespace test::validation
