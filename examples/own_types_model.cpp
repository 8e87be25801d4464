// A model is calibrated on your own types and applied to them. Its result goes to JSON, Eigen and a report.
#include <cmath>
#include <iostream>
#include <optional>
#include <string>

#include <virga/calibrate/calibrate.hpp>
#include <virga/eigen.hpp>
#include <virga/io/to_json.hpp>
#include <virga/report/html_simulation.hpp>
#include <virga/virga.hpp>

#include "expect.hpp"

namespace lab {

struct Server {
  int cores = 1;
  bool is_licensed = false;
};

struct Step {
  std::string name;
  std::optional<virga::Seconds> runtime{};
  bool needs_licence = false;

  [[nodiscard]] bool runs_on(const Server& server) const { return server.is_licensed || !needs_licence; }
};

virga::Workflow<Step> eight_solves(std::optional<virga::Seconds> each) {
  virga::Workflow<Step> flow;
  for (int i = 0; i < 8; ++i) flow.add({"solve " + std::to_string(i), each, true});
  return flow;
}

virga::Cloud<Server> fleet(std::size_t licensed) {
  return virga::Cloud(4, Server{}).add(licensed, {.is_licensed = true});
}

}  // namespace lab

int main() {
  using namespace virga::literals;
  virga::Cloud hidden = lab::fleet(2);
  hidden.overheads.task_latency = 5s;
  const auto real =
      virga::Simulation(lab::eight_solves(100s), hidden).noise(virga::noise::Layered{.task = 0.01});

  const virga::Workflow<lab::Step> untimed = lab::eight_solves({});
  virga::Experiment experiment = virga::experiment_of({.name = "two licences"}, untimed, lab::fleet(2));
  for (std::size_t run = 0; run < 5; ++run)
    experiment.runs.push_back(virga::recorded_run(real.schedule({.index = run})));
  const virga::Model model = virga::calibrate(experiment).model;
  expect(std::abs(virga::as_matrix(experiment.runs).mean() - 100) < 1, "the runs are a matrix of times");

  const auto applied = virga::apply_model(model, untimed, lab::fleet(4));
  expect(std::chrono::abs(*applied.workflow.tasks().front().runtime - 100s) < 2s,
         "the steps get their times");
  const auto simulation = applied.simulation();
  const virga::Result result = simulation.repeat({.runs = 200});
  std::cout << "With four licences it takes " << result.makespan.mean().count() << " s.\n";
  expect(std::abs(result.makespan.mean() / 210s - 1) < 0.03,
         "each licensed server runs two steps of 5 + 100 s");

  const nlohmann::json json = result;
  const auto makespans = virga::as_vector(result.makespan);
  expect(json["makespan"]["max"] == makespans.maxCoeff(), "JSON and Eigen show the same samples");
  expect(nlohmann::json(model)["workflows"][0]["name"] == "two licences", "a model converts too");
  const std::string html = virga::report::simulation_page(simulation, result).html();
  expect(html.find("solve 7") != std::string::npos, "the report shows the steps");
}
