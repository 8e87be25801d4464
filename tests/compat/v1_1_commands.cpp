// The options, names, JSON keys and CSV columns that 1.1 added. diamond.csv takes 65 s on one VM and 45 s on
// two.
#include "v1_1_files.hpp"

#ifdef VIRGA_PROGRAM
namespace v1_1::commands {

void check_reach(const Json& reach) {
  check_keys(reach, "extrapolating distance");
  for (const char* run : {"nearest", "next_run"}) check_keys(reach.at(run), "vms cores tasks input");
}

TEST_CASE("1.1 commands: inspect and convert") {
  const Folder folder;
  const Json json = folder.json("inspect trace-1.txt --dag dag.dot --report report.html");
  const Json launch = Json::parse(R"({"file": "trace-1.txt", "recorded_makespan": 89, "failed_attempts": 1,
      "ignored_failures": 0, "cached_tasks": 0, "unfinished_attempts": 0, "cut_short": false, "machines": 2})");
  for (const auto& item : launch.items())
    CHECK((json.at(item.key()) == item.value() && at(json, "launches/0").at(item.key()) == item.value()));
  CHECK((number(json, "machine/cores") == 2 && number(json, "machine/memory") == 4e9));
  check_keys(json.at("edges_from"), "dag log tags processes timing");
  const Json& process = at(json, "processes/0");
  check_keys(process, "staging cpu_time peak_memory");
  CHECK((text(process, "name") == "CUT" && number(process, "tasks") == 2));
  CHECK((number(process, "computing") == 120 && number(process, "failed") == 10 &&
         number(process, "waiting") == 3));
  CHECK_THAT(content_of(folder / "report.html"), test::says("<html"));

  const Json logged = folder.json("inspect snakemake.log");
  CHECK((number(logged, "critical_path") == 30 && number(logged, "edges_from/log") == 1));
  const Json joined = folder.json("inspect joined.csv");
  CHECK((number(joined, "joins") == 1 && joined.contains("edges_without_data")));
  CHECK(number(folder.json("convert trace-1.txt --dag dag.dot -o trace.csv"), "tasks") == 5);
}

TEST_CASE("1.1 commands: simulate") {
  const Folder folder;
  const auto makespan = [&](const Text& arguments) {
    return number(folder.json("simulate " + arguments + " --runs 1"), "makespan/mean");
  };
  CHECK(makespan("diamond.csv --cloud 2 --cap 1") == near(65));
  CHECK(makespan("diamond.csv --cloud 2 --cap 1 --cap none --cap middle=1 --cap middle=none") == near(45));
  // Four samples of 70 s, one at a time, and a report of 5 s.
  CHECK(makespan("trace-1.txt --dag dag.dot --scale 2 --cloud 1xrecorded") == near(4 * 70 + 5));
  folder.write("io.csv", "task,runtime,io_bytes\na,10,100MB\nb,10,100MB\n");
  CHECK(makespan("io.csv --cloud 2 --contention io_bandwidth=10MB/s,io_growth=0") == near(20 + 10));
  folder.write("flow.psstart",
               "PSSTART\nVMDEF VA=image,25,0,1000 RC=1,5.0E-4,1073741824 VAST=a DATA=a\nVMSEQ C10\n");
  CHECK(makespan("flow.psstart --cloud 1 --vmdef") == near(25 + 10));

  const Json spot = folder.json(
      "simulate diamond.csv --cloud 1xp1.small --catalog prices.csv --region west-1 --spot 1e-9 --runs 1 "
      "--series series.csv");
  CHECK(number(spot, "cost/mean") == near(65 * 0.9 / 3600));
  check_summaries(spot.at("bill"), "surplus_credits");
  check_keys(rows_of(folder / "series.csv").at(0),
             "network_in_bytes_per_s network_out_bytes_per_s disk_read_bytes_per_s disk_write_bytes_per_s");

  const Json far = folder.json("simulate trace-1.txt --model model-traced.json --cloud 1xc5.large --runs 1");
  check_keys(far, "assumptions");
  check_reach(far.at("reach"));
  CHECK(number(far, "reach/distance") == near(std::log(6.0 / 2)));
}

