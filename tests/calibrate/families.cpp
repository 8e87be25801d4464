// Heavy tails, users' noise families, and users' types in calibration.
#include <virga/calibrate/validate.hpp>
#include <virga/eigen.hpp>
#include <virga/noise/resampled.hpp>

#include "trials.hpp"

namespace test::families {

using namespace trials;

Experiment made_by(const noise::Any& noise, std::size_t runs, std::uint64_t seed = 1) {
  return Truth{{}, noise}.experiment(two_stages(40), Cloud(4), runs, seed);
}

TEST_CASE("Heavy tails are chosen where the runs have them, and only there") {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const auto fitted = [&](const noise::Any& truth) {
      return detail::choose_noise({made_by(truth, 20, seed).runs}).noise;
    };
    const FittedNoise heavy =
        fitted(noise::compose(noise::Layered{.vm = 0.05}, noise::HeavyTailed{0.03, 0.2, 4}));
    CHECK(heavy.family == NoiseFamily::heavy_tailed);
    CHECK(heavy.tail.chance == near(0.2, 0.35));
    CHECK(heavy.tail.shape == near(4, 0.3));
    CHECK(heavy.task.sd == near(0.03, 0.3));
    CHECK(fitted(noise::Layered{0.03, 0.05, 0.1}).family == NoiseFamily::layered);
    CHECK(fitted(noise::Uniform{0.2}).family != NoiseFamily::heavy_tailed);
  }
}

/// Each task is slow or not, by the toss of a coin. Its mean factor is not 1.
struct Coin {
  static constexpr std::string_view name = "coin";
  double slow = 1;

  double on_compute(const auto&, Rng& rng) const { return rng.chance(0.5) ? slow : 1; }
  static Coin fit(std::span<const Residual> residuals) {
    Coin coin;
    for (std::size_t i = 1; i < residuals.size(); ++i) {
      if (residuals[i].task == residuals[i - 1].task)
        coin.slow = std::max(coin.slow, residuals[i].time / residuals[i - 1].time);
    }
    return coin;
  }
  void parameters(auto& visit) { visit("slow", slow); }
};

TEST_CASE("A user's family wins on its own runs, with its mean divided out, and validate scores it") {
  const Experiment experiment = made_by(Coin{1.5}, 5);
  const Model model = calibrate(experiment, {.threads = 1, .families = {noise_family<Coin>()}}).model;
  REQUIRE(model.noise.name() == "coin");
  CHECK(model.noise.custom->as<Coin>().slow == near(1.5));
  CHECK(model.noise.custom->mean_factor == near(1.25, 0.01));
  CHECK_THROWS_WITH(model.noise.custom->as<noise::Resampled>(), says("is 'coin', not 'resampled'"));

  const ValidateOptions options{.noise = NoiseFamily::custom,
                                .runs = 50,
                                .threads = 1,
                                .baselines = false,
                                .families = {noise_family<Coin>()}};
  const std::vector experiments{made_by(Coin{1.5}, 8)};
  CHECK(cross_validate(experiments, split_by_run(experiments, 2), options).mean_error() < 0.04);
}

struct Alone {
  static constexpr std::string_view name = "alone";
  double sd = 0;
  double on_compute(const BasicAttempt&, Rng& rng) const { return rng.lognormal(0, sd); }
  static Alone fit(std::span<const Residual>) { return {std::hypot(0.08, 0.05)}; }
  void parameters(auto& visit) { visit("sd", sd); }
};

TEST_CASE("A user's family that loses changes nothing, also if it errs only in what a VM's tasks share") {
  const Experiment experiment = made_by(noise::Layered{.vm = 0.08, .task = 0.05}, 5);
  const Calibration with =
      calibrate(experiment, {.threads = 1, .families = {noise_family<Coin>(), noise_family<Alone>()}});
  CHECK(with.noise_candidates.size() == 3);
  CHECK(with.model.noise.family == NoiseFamily::layered);
  CHECK(with.model.noise.vm == calibrate(experiment, {.threads = 1}).model.noise.vm);
}

