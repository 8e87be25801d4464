// A noise family of your own: fitted to recorded runs, chosen over the shipped ones, saved, and loaded again.
#include <cmath>
#include <filesystem>
#include <iostream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <virga/calibrate/calibrate.hpp>
#include <virga/io/model_file.hpp>
#include <virga/virga.hpp>

#include "expect.hpp"

namespace cache {

/// A task that misses the cache takes much longer.
struct Misses {
  static constexpr std::string_view name = "cache-misses";

  double chance = 0;
  double factor = 1;
  double sd = 0;

  double on_compute(const auto& /*attempt*/, virga::Rng& rng) const {
    return rng.lognormal(0, sd) * (rng.chance(chance) ? factor : 1);
  }

  static Misses fit(std::span<const virga::Residual> residuals) {
    std::vector<double> hits;
    std::vector<double> misses;
    for (const virga::Residual& residual : residuals) {
      const double ratio = residual.time / residual.median;
      if (ratio > 0.8) (ratio > 1.3 ? misses : hits).push_back(ratio);
    }
    return {virga::Chance::of(misses.size(), residuals.size()).value,
            misses.empty() ? 1 : virga::Distribution<>(misses).mean(), virga::Distribution<>(hits).sd()};
  }

  void parameters(auto& visit) {
    visit("chance", chance);
    visit("factor", factor);
    visit("sd", sd);
  }
};

}  // namespace cache

int main() {
  using namespace virga::literals;
  virga::Experiment lab{
      .name = "lab", .workflow = virga::generate::fork_join(80, 60s), .cloud = virga::Cloud(8)};
  const auto real = virga::Simulation(lab.workflow, lab.cloud).noise(cache::Misses{0.1, 2, 0.03});
  for (std::size_t run = 0; run < 10; ++run)
    lab.runs.push_back(virga::recorded_run(real.schedule({.index = run})));

  const virga::Calibration calibration =
      virga::calibrate(lab, {.families = {virga::noise_family<cache::Misses>()}});
  for (const virga::CalibrationCandidate& candidate : calibration.noise_candidates)
    std::cout << candidate.name << " scores " << candidate.score
              << (candidate.chosen ? ", and is chosen\n" : "\n");
  const virga::Model& model = calibration.model;
  expect(model.noise.name() == "cache-misses", "the true family wins");
  const auto found = model.noise.custom->as<cache::Misses>();
  expect(std::abs(found.chance - 0.1) < 0.03 && std::abs(found.factor - 2) < 0.06 &&
             std::abs(found.sd - 0.03) < 0.005,
         "its parameters are recovered");

  const auto predict = [&](const virga::Model& with) {
    return virga::apply_model(with, lab.workflow, lab.cloud).simulation().repeat({.runs = 200}).makespan;
  };
  expect(std::abs(predict(model).mean() / real.repeat({.runs = 200, .seed = 2}).makespan.mean() - 1) < 0.03,
         "the model predicts further runs");

  const std::filesystem::path path = "own_family.json";
  virga::io::write_model(model, path);
  const virga::Model loaded = virga::io::read_model<cache::Misses>(path).value;
  expect(predict(loaded).samples() == predict(model).samples(), "the loaded model gives the same samples");
  std::string message;
  try {
    virga::io::read_model(path);
  } catch (const virga::InputError& error) {
    message = error.what();
  }
  std::filesystem::remove(path);
  std::cout << message << '\n';
  expect(message.find("'cache-misses'") != std::string::npos, "without the policy, the error names it");
}
