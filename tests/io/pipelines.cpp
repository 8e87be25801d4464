// Launches of Nextflow and Snakemake as workflows, fleets, experiments and models.
#include <virga/calibrate/calibrate.hpp>
#include <virga/io/experiment_file.hpp>
#include <virga/io/model_file.hpp>
#include <virga/io/pipeline.hpp>
#include <virga/io/workflow_writers.hpp>
#include <virga/workflow/analysis.hpp>

#include "io/reading.hpp"
#include "io/simulated_traces.hpp"
#include "support/test.hpp"

namespace test::pipelines {

using namespace virga;
using detail::cat;
using reading::Folder;

struct Row {
  std::string name;
  int submit, start, end;  ///< Seconds.
  std::string host = "n1";
  std::string status = "COMPLETED";
  int cores = 2;
};

/// Each task asks for 1 GiB a core.
std::string trace(const std::vector<Row>& rows, long long day = 0) {
  const auto stamp = [&](int seconds) {
    return std::to_string(1'700'000'000'000 + 86'400'000 * day + 1000LL * seconds);
  };
  std::string text = "name\tstatus\thostname\tcpus\tmemory\tsubmit\tstart\tcomplete\n";
  for (const Row& row : rows) {
    text += cat(row.name, "\t", row.status, "\t", row.host, "\t", row.cores, "\t",
                std::to_string((1LL << 30) * row.cores), "\t", stamp(row.submit), "\t", stamp(row.start),
                "\t", stamp(row.end), "\n");
  }
  return text;
}

/// CUT takes `time` for each of a, b and c, on two hosts. Then SUM takes 5 s.
std::vector<Row> cut_and_sum(int time) {
  return {{"CUT (a)", 0, 0, time},
          {"CUT (b)", 0, 0, time},
          {"CUT (c)", 0, 0, time, "n2"},
          {"SUM", time, time, time + 5}};
}

std::string cut_and_sum_dag() {
  traces::KnownPipeline known(1);
  known.add("SUM", "", 1, {known.add("CUT", "", 1)});
  return known.dag();
}

std::string all_of(const std::vector<std::string>& warnings) {
  std::string text;
  for (const std::string& warning : warnings) text += warning + "\n";
  return text;
}

TEST_CASE("A folder's launches give one workflow with their mean times, and the fleet") {
  const Folder folder;
  folder.write("pipeline_info/execution_trace_1.txt", trace(cut_and_sum(10), 0));
  folder.write("pipeline_info/execution_trace_2.txt", trace(cut_and_sum(20), 1));
  folder.write("pipeline_info/pipeline_dag_2.dot", cut_and_sum_dag());
  folder.write("pipeline_info/samples.csv", "sample,file\na,a.txt\n");
  const auto [pipeline, warnings] =
      io::read_pipeline(GENERATE(true, false) ? folder.path : folder.path / "pipeline_info");
  CHECK(all_of(warnings).empty());
  REQUIRE(pipeline.launches.size() == 2);
  CHECK(pipeline.main_launch().makespan == 25s);
  CHECK(reading::task(pipeline.workflow, "CUT (b)") ==
        Task{.name = "CUT (b)", .type = "CUT", .runtime = 15s, .cores = 2, .memory = 2_GiB});
  CHECK(pipeline.workflow.parents(pipeline.workflow.id("SUM")).size() == 3);
  CHECK(pipeline.main_launch().fleet.vm_count() == 2);
  CHECK(pipeline.machine() == Vm{.name = "recorded", .cores = 4, .memory = 4_GiB, .price_per_hour = 1});
  CHECK(io::load_cloud_with(pipeline.machine(), "8xrecorded+1xc5.large").value.vm_count() == 9);
  CHECK_THROWS_WITH(io::load_cloud("8xrecorded"), says("give its trace"));
}

TEST_CASE("A retry is no task, and its task was ready when its first attempt was submitted") {
  const std::string text = trace({{"CUT (a)", 0, 0, 10},
                                  {"SUM (a)", 10, 10, 12, "n1", "FAILED"},
                                  {"CUT (b)", 0, 0, 14},
                                  {"SUM (b)", 14, 14, 20},
                                  {"SUM (a)", 15, 16, 23}});
  const Folder folder;
  folder.write("trace.txt", text);
  folder.write("dag.dot", cut_and_sum_dag());
  const io::Pipeline pipeline = io::read_pipeline(folder.path).value;
  CHECK(pipeline.workflow.size() == 4);
  CHECK(pipeline.workflow.edge_count() == 2);
  CHECK(reading::task(pipeline.workflow, "SUM (a)").runtime == 7s);
  CHECK(pipeline.main_launch().failed_attempts() == 1);
  const io::ProcessTimes sum = pipeline.main_launch().by_process().back();
  CHECK(std::tuple(sum.process, sum.tasks, sum.computing, sum.waiting, sum.failed) ==
        std::tuple("SUM", 2U, 13s, 1s, 2s));
  const Schedule schedule = io::recorded_schedule(pipeline, pipeline.main_launch());
  CHECK(schedule.attempts.size() == 5);
  CHECK(schedule.outcome.makespan == 23s);
}

TEST_CASE("Tasks of one name are told apart by their turn") {
  const Workflow<> flow =
      reading::parsed(trace({{"A (x)", 5, 5, 7}, {"A (x)", 0, 0, 9}, {"A (x)", 6, 6, 10}}));
  CHECK(reading::task(flow, "A (x)").runtime == 9s);
  CHECK(reading::task(flow, "A (x) #2").runtime == 2s);
  CHECK(reading::task(flow, "A (x) #3").runtime == 4s);
}

TEST_CASE("Launches that differ in a few tasks are one experiment, and others are not") {
  const Folder folder;
  std::vector<Row> renamed = cut_and_sum(30);
  renamed[2].name = "CUT (d)";
  folder.write("1.trace.txt", trace(renamed, 0));
  folder.write("2.trace.txt", trace(cut_and_sum(10), 1));
  const auto [alike, warnings] = io::read_experiments({folder.path});
  REQUIRE(alike.size() == 1);
  CHECK(alike[0].makespans() == std::vector<Seconds>{35s, 15s});
  CHECK(reading::task(alike[0].workflow, "CUT (c)").runtime == 20s);
  CHECK_THAT(all_of(warnings),
             says("1.trace.txt: it differs from") && says("it lacks 1 of those, and has 1 others"));

  folder.write("3.trace.txt", trace({{"OTHER", 0, 0, 3}}, 2));
  CHECK(io::read_experiments({folder.path}).value.size() == 2);
  CHECK_THROWS_WITH(io::read_experiment(folder.path), says("several workflows"));
  const auto [flow, notes] = io::read_workflow(folder.path);
  CHECK(flow.size() == 4);
  CHECK_THAT(all_of(notes), says("1 of the 3 launches ran other tasks"));
}

TEST_CASE("Launches on different numbers of hosts are different experiments") {
  const Folder folder;
  folder.write("1.trace.txt", trace(cut_and_sum(10), 0));
  folder.write(
      "2.trace.txt",
      trace({{"CUT (a)", 0, 0, 10}, {"CUT (b)", 0, 0, 10}, {"CUT (c)", 0, 10, 20}, {"SUM", 20, 20, 25}}, 1));
  const std::vector<Experiment> experiments = io::read_experiments({folder.path}).value;
  REQUIRE(experiments.size() == 2);
  CHECK(experiments[0].cloud.vm_count() == 2);
  CHECK(experiments[1].cloud.vm_count() == 1);
  CHECK(io::read_experiments({folder.path}, {.recorded_cloud = "3xrecorded"}).value.at(0).cloud.vm_count() ==
        3);
}

TEST_CASE("A launch that died or was resumed gives task times once, and no makespan") {
  const Folder folder;
  folder.write("1.trace.txt", trace({{"CUT (a)", 0, 0, 10}, {"CUT (b)", 0, 0, 12, "n1", "ABORTED"}}));
  folder.write("2.trace.txt", trace({{"CUT (a)", 0, 0, 10, "n1", "CACHED"},
                                     {"CUT (b)", 9000, 9000, 9020},
                                     {"SUM", 9020, 9020, 9025}}));
  const auto [experiment, warnings] = io::read_experiment(folder.path);
  CHECK_THAT(all_of(warnings),
             says("1.trace.txt: the launch did not finish") && says("2.trace.txt: the launch was resumed"));
  CHECK(experiment.makespans().empty());
  const TaskId cached = experiment.workflow.id("CUT (a)");
  CHECK(experiment.runs.at(0).tasks[cached].runtime == 10s);
  CHECK_FALSE(experiment.runs.at(1).tasks[cached].runtime);
  CHECK(io::read_pipeline(folder.path).value.main_launch().makespan == 25s);
}

TEST_CASE("What a trace does not show is assumed in the open") {
  const auto [pipeline, warnings] = io::read_pipeline(
      Folder().write("t.txt",
                     "name,status,submit,duration,realtime\nA (1),COMPLETED,1700000000000,10000,10000\nA "
                     "(2),COMPLETED,1700000000000,20000,10000\nA "
                     "(3),COMPLETED,1700000000000,20000,10000\nB,COMPLETED,1700000020000,1000,1000\n"));
  CHECK(analyse(pipeline.workflow).total_runtime == 31s);
  CHECK(pipeline.machine().cores == 2);
  CHECK_THAT(all_of(warnings), says("-with-dag") && says("add cpus and memory to trace.fields") &&
                                   says("add start and complete") && says("names no hosts") &&
                                   says("--cloud"));
}

TEST_CASE("A file that cannot be used is left out of a folder, unless there is no other") {
  const Folder folder;
  CHECK_THROWS_WITH(io::read_workflow(folder.path), says("holds no Nextflow trace"));
  folder.write(".snakemake/log/1.snakemake.log", "");
  CHECK_THROWS_WITH(io::read_workflow(folder.path), says("1.snakemake.log") && says("--quiet"));
  folder.write("trace.txt", trace(cut_and_sum(10)));
  folder.write("copy of trace.txt", trace(cut_and_sum(10)));
  const auto [pipeline, warnings] = io::read_pipeline(folder.path);
  CHECK(pipeline.launches.size() == 1);
  CHECK_THAT(all_of(warnings), says("--quiet?; the file is left out") && says("counts once"));
}

TEST_CASE("A folder without logs of its own takes those of the folders in it") {
  const Folder folder;
  folder.write("dag.dot", cut_and_sum_dag());
  folder.write("monday/trace.txt", trace(cut_and_sum(10), 0));
  folder.write("tuesday/pipeline_info/trace.txt", trace(cut_and_sum(20), 1));
  const auto [pipeline, warnings] = io::read_pipeline(folder.path);
  CHECK(all_of(warnings).empty());
  CHECK(pipeline.launches.size() == 2);
}

TEST_CASE("A time that cannot be right does not lengthen a launch or shorten a task") {
  const Folder folder;
  for (const char* stamp : {"1700000003000", "1700000004000", "1700000011000"}) {
    const std::string text = reading::replaced(trace({{"A (a)", 0, 1, 20}, {"A (b)", 3, 4, 11}}), stamp,
                                               GENERATE("5", "4100000000000"));
    const auto [pipeline, warnings] = io::read_pipeline(folder.write("t.txt", text));
    CHECK(pipeline.main_launch().makespan == 20s);
    CHECK_THAT(all_of(warnings), says("left out") && says("line 3"));
  }
  const Workflow<> flow = reading::parsed(
      "name,status,submit,start,complete,realtime\nA,COMPLETED,1700000000000,1700000062000,1700000010000,"
      "60000\n");
  CHECK(reading::task(flow, "A").runtime == 60s);
}

TEST_CASE("A file that is named as the DAG is read as one, or its fault is told") {
  const Folder folder;
  folder.write("trace.txt", trace(cut_and_sum(10)));
  const auto dag =
      folder.write("dag.dot", "digraph dag {\np0 [label=\"CUT\"];\np1 [label=\"SUM\"];\np0 -> p1;\n}\n");
  CHECK(io::read_pipeline(folder.path).value.edges.dag == dag.string());
  folder.write("dag.dot", "digraph { a -> b }");
  CHECK_THAT(all_of(io::read_pipeline(folder.path).warnings),
             says("dag.dot: line 1") && says("the file is left out"));
}

TEST_CASE("Logged and inferred edges together form no cycle, whatever the stamps say") {
  detail::formats::EngineLog log{.engine = detail::formats::WorkflowEngine::snakemake, .resolution = 1s};
  const auto job = [](const char* rule, Seconds start, Seconds end) {
    return detail::formats::LoggedAttempt{.process = rule, .tag = "s=a", .start = start, .end = end};
  };
  log.attempts = {job("first", 20s, 30s), job("second", 0s, 10s)};
  log.attempts[1].parents = {0};
  const detail::formats::LoggedTasks launch(log);
  std::vector<std::string> warnings;
  CHECK(analyse(detail::formats::PipelineBuilder({&launch}, {}, warnings).build({}).workflow).edges == 1);
}

TEST_CASE("Without requests for memory, a task needs what it used") {
  const Workflow<> flow =
      reading::parsed("name\tstatus\trealtime\t%cpu\tpeak_rss\nA\tCOMPLETED\t2s\t50%\t2 GB\n");
  CHECK(reading::task(flow, "A").memory == 2_GiB);
}

TEST_CASE("A uniform noise that would let a long task take no time is no candidate") {
  const Folder folder;
  Rng rng(1);
  for (int day = 0; day < 5; ++day) {
    std::vector<Row> rows{{"LONG", 0, 0, 1000 + 5 * day}};
    for (int task = 0; task < 30; ++task)
      rows.push_back({cat("SHORT (", task, ")"), 0, 0, rng.chance(0.2) ? 3 : 0, cat("n", 2 + task % 3)});
    folder.write(cat(day, ".trace.txt"), trace(rows, day));
  }
  const Experiment experiment = io::read_experiment(folder.path).value;
  const Calibration calibration = calibrate(experiment);
  CHECK(calibration.model.workflows.at(0).uniform.perturbation > 1);
  CHECK(std::ranges::count(calibration.noise_candidates, "uniform", &CalibrationCandidate::name) == 0);
  CHECK(calibration.noise_candidates.size() == 3);
}

TEST_CASE("A trace keeps the limits of other files") {
  const std::string text = trace(cut_and_sum(10));
  CHECK_THROWS_WITH(io::parse_workflow(text, "t", {.limits = {.tasks = 3}}), says("limit of 3"));
  CHECK_THROWS_WITH(io::parse_workflow(text, "t", {.limits = {.edges = 2}}), says("limit of 2"));
}

TEST_CASE("An experiment file lists traces, with their DAG and their cloud") {
  const Folder folder;
  folder.write("runs/1.txt", trace(cut_and_sum(10), 0));
  folder.write("runs/2.txt", trace(cut_and_sum(12), 1));
  folder.write("graph.dot", cut_and_sum_dag());
  const auto file = folder.write(
      "e.json", R"({"runs": ["runs/1.txt", "runs/2.txt"], "dag": "graph.dot", "cloud": "5xrecorded"})");
  const auto [experiment, warnings] = io::read_experiment(file);
  CHECK(all_of(warnings).empty());
  CHECK(experiment.name == file.string());
  CHECK(experiment.cloud.vm_count() == 5);
  CHECK(experiment.makespans() == std::vector<Seconds>{15s, 17s});
  CHECK_THROWS_WITH(io::read_workflow(file), says("this is an experiment"));
  CHECK_THROWS_WITH(io::read_workflow(folder.path / "runs", {.dag = file}),
                    says("e.json") && says("-with-dag"));
}

TEST_CASE("A model of traces keeps its machine, and knows their workflow whatever edges were inferred") {
  const Folder folder;
  const auto first = folder.write("1.trace.txt", trace(cut_and_sum(10), 0));
  folder.write("2.trace.txt", trace(cut_and_sum(20), 1));
  const Model fitted = calibrate(io::read_experiment(folder.path).value, {.noise = NoiseFamily::none}).model;
  const Model model = io::read_model(folder.write("model.json", io::model_text(fitted))).value;
  CHECK(model.machine == Vm{.name = "recorded", .cores = 4, .memory = 4_GiB, .price_per_hour = 1});
  Workflow<> flow = io::read_workflow(first).value;
  flow.connect(flow.id("CUT (a)"), flow.id("CUT (b)"));
  const AppliedModel applied = apply_model(model, flow, Cloud(2, *model.machine));
  CHECK(applied.times == TimesFrom::model);
  CHECK(reading::task(applied.workflow, "CUT (a)").runtime == 15s);
  CHECK(apply_model(model, reading::parsed(trace({{"CUT (x)", 0, 0, 1}})), Cloud(1)).times ==
        TimesFrom::workflow);
}

TEST_CASE("A launch that is under way is a run of the whole workflow") {
  const Folder folder;
  const Workflow<> flow = reading::parsed(trace(cut_and_sum(10)));
  const RecordedRun run =
      io::read_runs(folder.write("now.txt", trace({{"CUT (b)", 0, 3, 16}})), flow).value.at(0);
  CHECK(run.tasks[flow.id("CUT (b)")].start == 3s);
  CHECK(run.tasks[flow.id("CUT (b)")].runtime == 13s);
  CHECK_FALSE(run.tasks[flow.id("SUM")].runtime);
  CHECK_FALSE(run.makespan);
  CHECK_THROWS_WITH(io::read_runs(folder.write("other.txt", trace({{"X", 0, 0, 1}})), flow),
                    says("another one"));
}

TEST_CASE("A task table keeps joins, and the other formats say that they lose them") {
  Workflow flow;
  const TaskId join = flow.add({.name = "join", .is_join = true});
  flow.chain(flow.add({.name = "a", .runtime = 1s}), join, flow.add({.name = "b", .runtime = 1s}));
  const Folder folder;
  CHECK(io::write_workflow(flow, folder.path / "t.csv").empty());
  const auto [again, warnings] = io::read_workflow(folder.path / "t.csv");
  CHECK(all_of(warnings).empty());
  CHECK(again.tasks() == flow.tasks());
  for (const char* name : {"t.json", "t.dax", "t.dot"})
    CHECK_THAT(all_of(io::write_workflow(flow, folder.path / name)), says("cannot hold joins"));
}

TEST_CASE("Traced tasks that were submitted and started together keep the engine's order") {
  const Workflow<> flow =
      io::read_pipeline(reading::Folder().write("trace.txt",
                                                "task_id,name,status,submit,start,complete\n"
                                                "2,B,COMPLETED,1700000000000,1700000001000,1700000002000\n"
                                                "1,A,COMPLETED,1700000000000,1700000001000,1700000009000\n"))
          .value.workflow;
  CHECK(flow.name(TaskId(0)) == "A");
}

}  // namespace test::pipelines