TEST_CASE("1.1 commands: the new options of a scenario, in each command that has them") {
  const Folder folder;
  const Text shared =
      " trace-1.txt --dag dag.dot --scale 2 --cloud hosts-wide.json --catalog prices.csv --region west-1 "
      "--file-bandwidth 1kB=1MB/s,1MB=2MB/s --storage-capacity 1TB --bandwidth bwa/t2.small --cap 8 --cap "
      "CUT=4 --contention io_bandwidth=1GB/s,io_growth=0.5,node_slowdown=0.1,io_queue=1 --wait-for-fleet "
      "--threads 1 ";
  folder.write("hosts-wide.json", R"({"vms": [{"count": 2, "cores": 2, "price_per_hour": 1}],
      "data_centres": [{"hosts": [{"cores": 4}]}]})");
  folder.run("simulate" + shared + "--energy-from first-task --runs 1");
  folder.run("compare" + shared + "--energy-from time-zero --runs 2 --scheduler greedy --scheduler backfill");
  folder.run("plan" + shared + "--energy-from first-task --runs 10 --deadline 1h --max-vms 1");
  folder.run("forecast" + shared +
             "--energy-from first-task --background jobs.swf --background-scale 1 --fragments 3");
  for (const char* command : {"compare", "plan", "forecast"})
    CHECK_THAT(folder.run(Text(command).append(" --help")), test::says("--vmdef"));
  check_keys(folder.json("compare diamond.csv --cloud 1xc5.large --cloud 1xm7i.large --runs 2"),
             "assumptions");
}

TEST_CASE("1.1 commands: plan") {
  const Folder folder;
  const Text quick = " --deadline 1h --max-vms 2 --runs 10 --threads 1";
  // p2.small is cheaper, but is arm64.
  const Json json =
      folder.json("plan diamond.csv --catalog prices.csv --region west-1 --arch x86_64" + quick);
  check_keys(json, "assumptions");
  CHECK((text(json, "best/cloud") == "1xp1.small" && text(json, "scaling/type") == "p1.small"));
  const Json& point = at(json, "scaling/points/0");
  check_summaries(point, "makespan cost");
  CHECK((number(point, "vms") == 1 && number(point, "makespan/mean") == near(65) &&
         text(point, "bottleneck") == "cores"));

  const Json traced = folder.json("plan trace-1.txt --model model-traced.json --types recorded" + quick);
  check_reach(traced.at("reach"));
  check_keys(at(traced, "scaling/recorded/0"), "vms makespan");
  const Json wide = folder.json("plan diamond.csv --deadline 1h --max-vms 8 --runs 10 --threads 1");
  check_keys(wide.at("search"), "shortlist");
}

TEST_CASE("1.1 commands: calibrate and validate") {
  const Folder folder;
  const Text traces =
      " trace-1.txt trace-2.txt --dag dag.dot --catalog prices.csv --region west-1 --cloud 2xrecorded "
      "--threads 1";
  const Json fitted = folder.json("calibrate" + traces + " --noise heavy-tailed -o new.json");
  check_keys(at(fitted, "noise/failures/CUT"), "chance time_factor most");
  check_keys(fitted.at("contention"), "io_growth node_slowdown");
  check_keys(fitted.at("caps"), "overall by_type");

  folder.write("fed.csv", "task,type,input_bytes\nonly,reader,8MB\n");
  folder.write("fed-runs.csv", "run,task,runtime,transfer,makespan\n1,only,10,2,12\n2,only,11,4,15\n");
  const Json fed = folder.json("calibrate fed-runs.csv --workflow fed.csv --cloud 1 -o new.json --threads 1");
  const Json& throughput = at(fed, "experiments/0/throughput");
  CHECK(number(throughput, "mean") == near((4e6 + 2e6) / 2));
  check_keys(at(throughput, "types/0"), "type transfers bytes mean min max");
  check_keys(at(throughput, "file_bandwidth/0"), "size bandwidth");

  const Json json = folder.json("validate" + traces + " --model model-traced.json --blind --runs 5");
  check_keys(json, "bias_percent");
  const Json& experiment = at(json, "experiments/0");
  check_keys(experiment, "mean_error_percent used_own_times fitted_runs");
  check_reach(experiment.at("reach"));
  Json baselines;
  for (const Json& baseline : experiment.at("baselines"))
    baselines[text(baseline, "name")] = baseline.at("mean_error_percent");
  check_keys(baselines,
             "runtimes+overheads noisiness_tet+overheads noisiness+overheads uniform+overheads "
             "instability+overheads scaling");
  folder.run("validate" + traces + " --model model-traced.json --noise uniform:10% --runs 5");

  folder.write("wider.json", R"({"workflow": "fed.csv", "cloud": "2", "runs": "fed-runs.csv"})");
  folder.write("narrow.json", R"({"workflow": "fed.csv", "cloud": "1", "runs": "fed-runs.csv"})");
  const Json both =
      folder.json("validate narrow.json wider.json --sensitivity --noise uniform --runs 5 --threads 1");
  check_keys(at(both, "sensitivity/resource/borrowings/0"), "all_runs one_run");
  check_keys(at(both, "sensitivity/other_types"),
             "borrowings loss_percent runs runs_saved core_time_saved_percent");
}

