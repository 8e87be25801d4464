#include <virga/calibrate/calibrate.hpp>

#include "trials.hpp"

namespace test::fitted_noise {

using namespace trials;

/// Normal layers drawn here, without the engine. Tasks change VMs from run to run unless they are `pinned`.
std::vector<RecordedRun> layered_runs(std::size_t count, noise::Layered sds, bool pinned, Rng& rng,
                                      std::size_t vms = 6) {
  std::vector<RecordedRun> runs(count);
  for (RecordedRun& run : runs) {
    std::vector<double> of_vm(vms, rng.normal(1, sds.run));
    for (double& factor : of_vm) factor += rng.normal(0, sds.vm);
    for (std::size_t task = 0; task < 24; ++task) {
      const std::size_t vm = pinned ? task % vms : rng.below(vms);
      const double time = static_cast<double>(10 + task) * (of_vm[vm] + rng.normal(0, sds.task));
      run.tasks.push_back({.runtime = Seconds(time), .vm = vm});
    }
  }
  return runs;
}

TEST_CASE("Variance components are unbiased with three runs, however tasks are placed") {
  const bool pinned = GENERATE(false, true);
  Rng rng(1);
  detail::VarianceSums sums;
  for (int trial = 0; trial < 300; ++trial) {
    sums.add(layered_runs(3, {.run = 0.02, .vm = 0.03, .task = 0.05}, pinned, rng), &RecordedTask::runtime);
  }
  const VarianceComponents found = sums.solve();
  CHECK(found.run.sd == near(0.02, 0.15));
  CHECK(found.vm.sd == near(0.03, 0.08));
  CHECK(found.task.sd == near(0.05, 0.03));
  CHECK(found.alone.sd == near(std::hypot(0.02, 0.03, 0.05), 0.04));
  CHECK(found.run.degrees == 600);
  CHECK(found.run.widening == near(1 + 1.0 / 3));
}

TEST_CASE("On one VM, the VM's noise counts as the run's") {
  Rng rng(2);
  const VarianceComponents found =
      variance_components(layered_runs(200, {.vm = 0.04, .task = 0.02}, true, rng, 1));
  CHECK(!found.vm.is_on());
  CHECK(found.run.sd == near(0.04, 0.15));
  CHECK(found.task.sd == near(0.02, 0.05));
  // For a single task, the sample's standard deviation.
  CHECK(variance_components(runs_of({{9}, {10}, {11}})).task.sd == near(0.1));
  CHECK(!variance_components(runs_of({{9, 3}})).task.is_on());
  CHECK(!variance_components(runs_of({{0, 0}, {0, 0}})).task.is_on());
}

TEST_CASE("A layer of few degrees of freedom gives Student's interval") {
  // Tables of t at 97.5 %.
  const auto [degrees, t] = GENERATE(std::pair(1.0, 12.706), std::pair(4.0, 2.776), std::pair(0.0, 1.960));
  const NoiseLayer layer{.sd = 0.001, .degrees = degrees};
  Rng rng(3);
  double outside = 0;
  for (int draw = 0; draw < 20'000; ++draw)
    outside += std::abs(rng.normal(0, layer.draw_sd(rng))) > t * layer.sd ? 1 : 0;
  CHECK(outside / 20'000 == near(0.05, 0.1));
}

TEST_CASE("Student's tails match the tables") {
  CHECK(detail::student_tails(12.706, 1) == near(0.05, 1e-3));
  CHECK(detail::student_tails(9.925, 2) == near(0.01, 1e-3));
  CHECK(detail::student_tails(2.571, 5) == near(0.05, 1e-3));
  CHECK(detail::student_tails(-2.845, 20) == near(0.01, 1e-3));
}

TEST_CASE("Cross-validation takes layers only where the runs have them") {
  Rng rng(4);
  int layered_found = 0;
  int layered_imagined = 0;
  for (int trial = 0; trial < 10; ++trial) {
    const auto chooses_layers = [&](noise::Layered sds) {
      return detail::choose_noise({layered_runs(6, sds, false, rng)}).noise.family == NoiseFamily::layered
                 ? 1
                 : 0;
    };
    layered_found += chooses_layers({.vm = 0.05, .task = 0.02});
    layered_imagined += chooses_layers({.task = 0.05});
  }
  CHECK(layered_found >= 9);
  CHECK(layered_imagined <= 2);
  CHECK(detail::choose_noise({runs_of({{3, 4}, {3, 4}, {3, 4}})}).noise.family == NoiseFamily::none);
}

TEST_CASE("One freak run does not hand the choice to a family that misses every mean") {
  // Short tasks that vary much give a large Δ, by which noisiness slows the long ones too.
  for (const double freak : {5.0, 20.0, 100.0}) {
    Rng rng(5);
    std::vector<std::vector<double>> rows(4);
    for (std::vector<double>& row : rows) {
      for (int task = 0; task < 10; ++task)
        row.push_back(task < 3 ? rng.normal(1000, 10) : rng.uniform(0.2, 2));
    }
    rows[0][0] *= freak;
    CHECK(detail::choose_noise({runs_of(rows)}).noise.family != NoiseFamily::noisiness);
  }
}

TEST_CASE("The simpler candidate wins a tie, and only a tie") {
  const std::vector<double> weights(4, 1);
  const auto winner = [&](std::vector<double> of_simple, detail::TieRule rule = {}) {
    std::vector<CalibrationCandidate> candidates(2);
    return detail::choose_simplest(candidates, {std::move(of_simple), {1, 1, 1, 1}}, weights, rule);
  };
  CHECK(winner({0.5, 1.7, 0.5, 1.7}) == 0);  // 0.1 worse, with a standard error of 0.35
  CHECK(winner({1.1, 1.1, 1.1, 1.1}) == 1);
  CHECK(winner({1.1, 1.1, 1.1, 1.1}, {.negligible = 0.2}) == 0);
  CHECK(winner({0.5, 1.7, 0.5, 1.7}, {.most_share = 0.05}) == 1);
}

std::optional<Drift> drift_of(double (*pace)(std::size_t run), std::uint64_t seed = 1) {
  Rng rng(seed);
  std::vector<std::vector<double>> rows;
  for (std::size_t run = 0; run < 12; ++run) rows.push_back({100 * pace(run) * rng.normal(1, 0.01)});
  return find_drift(runs_of(rows));
}

TEST_CASE("A step between two experiments is drift only if their fleets have the same cores") {
  const auto notes_with = [](double cores) {
    Model model;
    model.workflows = {{.fleet = "1xrecorded", .runs = 3, .tasks = {{.compute = 10s}}, .cores = 2},
                       {.fleet = "1xrecorded", .runs = 3, .tasks = {{.compute = 15s}}, .cores = cores}};
    std::vector<std::string> notes;
    detail::note_steps_between(model, notes);
    return notes.size();
  };
  CHECK(notes_with(2) == 1);
  CHECK(notes_with(4) == 0);
}

TEST_CASE("A trend, a step and odd runs are told apart") {
  const Drift trend = drift_of([](std::size_t run) {
                        return std::pow(1.2, static_cast<double>(run) / 11);
                      }).value_or(Drift());
  CHECK(trend.kind == DriftKind::trend);
  CHECK(trend.change == near(0.2, 0.2));  // Its standard error is 0.011.

  const Drift step = drift_of([](std::size_t run) { return run < 7 ? 1.0 : 0.9; }).value_or(Drift());
  CHECK(step.kind == DriftKind::step);
  CHECK(step.change == near(-0.1, 0.15));
  CHECK(step.runs == std::vector<std::string>{"8"});

  const Drift odd = drift_of([](std::size_t run) { return run == 4 ? 1.5 : 1.0; }).value_or(Drift());
  CHECK(odd.kind == DriftKind::outliers);
  CHECK(odd.runs == std::vector<std::string>{"5"});
}

TEST_CASE("Steady runs seldom seem to drift") {
  int alarms = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed)
    alarms += drift_of([](std::size_t) { return 1.0; }, seed) ? 1 : 0;
  CHECK(alarms <= 12);
}

}  // namespace test::fitted_noise
