// Everything in v1.1/ opens whole. The figures here are those that stand in the files, or follow from them.
#include <virga/calibrate.hpp>
#include <virga/io.hpp>
#include <virga/virga.hpp>

#include "v1_1_files.hpp"

namespace v1_1::stored_files {

TEST_CASE("1.1 files: a cloud with every new key") {
  const Cloud<> cloud = io::read_cloud(stored("cloud-crowded.json")).value;
  const Vm& vm = cloud.groups().at(0).vm;
  CHECK((vm.threads_per_core == 2 && vm.spot_price == 0.125 && vm.architecture == "arm64"));
  CHECK((vm.credits.value().launches_per_day == 7 && vm.credits->surplus_price == 0.25));
  CHECK(cloud.network.storage_capacity == 5_GB);
  CHECK(cloud.network.file_bandwidth == FileBandwidth{{{1_kB, 2_kB / 1s}, {3_MB, 4_MB / 1s}}});
  CHECK(cloud.billing.free_if_interrupted_within == 10min);
  CHECK(cloud.contention == Contention{100_MB / 1s, -0.5, 0.25, true});
  CHECK(cloud.caps == TaskCaps{9, {{"middle", 1}}});
  CHECK((cloud.energy_from == EnergyFrom::first_task && cloud.wait_for_fleet));
  const Host& host = cloud.data_centres.at(0).hosts.at(0).host;
  CHECK((host.speed == 1.5 && host.io_bandwidth == 6_MB / 1s && host.external_bandwidth == 7_MB / 1s));
}

TEST_CASE("1.1 files: a price list") {
  const PriceList list = io::read_price_list(stored("prices.csv"), "west-1").value;
  REQUIRE(list.types.size() == 2);
  for (const Vm& vm : list.types) {
    if (vm.name == "p1.small") {
      CHECK((vm.memory == 4_GiB && vm.price_per_hour == 3.6 && vm.spot_price == 0.9));
    } else {
      CHECK((vm.name == "p2.small" && vm.cores == 1 && vm.architecture == "arm64" && !vm.spot_price));
    }
  }
}

TEST_CASE("1.1 files: a task table with a join") {
  const Workflow<> flow = io::read_workflow(stored("joined.csv")).value;
  const Analysis analysis = analyse(flow);
  CHECK(flow[flow.id("gate")].is_join);
  CHECK((analysis.tasks == 4 && analysis.joins == 1 && analysis.critical_path == 20s + 40s));
}

TEST_CASE("1.1 files: an experiment of traces, with their graph and a fleet of their machines") {
  const Experiment experiment = io::read_experiment(stored("experiment-traced.json")).value;
  CHECK((experiment.name == "traced" && experiment.cloud.vm_count() == 3));
  CHECK((experiment.machine.value().cores == 2 && experiment.machine->memory == 4_GB));
  const Workflow<>& flow = experiment.workflow;
  CHECK((flow.size() == 5 && flow.connected(flow.id("CUT (b)"), flow.id("SUM (b)"))));
  REQUIRE(experiment.makespans() == List<Seconds>{89s, 78s});
  CHECK(experiment.runs[1].tasks.at(flow.id("CUT (a)")).runtime == 62s);
  const RecordedFailure& failure = experiment.runs[0].failures.at(0);
  CHECK((failure.task == flow.id("CUT (b)") && failure.length == 10s));
}

TEST_CASE("1.1 files: a model with every new key") {
  const Model model = io::read_model(stored("model-full.json")).value;
  const FittedNoise& noise = model.noise;
  CHECK((noise.family == NoiseFamily::heavy_tailed && noise.task == NoiseLayer{0.125, 9, 0, 1.25}));
  CHECK((noise.tail.chance == 0.25 && noise.tail.shape == 3.5));
  const FittedFailures::OfType& failures = noise.failures.by_type.at("middle");
  CHECK((failures.chance == 0.375 && failures.time_factor == 0.5 && failures.most == 2));
  const FittedStragglers::OfType& stragglers = noise.stragglers.by_type.at("edge");
  CHECK((stragglers.chance == 0.4375 && stragglers.factor == 4));
  CHECK(noise.extrapolation.of_overheads == 0.25);
  CHECK(noise.extrapolation.recorded == List<RunSize>{{2, 3, 4, 5_kB}});

  CHECK(model.contention == Contention{100_MB / 1s, 0.5, 0.25, true});
  CHECK(model.caps == TaskCaps{9, {{"middle", 1}}});
  CHECK(model.machine ==
        Vm{.name = "recorded", .cores = 4, .speed = 1.5, .memory = 8_GB, .price_per_hour = 2});
  const TypeTimes& type = model.types.at("middle");
  CHECK((type.time == 25s && type.typical_input == 2_kB && type.exponent == 0.75));
  CHECK((type.least_input == 1_kB && type.most_input == 4_kB));
  CHECK((type.within == 0.125 && type.between == 0.0625 && type.shared == 0.25));

  const CalibratedWorkflow& known = model.workflows.at(0);
  CHECK((known.is_traced && known.vms == 2 && known.cores == 8));
  CHECK(known.makespans == List<Seconds>{50s, 60s});
  CHECK(known.run_digests == split("00000000000000a1 00000000000000b2"));

  // A traced workflow is known by its tasks' names. A quarter of the 32 s of `right` goes to storage.
  const Workflow<> flow =
      apply_model(model, io::read_workflow(v1_0::stored("diamond.csv")).value, Cloud(1)).workflow;
  CHECK((flow[flow.id("right")].runtime == 24s && flow[flow.id("right")].io_bytes == 800_MB));
}

TEST_CASE("1.1 files: a model with a user's noise, and one with resampled noise") {
  const CustomNoise custom = io::read_model<Spikes>(stored("model-custom.json")).value.noise.custom.value();
  const auto spikes = custom.as<Spikes>();
  CHECK((spikes.factor == 3 && spikes.pause == 90s && spikes.steps == List<double>{1, 2.5}));
  CHECK(custom.mean_factor == 1.5);
  CHECK_THROWS_WITH(io::read_model(stored("model-custom.json")), test::says("spikes"));

  const auto resampled =
      io::read_model(stored("model-resampled.json")).value.noise.custom.value().as<noise::Resampled>();
  CHECK((resampled.of_runs == List<double>{0.75, 1.25} && resampled.of_vms == List<double>{0.5, 1.5}));
  CHECK((resampled.of_tasks == List<double>{0.875, 1.125} && resampled.task_seconds == List<double>{5, 30}));
}

TEST_CASE("1.1 files: a study of a trace and its model, and the results that belong to it") {
  const Sweep grid = io::read_study(stored("study-traced.json")).value;
  CHECK((grid.clouds == split("1xrecorded cloud-crowded.json") && grid.schedulers == split("backfill")));
  const io::SweepResults results = io::read_sweep_results(stored("results-traced.csv")).value;
  CHECK((results.study == study_id(grid) && results.is_complete() && results.cells == 4));
  for (const Row& row : rows_of(stored("results-traced.csv"))) {
    const SweepRow& read = results.rows.at(std::stoul(row.at("cell")));
    CHECK((read.cloud == row.at("cloud") && read.noise == row.at("noise")));
    CHECK(read.figures.value().makespan.value().mean == Seconds(number(row, "makespan_mean")));
  }
}

#ifdef VIRGA_PROGRAM
// The file holds digests of the runs, so this keeps their arithmetic.
TEST_CASE("1.1 files: a model that was fitted to traces knows their tasks and their runs") {
  const Folder folder;
  const Json json =
      folder.json("validate experiment-traced.json --model model-traced.json --runs 2 --threads 1");
  CHECK(
      (number(json, "experiments/0/fitted_runs") == 2 && text(json, "experiments/0/task_times") == "model"));
  // The first launch took 60, 10 and 5 s along either sample. The means of both are 61, 9, 5 and 59, 11, 5.
  CHECK(number(folder.json("simulate trace-1.txt --dag dag.dot --model model-traced.json --noise none "
                           "--overheads none --cloud 2xrecorded --runs 1"),
               "makespan/mean") == near(75));
}

// Opening one replays it, so these hold later releases to the draws of 1.1.
TEST_CASE("1.1 files: fragment databases with the new noises and with a model's") {
  const Folder folder;
  const auto opens = [&](const Text& name, const Text& options) {
    INFO(name);
    const Text line =
        "forecast diamond.csv --cloud hosts.json --background jobs.swf --background-scale 1 --fragments 3 "
        "--threads 1 --database " +
        name;
    CHECK(number(folder.json(line + options), "fragments") == 3);
    CHECK(content_of(folder / name) == content_of(stored(name)));
    folder.run(line, 1);
  };
  Text noises =
      " --noise heavy-tailed:sd=0.1,chance=0.5 --noise correlated:correlation_time=20s --noise daily --noise "
      "series:factors=1+1.5+2,step=7s,per_vm=1";
  for (const Text& law :
       split("lognormal uniform exponential gamma weibull pareto lomax,exponent=3 zipf,exponent=2,ranks=10"))
    noises.append(" --noise jitter:sd=0.1,distribution=").append(law);
  opens("database-noises.json", noises);
  opens("database-model.json", " --model model-full.json");
  opens("database-resampled.json", " --model model-resampled.json");
}
#endif

}  // namespace v1_1::stored_files