TEST_CASE("Resampled residuals have the spread of each layer") {
  const Experiment experiment = made_by(noise::Layered{.run = 0.1, .task = 0.05}, 3);
  const auto policy = noise::Resampled::fit(residuals(experiment));
  CHECK(Distribution<>(policy.of_tasks).sd() == near(0.05, 0.15));
  CHECK(Distribution<>(policy.of_vms).sd() < 0.03);
  const Eigen::VectorXd totals = as_matrix(experiment.runs).rowwise().sum();
  const double variance = (totals.array() / totals.mean() - 1).square().sum() / 2;
  CHECK(Distribution<>(policy.of_runs).sd() * std::sqrt(2.0 / 3) == near(std::sqrt(variance), 1e-6));
}

struct Forgetful : Coin {
  static Forgetful fit(std::span<const Residual>) { return {{2}}; }
  void parameters(auto&) {}
};

struct FlakyCoin : Coin {
  static FlakyCoin fit(std::span<const Residual>) { return {}; }
  std::optional<Failure> on_failure(const BasicAttempt& attempt, Rng& rng) const {
    return noise::Failures{0.1, 0.5}.on_failure(attempt, rng);
  }
};

TEST_CASE("Failures are fitted beside a user's family only if that has none") {
  const Experiment experiment = made_by(FlakyCoin(), 2);
  const auto has_fitted_failures = [&](const CustomFamily& family) {
    return !calibrate(experiment, {.noise = NoiseFamily::custom, .threads = 1, .families = {family}})
                .model.noise.failures.by_type.empty();
  };
  CHECK(has_fitted_failures(noise_family<Coin>()));
  CHECK(!has_fitted_failures(noise_family<FlakyCoin>()));
}

TEST_CASE("Mistakes in a family are named") {
  const auto fit = [](std::size_t runs, const CalibrateOptions& options) {
    return calibrate(made_by(Coin{1.5}, runs), options);
  };
  CHECK_THROWS_WITH(fit(2, {.noise = NoiseFamily::custom, .families = {noise_family<Forgetful>()}}),
                    says("'coin' draws other factors once it is saved"));
  CHECK_THROWS_WITH(fit(1, {.noise = NoiseFamily::custom, .families = {noise_family<Coin>()}}),
                    says("no task has a time in two runs"));
  CHECK_THROWS_WITH(
      fit(3, {.noise = NoiseFamily::custom, .families = {noise_family<Coin>(), noise_family<Alone>()}}),
      says("takes four runs"));
  CHECK_THROWS_WITH(fit(2, {.noise = NoiseFamily::custom}), says("no families"));
  CHECK_THROWS_WITH(fit(2, {.families = {noise_family<Coin>(), noise_family<Coin>()}}),
                    says("'coin' is empty or taken"));
  CHECK_THAT(fit(3, {.families = {noise_family<Coin>()}}).notes.front(), says("were not tried"));
}

TEST_CASE("A model gives users' types the samples that it gives the built-in ones") {
  struct Whole {
    std::chrono::seconds runtime;
  };
  struct Box {
    int cores;
  };
  const Experiment experiment =
      Truth{{.task_latency = 2s}, noise::Layered{.task = 0.1}}.experiment(two_stages(6), Cloud(2), 3);
  const Model model = calibrate(experiment, {.threads = 1}).model;
  const auto own = experiment.workflow.transform([](const Task&) { return Whole{1s}; });
  const auto samples = [&](const auto& flow, const auto& cloud) {
    return apply_model(model, flow, cloud).simulation().repeat({.runs = 5, .threads = 1}).makespan.samples();
  };
  CHECK(samples(own, Cloud(3, Box{2})) == samples(experiment.workflow, Cloud(3, Vm{.cores = 2})));
  CHECK(Experiment{.workflow = own, .cloud = Cloud(3, Box{2})}.cloud.vm_count() == 3);
}

TEST_CASE("Eigen's views show the samples and the runs themselves") {
  const Distribution<Seconds> times({3s, 1s, 2s});
  CHECK(as_vector(times) == Eigen::Vector3d(3, 1, 2));
  CHECK(as_vector(times).data() == times.values().data());
  std::vector<RecordedRun> runs = runs_of({{1, 2, 3}, {4, 5, -1}});
  const auto matrix = as_matrix(runs);
  runs[1].tasks[0].runtime = 7s;
  CHECK(matrix.leftCols(2).eval() == Eigen::Matrix2d{{1, 2}, {7, 5}});
  CHECK(std::isnan(matrix(1, 2)));
  runs[1].tasks.pop_back();
  CHECK_THROWS_WITH(as_matrix(runs), says("has 2 tasks"));
}

}  // namespace test::families
