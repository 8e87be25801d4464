#include <virga/calibrate/detail/tallies.hpp>
#include <virga/calibrate/estimators.hpp>

#include "trials.hpp"

namespace test::estimators {

using namespace trials;

TEST_CASE("Noisiness follows Matha's equations 3 to 7") {
  const auto runs = runs_of({{10, 4}, {8, 4}, {5, 2}});
  // The pairs give (0.2 + 0) / 2, (0.5 + 0.5) / 2 and (0.375 + 0.5) / 2.
  const double mean = (0.1 + 0.5 + 0.4375) / 3;
  const double squares = std::pow(0.1 - mean, 2) + std::pow(0.5 - mean, 2) + std::pow(0.4375 - mean, 2);
  CHECK(workflow_noisiness(runs[1], runs[2]).value_or(0) == near(0.4375));
  CHECK(cloud_noisiness(runs).tet == near(mean));
  CHECK(cloud_noisiness(runs).tet_sd == near(std::sqrt(squares / 2)));
  CHECK(cloud_noisiness(runs).ft == 0);
  CHECK(mean_times(runs)[0] == Seconds(23.0 / 3));
  CHECK(relative_difference(0s, 0s) == 0);
  CHECK(relative_difference(0s, 3s) == 1);
}

TEST_CASE("Transfers have figures of their own") {
  auto runs = runs_of({{10}, {10}});
  runs[0].tasks[0].transfer = 1s;
  runs[1].tasks[0].transfer = 4s;
  CHECK(cloud_noisiness(runs).tet == 0);
  CHECK(cloud_noisiness(runs).ft == near(0.75));
  CHECK(mean_times(runs, &RecordedTask::transfer)[0] == 2.5s);
  CHECK(perturbation(runs, &RecordedTask::transfer) == near(0.6));
}

TEST_CASE("P is the mean of each task's worst deviation") {
  CHECK(perturbation(runs_of({{9, 2, 0}, {9, 1, 0}, {12, 3, 0}})) == near((0.2 + 0.5) / 2));
}

TEST_CASE("A time that was not recorded is left out, not taken as zero") {
  const auto runs = runs_of({{10, -1, -1}, {8, 4, -1}});
  CHECK(cloud_noisiness(runs).tet == near(0.2));
  CHECK(mean_times(runs)[1] == 4s);
  CHECK(!mean_times(runs)[2]);
  CHECK(perturbation(runs) == near((1.0 / 9 + 0) / 2));
}

TEST_CASE("A run without a makespan lasts from its first start to its last end") {
  RecordedRun run{
      .tasks = {{.runtime = 5s, .start = 100s}, {.runtime = 2s, .transfer = 1s, .start = 104s}, {}}};
  CHECK(run.length() == 7s);
  run.makespan = 9s;
  CHECK(run.length() == 9s);
  CHECK(!runs_of({{1}})[0].length());
}

TEST_CASE("A prediction is scored by inaccuracy, capture rate and width") {
  // 0, 1, ... 200 s above 900 s: the mean is 1000 s, and the central 95 % run from 905 to 1095 s.
  std::vector<Seconds> samples;
  for (int i = 0; i <= 200; ++i) samples.emplace_back(900 + i);
  const Result result{.makespan = Distribution<Seconds>(samples),
                      .billed_periods = Distribution<>({4, 4, 4})};
  const std::vector<RecordedRun> runs{{.makespan = 800s, .billed_periods = 4},
                                      {.makespan = 1000s, .billed_periods = 5},
                                      {.makespan = 1100s, .billed_periods = 4},
                                      {.makespan = 940s, .billed_periods = 4}};
  const Distribution<Seconds> observed({800s, 1000s, 1100s, 940s});
  detail::PredictionTally tally("model");
  tally.add(result, std::vector{runs.data(), &runs[1], &runs[2], &runs[3]});
  const ScoredPrediction prediction = tally.prediction(observed);

  CHECK(prediction.error == near(40.0 / 960));
  CHECK(inaccuracy(observed, result.makespan) == near(40.0 / 960));
  CHECK(prediction.run_error == near((0.25 + 0 + 1.0 / 11 + 60.0 / 940) / 4));
  CHECK(prediction.central.rate == 0.5);
  CHECK(prediction.central.width == near(0.19));
  CHECK(prediction.two_sigmas.rate == 0.75);
  CHECK(prediction.two_sigmas.width == near(4 * std::sqrt(201.0 * 202 / 12) / 1000));
  CHECK(prediction.periods.value_or(IntervalCapture()).rate == 0.75);
}

}  // namespace test::estimators
