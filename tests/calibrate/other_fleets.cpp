// Contention and caps are recovered from simulated runs, and intervals widen with what is not known.
#include <virga/calibrate/validate.hpp>
#include <virga/schedule/backfill.hpp>

#include "trials.hpp"

namespace test::other_fleets {

using namespace trials;
using detail::cat;

/// For each sample a task that mostly moves bytes, and then one that only computes.
Workflow<> samples(std::size_t count = 120) {
  Workflow flow;
  Rng rng(7);
  for (std::size_t i = 0; i < count; ++i) {
    const double size = rng.uniform(0.6, 1.4);
    flow.chain(
        flow.add({.name = cat("copy", i), .type = "copy", .runtime = 30s * size, .io_bytes = 1_GB * size}),
        flow.add({.name = cat("think", i), .type = "think", .runtime = 60s * rng.uniform(0.2, 1.8)}));
  }
  return flow;
}

struct Cluster {
  Contention contention{};
  TaskCaps caps{};

  [[nodiscard]] static Cloud<> plain(std::size_t vms) { return {vms, Vm{.cores = 4}}; }
  [[nodiscard]] Cloud<> real(std::size_t vms) const {
    Cloud cloud = plain(vms);
    cloud.contention = contention;
    cloud.caps = caps;
    return cloud;
  }
  /// The experiment hides the contention and the caps.
  [[nodiscard]] Experiment recorded(std::size_t vms, std::uint64_t seed = 1) const {
    Experiment experiment = Truth{{.task_latency = 1s}, noise::Layered{.task = 0.05}}.experiment(
        samples(), real(vms), 3, seed + vms);
    experiment.cloud = plain(vms);
    return experiment;
  }
  [[nodiscard]] Model fitted(std::initializer_list<std::size_t> fleets, std::uint64_t seed = 1) const {
    std::vector<Experiment> experiments;
    for (const std::size_t vms : fleets) experiments.push_back(recorded(vms, seed));
    return calibrate(experiments, {.threads = 1}).model;
  }
  [[nodiscard]] ValidatedExperiment tried(const Model& model, std::size_t vms) const {
    const Experiment unseen = recorded(vms, 99);
    return validate(model, {&unseen, 1}, {.runs = 100, .threads = 1, .baselines = false}).experiments.front();
  }
};

/// Tasks' own times vary, and are recorded as CPU times. The storage is steady.
Experiment with_steady_storage(const Cluster& cluster, std::size_t vms) {
  const auto on_cpu = [](Rng& rng) { return Slowdown(rng.lognormal(0, 0.05), 1, 1); };
  const Simulation real = Truth{{.task_latency = 1s}, on_cpu}.simulation(samples(), cluster.real(vms));
  Experiment experiment{cat(vms), samples(), Cluster::plain(vms)};
  for (std::size_t index = 0; index < 3; ++index) {
    const Schedule schedule = real.schedule({vms, index});
    RecordedRun& run = experiment.runs.emplace_back(recorded_run(schedule));
    for (const AttemptRecord& attempt : schedule.attempts)
      run.tasks[attempt.task].cpu_time = attempt.compute_end - attempt.compute_start - attempt.shared_io;
  }
  return experiment;
}

TEST_CASE("Shared storage is recovered from several fleets") {
  const double growth = GENERATE(0.0, 0.5);
  CAPTURE(growth);
  const Cluster cluster{{.io_bandwidth = 100_MB / 1s, .io_growth = growth}};
  const Model model = cluster.fitted({1, 3, 6});
  CHECK(std::abs(model.contention.io_growth - growth) < 0.15);
  CHECK(model.contention.io_bandwidth_with(3) / cluster.contention.io_bandwidth_with(3) == near(1, 0.2));
  CHECK(model.types.at("think").shared == 0);
  CHECK(model.contention.node_slowdown == 0);
  const ScoredPrediction larger = cluster.tried(model, 12).model;
  CHECK(std::abs(larger.error) < 0.08);
  CHECK(larger.central.rate == 1);
}

TEST_CASE("Storage that is a queue is recognised, and its true bandwidth found") {
  const double growth = GENERATE(0.0, 0.5);
  CAPTURE(growth);
  const Cluster cluster{{.io_bandwidth = 100_MB / 1s, .io_growth = growth, .io_queue = true}};
  const auto fitted = [&](std::initializer_list<std::size_t> fleets) {
    std::vector<Experiment> experiments;
    for (const std::size_t vms : fleets) experiments.push_back(with_steady_storage(cluster, vms));
    return calibrate(experiments, {.threads = 1}).model;
  };
  const Model model = fitted({3, 6});
  CHECK(model.contention.io_queue);
  CHECK(std::abs(model.contention.io_growth - growth) < 0.1);
  CHECK(model.contention.io_bandwidth_with(4) / cluster.contention.io_bandwidth_with(4) == near(1, 0.05));
  CHECK(std::abs(cluster.tried(model, 16).model.error) < 0.08);
  CHECK(cluster.tried(fitted({6}), 16).model.central.rate == 1);
}

TEST_CASE("Two fleets cannot tell the storage's growth, and the interval holds either way") {
  for (const double growth : {0.0, 0.5}) {
    const Cluster cluster{{.io_bandwidth = 100_MB / 1s, .io_growth = growth}};
    const Model model = cluster.fitted({2, 4});
    for (const std::size_t vms : {1U, 8U}) CHECK(cluster.tried(model, vms).model.central.rate == 1);
  }
}

TEST_CASE("A full VM's slowdown is recovered where the load varies") {
  // Few chains on large VMs, with the noise deciding which tasks meet.
  Workflow flow;
  Rng rng(3);
  for (int chain = 0; chain < 10; ++chain) {
    for (int step = 0; step < 30; ++step) {
      const TaskId task = flow.add({.type = "step", .runtime = 60s * rng.uniform(0.5, 1.5)});
      if (step > 0) flow.connect(TaskId(task - 1), task);
    }
  }
  struct Anywhere {
    void on_ready(TaskId task, BasicView& view) const { view.queue(task, VmId(view.rng().below(4))); }
  };
  for (const double slowdown : {0.0, 0.4}) {
    Cloud cloud(4, Vm{.cores = 8});
    Experiment experiment{"chains", flow, cloud};
    cloud.contention.node_slowdown = slowdown;
    const auto real = Simulation(flow, cloud).scheduler(Anywhere()).noise(noise::Layered{.task = 0.05});
    for (std::size_t run = 0; run < 5; ++run)
      experiment.runs.push_back(recorded_run(real.schedule({1, run})));
    const Model model = calibrate(experiment).model;
    CHECK(model.contention.node_slowdown == near(slowdown, 0.15));
    CHECK(model.types.at("step").time.count() == near(60, 0.05));
  }
}

TEST_CASE("Neither contention nor a cap is found where there is none") {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    for (const Model& model : {Cluster().fitted({2, 4}, seed), Cluster().fitted({3}, seed)}) {
      CHECK(model.contention == Contention());
      CHECK(model.caps == TaskCaps());
    }
  }
}