TEST_CASE("1.1 commands: forecast") {
  const Folder folder;
  const Text loaded =
      "forecast diamond.csv --cloud hosts.json --background jobs.swf --background-scale 1 --fragments 20 "
      "--threads 1 ";
  const Json scores = folder.json(loaded +
                                  "--evaluate 2 --keep-reality --timed --low-error 50 --fitting "
                                  "P=2,I=2,S=10,Pi=1,secondary_window=2,filtered=3,random_filter=1");
  CHECK(scores.at("fair") == false);
  check_keys(scores.at("low_errors"), "stage fragments in_stretches both_low");
  check_summaries(at(scores, "measures/paper"), "distance duration");
  for (const char* key : {"error_percent", "remaining_error_percent", "measures"})
    check_keys(scores.at(key), "random persistence paper default plan blind median-run");

  const Text seen =
      loaded + "--fitting evaluations=2,rounds=2,window=10,precision=1 --time-budget 1s --method ";
  CHECK(number(folder.json(seen + "plan"), "remaining/mean") == near(45));
  for (const Text& method : split("blind median-run"))
    CHECK(text(folder.json(seen + method), "method") == method);
}

// A sweep takes the same names as the options, tries them all in one process, and fails if any cell does.
void check_names(const Folder& folder, const Text& axis, const Text& names) {
  Json study = {{"workflows", "diamond.csv"}, {"clouds", "unlimited"}, {"runs", 1}};
  study[axis] = split(names);
  folder.write("names.json", study.dump());
  CHECK(folder.json("sweep names.json --threads 1 -o " + axis + ".csv").at("rows") == split(names).size());
}

TEST_CASE("1.1 commands: the names of workflows, clouds and policies, with their parameters") {
  const Folder folder;
  check_names(folder, "workflows", "cybershake:30 ligo:30 sipht:40 random:10,seed=2 wien2k:seed=2");
  Text types;
  for (const char* family : {"m", "c", "r"}) {
    for (const Text& size : split("7i.large 7i.xlarge 7i.2xlarge 7i.4xlarge 7a.large 7g.large 7g.xlarge"))
      types.append("1x").append(family).append(size).append(" ");
  }
  check_names(folder, "clouds", types);
  check_names(folder, "schedulers", "backfill late:by_average=1");
  check_names(
      folder, "noises",
      "heavy-tailed:sd=0.1,chance=0.1,shape=4 correlated:sd=0.1,correlation_time=1min "
      "daily:amplitude=0.1,peak=2h,start=1h series:factors=1+2,step=10s,start=0 series:factors=1+2,per_vm=1 "
      "instability:distribution=normal heterogeneity:distribution=zipf,exponent=2,ranks=10 "
      "baseline-changes:distribution=gamma");
}

}  // namespace v1_1::commands
#endif
