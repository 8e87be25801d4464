// The case that users run most: a Nextflow pipeline under the model that was fitted to its traces.
#pragma once

#include <memory>
#include <optional>

#include <virga/calibrate/apply.hpp>
#include <virga/io/model_file.hpp>
#include <virga/io/workflow_file.hpp>

#include "steps.hpp"
#include "support/gunzip.hpp"

namespace bench {

/// nf-core's chipseq, with the model of its runs on 2 and 4 nodes.
class Chipseq {
 public:
  static constexpr std::size_t tasks = 3537;

  static std::string file(const std::string& name) {
    return real_data("traces/nextflow/chipseq-ceph/" + name);
  }

  explicit Chipseq(const Scratch& scratch) : scratch_(scratch) {}

  const Simulation<>& on_eight_nodes() {
    if (simulation_) return *simulation_;
    const std::string trace = scratch_.path("chipseq.trace.csv");
    std::ofstream(trace) << test::gunzipped(file("nodes8/run1.trace.csv.gz"));
    const Model model = io::read_model(model_file()).value;
    const AppliedModel applied = apply_model(model, io::read_workflow(trace, {.dag = file("dag.html")}).value,
                                             Cloud(8, model.machine.value()));
    simulation_ = applied.simulation().scheduler(scheduler::Backfill());
    if (simulation_->scene().task_count() != tasks || !applied.cloud.contention.shares_io() ||
        applied.cloud.caps.empty())
      detail::fail<Error>("chipseq was to have ", tasks, " tasks, shared storage and a cap");
    return *simulation_;
  }

  Step plan() {
    return [this, model = model_file()] {
      run_command(scratch_, {"plan", file("nodes4"), "--dag", file("dag.html"), "--model", model, "--types",
                             "recorded", "--max-vms", "64", "--deadline", "4h", "--threads", "2"});
    };
  }

 private:
  [[nodiscard]] std::string model_file() const {
    std::string path = scratch_.path("chipseq.json");
    if (!fs::exists(path))
      run_command(scratch_, {"calibrate", "-o", path, file("nodes2.json"), file("nodes4.json")});
    return path;
  }

  const Scratch& scratch_;
  std::optional<Simulation<>> simulation_;
};

inline void add_calibrated(Harness& harness, const Scratch& scratch) {
  if (Chipseq::file("").empty()) return harness.note("chipseq", "skipped, as it needs VIRGA_DATA");
  const auto chipseq = std::make_shared<Chipseq>(scratch);
  constexpr std::size_t few_runs = 16;
  for (const bool fast : {true, false}) {
    harness.add(
        fast ? "chipseq/8_nodes" : "chipseq/event_loop", Chipseq::tasks * few_runs,
        [=] { return replications(chipseq->on_eight_nodes(), few_runs, fast); }, "1000/plain_loop");
  }
  constexpr std::size_t runs = 1000;
  for (const std::size_t threads : {1U, 2U}) {
    const auto prepare = [=]() -> Step {
      return [simulation = chipseq->on_eight_nodes(), threads] {
        benchmark::DoNotOptimize(simulation.repeat({.runs = runs, .threads = threads}));
      };
    };
    harness.add(cat("chipseq/threads_", threads), Chipseq::tasks * runs, prepare,
                threads == 1 ? "chipseq/threads_2" : "");
  }
  harness.add("chipseq/plan", Chipseq::tasks, [=] { return chipseq->plan(); });
}

}  // namespace bench