TEST_CASE("Caps are recovered, whether or not the fleet could have run more") {
  for (const TaskCaps& caps :
       {TaskCaps{.overall = 20}, TaskCaps{.by_type = {{"think", 5}}}, TaskCaps{30, {{"think", 3}}}}) {
    for (const std::size_t vms : {3U, 10U}) {
      CAPTURE(caps.overall, vms);
      const Cluster cluster{.caps = caps};
      const Model model = cluster.fitted({vms});
      CHECK(model.caps == caps);
      CHECK(model.overheads.task_latency.count() == near(1, 0.2));
      CHECK(std::abs(cluster.tried(model, 30).model.error) < 0.04);
    }
  }
}

TEST_CASE("An engine that submits only what its cores can run has no cap") {
  Experiment local = Cluster().recorded(1);
  for (RecordedRun& run : local.runs) {
    for (RecordedTask& task : run.tasks) task.submit = *task.start - 1s;
  }
  CHECK(calibrate(local).model.caps.empty());
}

TEST_CASE("An interval widens with the distance from the recorded fleets, and says so") {
  const Cluster cluster{{.io_bandwidth = 100_MB / 1s}};
  const Model model = cluster.fitted({2, 4});
  double narrower = 0;
  for (const std::size_t vms : {4U, 8U, 24U}) {
    const ValidatedExperiment tried = cluster.tried(model, vms);
    CHECK(tried.model.central.width > 1.2 * narrower);
    narrower = tried.model.central.width;
    const Reach reach = tried.reach.value_or(Reach{.by_fleet = -1});
    CHECK(reach.by_fleet == near(std::log(static_cast<double>(vms) / 4)));
    CHECK(reach.is_beyond == (vms > 4));
    CHECK(reach.next_run().vms == vms);
  }
  CHECK(!cluster.tried(model, 3).reach.value_or(Reach{.is_beyond = true}).is_beyond);
}

TEST_CASE("A workflow that keeps its own times gets the model's caps, and not its contention") {
  const Model model = Cluster{{.io_bandwidth = 100_MB / 1s}, {.overall = 20}}.fitted({2, 4});
  const AppliedModel other = apply_model(model, samples(7), Cluster::plain(2));
  CHECK(other.cloud.caps.overall == 20);
  CHECK(other.cloud.contention == Contention());
  CHECK(apply_model(model, samples(), Cluster::plain(2)).cloud.contention == model.contention);
  CHECK(apply_model(model, samples(), Cluster{.caps = {.overall = 5}}.real(2)).cloud.caps.overall == 5);
}

TEST_CASE("The scaling baseline is a + b / cores through the recorded makespans") {
  const auto run_of = [](std::size_t cores, Seconds makespan) {
    Experiment experiment{cat(cores), {}, Cloud(cores), {}, runs_of({{10}})};
    experiment.workflow.add({.name = "only"});
    experiment.runs[0].makespan = makespan;
    return experiment;
  };
  const std::vector seen{run_of(2, 70s), run_of(4, 50s)};
  const Experiment unseen = run_of(8, 50s);
  const auto baseline = [&](std::size_t fleets) {
    return validate(calibrate({seen.data(), fleets}).model, {&unseen, 1}, {.runs = 5})
        .experiments[0]
        .baselines.back();
  };
  CHECK(baseline(2).name == "scaling");
  CHECK(baseline(2).makespan.mean().count() == near(30 + 80.0 / 8));
  CHECK(baseline(2).error == near(-0.2));
  CHECK(baseline(1).makespan.mean().count() == near(140.0 / 8));
}

}  // namespace test::other_fleets
