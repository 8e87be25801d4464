#include <virga/report/html_calibration.hpp>
#include <virga/report/html_forecast.hpp>
#include <virga/report/text_calibration.hpp>
#include <virga/report/text_result.hpp>
#include <virga/report/text_validation.hpp>
#include <virga/workflow/generators.hpp>

#include "svg_reading.hpp"

namespace model_chart_tests {

using namespace test;
using namespace virga;
namespace colour = detail::svg::colour;

/// Observed at 100 s on average, and predicted from 110 s to 130 s.
Validation too_slow() {
  ValidatedExperiment experiment{.name = "<x1", .observed = Distribution<Seconds>({90s, 110s})};
  experiment.model = {
      .name = "model", .makespan = Distribution<Seconds>({110s, 110s, 130s, 130s}), .error = 0.2};
  experiment.baselines.push_back({.name = "plain", .error = -0.5, .mean_error = 0.5});
  Validation validation{"<x2", {experiment, experiment}};
  validation.experiments[1].baselines[0] = {.name = "plain", .error = 0.3, .mean_error = 0.3};
  return validation;
}

TEST_CASE("a prediction is drawn against the observed mean") {
  const std::string svg = report::prediction_chart(too_slow()).svg();
  const Shape interval = shapes(svg, colour::sky).at(0);
  CHECK(Ruler(svg, "30")(interval.left()) == about(10, 0.1));
  CHECK(Ruler(svg, "30")(interval.right()) == about(30, 0.1));
  CHECK(has(svg, ">+20.0 %<"));
}

TEST_CASE("a pooled distribution also gives the capture by fits that did not see the runs") {
  Validation validation = too_slow();
  validation.experiments[0].name = "/a/long/folder/runs.csv";
  validation.experiments[0].model.central.rate = 0.25;
  const std::string html = report::validation_page(validation).html();
  CHECK(has(html, "did not see each, it holds for 25&nbsp;%"));
  CHECK(has(html, "<h3>folder/runs.csv</h3>"));
}

TEST_CASE("an error is called held-out only if there was a run to hold out") {
  Calibration calibration{.model = {.workflows = {{.runs = 1}}},
                          .overheads_from = OverheadsFrom::makespans,
                          .overhead_candidates = {{.name = "none"}, {.name = "startup"}}};
  CHECK(!has(report::calibration_text(calibration), "Held-out"));
  calibration.model.workflows[0].runs = 2;
  CHECK(has(report::calibration_text(calibration), "Held-out error"));
}

TEST_CASE("fleets of one label are told apart by their cores") {
  const Calibration calibration{
      .model = {.workflows = {{.experiment = "a", .fleet = "1xrecorded", .runs = 1, .vms = 1, .cores = 2},
                              {.experiment = "b", .fleet = "1xrecorded", .runs = 1, .vms = 1, .cores = 16}}}};
  const std::string text = report::calibration_text(calibration);
  CHECK(has(text, "Fleet       Cores  Runs"));
  CHECK(has(text, "1xrecorded      2     1"));
  CHECK(has(text, "1xrecorded     16     1"));
}

TEST_CASE("the run to record next is named with its cores") {
  const auto advice = [](std::size_t vms, double cores) {
    return report::reach_text(
        {.run = {vms, cores, 30}, .nearest = {1, 2, 30}, .by_fleet = 1, .is_beyond = true});
  };
  CHECK(has(advice(1, 4), "on 1 VM with 4 cores would"));
  CHECK(has(advice(3, 12), "on 3 VMs with 12 cores in all would"));
  CHECK(has(advice(100, 30), "on 100 VMs would"));
}

TEST_CASE("a capture of all runs is 100 % over any number of experiments") {
  ValidatedExperiment experiment = too_slow().experiments[0];
  experiment.baselines.clear();
  experiment.model.central.rate = 1;
  for (std::size_t count = 2; count <= 20; ++count) {
    const std::string text = report::validation_text({"given", std::vector(count, experiment)});
    CHECK(has(text.substr(text.find(" experiments\n")), "100.0 %"));
  }
}

TEST_CASE("hosts that draw no power get no table of energy") {
  Cloud cloud(1);
  cloud.data_centres.push_back({.hosts = {{.count = 1}}});
  const Simulation simulation(generate::chain(1, 1h), cloud);
  CHECK(report::host_energy_text(simulation.schedule()).empty());
  cloud.data_centres[0].hosts[0].host.power.full = Watts(2000);
  CHECK(has(report::host_energy_text(simulation.cloud(cloud).schedule()), "kWh"));
}

TEST_CASE("errors of opposite signs do not cancel among the baselines") {
  CHECK(has(report::baseline_chart(too_slow()).svg(), "plain: 40.0 %"));
}

TEST_CASE("task times are summed by type, and names in a calibration stay text") {
  Calibration calibration{.notes = {"<x3"}};
  calibration.model.workflows.push_back(
      {.experiment = "<x4",
       .runs = 3,
       .tasks = {{"a", "<x5", 2s, 1s}, {"b", "<x5", 5s, {}}, {"c", "", {}, {}}}});
  const std::string svg = report::work_chart(calibration.model.workflows[0]).svg();
  CHECK(has(svg, "Computation: 7 s"));
  CHECK(has(svg, "Transfer: 1 s"));
  const std::string html =
      report::calibration_page(calibration, too_slow()).html() + report::validation_page(too_slow()).html();
  CHECK_FALSE(has(html, "<x"));
  for (const char* name : {"&lt;x1", "&lt;x2", "&lt;x3", "&lt;x4", "&lt;x5"}) CHECK(has(html, name));
  CHECK_THROWS_WITH(report::validation_page({}), says("no experiments"));
}

TEST_CASE("each method's errors are drawn by their quartiles") {
  forecast::Evaluation evaluation;
  for (forecast::Score& score : evaluation.scores.values) score.future_percent = Distribution<>({1.0});
  evaluation.scores[forecast::Method::random].future_percent = Distribution<>({0, 10, 20, 40, 90});
  const std::string svg = report::task_error_chart(evaluation).svg();
  CHECK(Ruler(svg, "40")(shapes(svg, colour::sky).at(0).left()) == about(10, 0.1));
  CHECK(Ruler(svg, "40")(shapes(svg, colour::sky).at(0).right()) == about(40, 0.1));
  CHECK(label_at(svg, "20.0 %").y == label_at(svg, "random").y);
}

}  // namespace model_chart_tests
