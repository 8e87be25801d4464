// What-ifs from the command line: caps, contention, more samples, and the picture of the number of VMs.
#include <cmath>

#include <virga/core/error.hpp>

#include "cli/program.hpp"

namespace test::what_ifs {

using nlohmann::json;
using virga::detail::cat;

void write_flow(const Shell& shell) {
  std::string table = "task,type,runtime,io_bytes,parents\nsum,sum,1,0,";
  std::string rows;
  for (int i = 0; i < 8; ++i) {
    table += cat("t", i, " ");
    rows += cat("t", i, ",QC:TRIM,10,1e8,\n");
  }
  shell.write("flow.csv", table + "\n" + rows);
}

TEST_CASE("Caps, contention and the scale can be set by hand") {
  const Shell shell;
  write_flow(shell);
  const auto makespan = [&](const std::string& options) {
    return shell.json("virga simulate flow.csv --runs 1 " + options)["makespan"]["mean"].get<double>();
  };
  CHECK(makespan("--cap 2") == 41);
  CHECK(makespan("--cap QC:TRIM=4") == 21);
  CHECK(makespan("--cloud 8 --contention io_bandwidth=100MB/s") == near(19));
  CHECK(makespan("--cloud 8 --scale 3") == 31);
  shell.write("cloud.json",
              R"({"vms": [{"count": 4, "cores": 2}], "caps": {"overall": 4, "by_type": {"QC:TRIM": 1}},
                                "contention": {"io_bandwidth": "50 MB/s", "io_growth": 0.5}})");
  CHECK(makespan("--cloud cloud.json") == near(8 * 11 + 1));
  CHECK(makespan("--cloud cloud.json --cap QC:TRIM=none") == near(2 * 14 + 1));
  CHECK(makespan("--cloud cloud.json --cap QC:TRIM=none --cap none --contention none") == 11);
  CHECK_THAT(shell.out("virga simulate flow.csv --scale 2 --cloud cloud.json"),
             says("Not repeated: sum") && says("1 of QC:TRIM") && says("50 MB/s"));

  const std::string plan = "virga plan flow.csv --types c5.large --deadline 15s --runs 20 ";
  for (const char* const limit : {"--cap 2", "--contention io_bandwidth=10MB/s"})
    CHECK_THAT(shell.run(plan + limit).out, says("lift.") && !says("chain"));

  CHECK_THAT(shell.error(1, "virga simulate flow.csv --cap TRIM=2"), says("QC:TRIM"));
  CHECK_THAT(shell.error(1, "virga simulate flow.csv --cap 0"), says("above 0"));
  CHECK_THAT(shell.error(1, "virga simulate flow.csv --contention io_growth=3"), says("from -1 to 1"));
  CHECK_THAT(shell.error(2, "virga simulate flow.csv --scale 0"), says("at least 1"));
  CHECK_THAT(shell.run("virga simulate wien2k --contention io_bandwidth=1MB/s").err,
             says("no task has io_bytes"));
}

const std::string logs = "'" VIRGA_SOURCE_DIR "/examples/snakemake/logs'";

TEST_CASE("Four times the samples are predicted from the recorded Snakemake runs") {
  const Shell shell;
  shell.out("virga calibrate " + logs + "/cores4 -o model.json");
  const std::string simulate = "virga simulate " + logs + "/cores4 --model model.json --cloud 1xrecorded";
  const json predicted = shell.json(simulate + " --scale 4");
  const json real = shell.json("virga inspect " + logs + "/../larger/cores4");
  CHECK(real["tasks"] == 121);
  const double mean = predicted["makespan"]["mean"];
  const auto [low, high] = predicted["makespan"]["interval_95"].get<std::array<double, 2>>();
  CHECK(high - low < 0.3 * mean);
  for (const json& launch : real["launches"]) {
    const double makespan = launch["recorded_makespan"];
    CHECK(mean == near(makespan, 0.08));
    CHECK((low < makespan && makespan < high));
  }
  CHECK(predicted["reach"]["extrapolating"] == true);
  CHECK(predicted["reach"]["next_run"]["tasks"] == 121);
  CHECK_THAT(shell.out(simulate + " --scale 4"), says("This extrapolates to 3.9 times the tasks"));
  CHECK_THAT(shell.out(simulate), !says("extrapolates"));
}

TEST_CASE("A plan shows makespan and cost against the number of VMs, with the recorded runs") {
  const Shell shell;
  shell.out("virga calibrate " + logs + "/cores2 -o model.json");
  const std::string plan =
      "virga plan " + logs + "/cores2 --model model.json --types recorded --deadline 25s --runs 100";
  const json curve = shell.json(plan + " --report plan.html")["scaling"];
  CHECK(curve["recorded"].size() == 3);
  CHECK(curve["points"].front()["vms"] == 1);
  CHECK(curve["points"].front()["bottleneck"] == "cores");
  CHECK(curve["points"].back()["bottleneck"] == "critical_path");
  CHECK_THAT(shell.read("plan.html"),
             says("Makespan against the number of VMs") && says("Cost against the number of VMs"));
  CHECK_THAT(shell.out(plan), says("Bottleneck") && says("would narrow it most"));
}

struct Score {
  double error = 0;
  double capture = 0;
  double scaling = 0;
  std::vector<double> widths{};
};

/// Means over the fleets that are predicted.
Score on_other_fleets(const std::vector<std::string>& sets, const std::vector<int>& seen,
                      const std::vector<int>& unseen) {
  const Shell shell;
  const auto count = static_cast<double>(sets.size() * unseen.size());
  Score score;
  for (const std::string& set : sets) {
    const auto files = [&](const std::vector<int>& fleets) {
      std::string list;
      for (const int nodes : fleets)
        list += cat(" '", data("traces/nextflow/" + set).string(), "/nodes", nodes, ".json'");
      return list;
    };
    shell.out("virga calibrate -o model.json" + files(seen));
    const json validation = shell.json("virga validate --model model.json --runs 200" + files(unseen));
    for (const json& fleet : validation["experiments"]) {
      score.error += std::abs(fleet["error_percent"].get<double>()) / count;
      score.scaling += std::abs(fleet["baselines"].back()["error_percent"].get<double>()) / count;
      score.capture += fleet["capture_95"].get<double>() / count;
      score.widths.push_back(fleet["width_95_percent"]);
    }
  }
  std::ranges::sort(score.widths);
  return score;
}

TEST_CASE("Real runs on two fleets predict other fleets better than a line does", "[data]") {
  const Score score =
      on_other_fleets({"chain-ceph", "chain-nfs", "fork-ceph", "fork-nfs"}, {2, 4}, {1, 6, 8});
  CHECK(score.error < 5);
  CHECK(score.error < score.scaling);
  CHECK(score.capture >= 0.85);
  CHECK(score.widths[score.widths.size() / 2] < 40);
}

TEST_CASE("The real engines' caps are recognised", "[data]") {
  const Shell shell;
  for (const auto& [file, cap] :
       {std::pair("rangeland/nodes3.json", 100), {"chipseq-ceph/nodes4.json", 300}}) {
    const json caps = shell.json(
        cat("virga calibrate -o model.json '", data("traces/nextflow").string(), "/", file, "'"))["caps"];
    CHECK(caps["overall"] == cap);
    CHECK(caps["by_type"].empty());
  }
}

}  // namespace test::what_ifs
