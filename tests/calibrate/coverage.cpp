// Whether fits on a few simulated runs recover the truth, and give intervals that hold what they claim.
#include <iostream>

#include <virga/calibrate/calibrate.hpp>
#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>

#include "trials.hpp"

namespace test::coverage {

using namespace trials;

struct Case {
  const char* name;
  noise::Layered noise;
  Overheads overheads{};
  std::size_t runs = 5;
  bool has_starts = true;
  double engine_sd = 0;
  std::size_t predicted_width = 40;  ///< Fits see 40, on 4 VMs; a wider one runs on as many more.
};

/// Means over the fits. The standard deviations are roots of mean squares.
struct Recovery {
  double capture = 0;
  double width = 0;  ///< Over that of the true interval.
  double error = 0;
  noise::Layered noise{};
  double latency = 0;
  double gap = 0;
};

Recovery recover(const Case& of, std::size_t fits, std::size_t replications) {
  const Truth truth{of.overheads,
                    noise::compose(of.noise, noise::OnOverheads{noise::LogNormal(of.engine_sd)})};
  const Vm vm{.cores = 2};
  const Workflow<> target = two_stages(of.predicted_width);
  const Cloud fleet(of.predicted_width / 10, vm);
  const auto real = truth.simulation(target, fleet).repeat({4 * replications, 0, 1}).makespan;
  const auto count = static_cast<double>(fits);
  Recovery mean;
  for (std::size_t fit = 1; fit <= fits; ++fit) {
    const Experiment seen = truth.experiment(two_stages(40), Cloud(4, vm), of.runs, fit);
    const Model model = calibrate(of.has_starts ? seen : without_starts(seen), {.threads = 1}).model;
    const auto predicted =
        apply_model(model, target, fleet).simulation().repeat({replications, fits + fit, 1}).makespan;
    mean.capture += capture_rate(predicted.interval(), real) / count;
    mean.width += predicted.interval().width() / real.interval().width() / count;
    mean.error += inaccuracy(real, predicted) / count;
    mean.noise = {std::hypot(mean.noise.run, model.noise.run.sd / std::sqrt(count)),
                  std::hypot(mean.noise.vm, model.noise.vm.sd / std::sqrt(count)),
                  std::hypot(mean.noise.task, model.noise.task.sd / std::sqrt(count))};
    mean.latency += model.overheads.task_latency.count() / count;
    mean.gap += model.overheads.dispatch_gap.count() / count;
  }
  return mean;
}

const noise::Layered three_layers{.run = 0.02, .vm = 0.03, .task = 0.05};
const Overheads engine{.task_latency = 2s, .dispatch_gap = 1s};

TEST_CASE("Intervals from five runs hold about 95 % of further runs") {
  const Recovery found = recover({"", three_layers}, 25, 250);
  CHECK(found.capture > 0.9);
  CHECK(found.width < 1.8);
  CHECK(found.noise.vm == near(0.03, 0.2));
}

// It takes a minute or two, so it runs only when named. docs/accuracy.md has its table.
TEST_CASE("Recovery of known noise and overheads", "[.recovery]") {
  const std::vector<Case> cases{{"three layers, 3 runs", three_layers, engine, 3},
                                {"three layers, 5 runs", three_layers, engine},
                                {"three layers, 20 runs", three_layers, engine, 20},
                                {"makespans only", three_layers, engine, 5, false},
                                {"no overheads", three_layers},
                                {"task noise only", {.task = 0.1}, engine},
                                {"mostly by run", {.run = 0.05, .task = 0.02}, engine},
                                {"engine varies by 10 %", three_layers, engine, 5, true, 0.1},
                                {"three times as wide", three_layers, {.task_latency = 2s}, 5, true, 0, 120}};
  using report::percent_text;
  detail::TextTable table;
  table.row({"", "Run", "VM", "Task", "Latency", "Gap", "Error", "Capture", "Width"});
  for (const Case& of : cases) {
    const Recovery found = recover(of, 100, 1000);
    table.row({of.name, percent_text(found.noise.run), percent_text(found.noise.vm),
               percent_text(found.noise.task), report::fixed_text(found.latency, 2),
               report::fixed_text(found.gap, 2), percent_text(found.error), percent_text(found.capture),
               report::fixed_text(found.width, 2)});
    INFO(of.name);
    CHECK(found.capture > 0.9);
    // Beyond the recorded size, an interval also allows for what these simulated runs do not have.
    if (of.predicted_width == Case().predicted_width) CHECK(found.capture < 0.99);
  }
  std::cout << table.text();
}

}  // namespace test::coverage
