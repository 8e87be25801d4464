// The commands on what Nextflow and Snakemake leave behind.
#include <cmath>
#include <map>

#include "cli/program.hpp"
#include "io/simulated_traces.hpp"

namespace test::trace_commands {

using nlohmann::json;
using virga::detail::cat;

/// Three launches on four hosts of four cores.
void write_launches(const Shell& shell, const traces::KnownPipeline& known) {
  std::filesystem::create_directories(shell.path("results/pipeline_info"));
  shell.write("results/pipeline_info/pipeline_dag.dot", known.dag());
  for (std::uint64_t run = 1; run <= 3; ++run)
    shell.write(cat("results/pipeline_info/execution_trace_", run, ".txt"), known.run(4, 100, run).trace);
}

std::string in_quotes(const std::filesystem::path& path) { return "'" + path.string() + "'"; }

TEST_CASE("Three commands lead from a folder to a fleet") {
  const Shell shell;
  write_launches(shell, traces::held_back(1));
  shell.out("gzip results/pipeline_info/execution_trace_2.txt");
  const json seen = shell.json("virga inspect results/pipeline_info");
  CHECK(seen["tasks"] == 210);
  CHECK(seen["failed_attempts"] == 0);
  CHECK(seen["launches"].size() == 3);
  CHECK(seen["machine"]["cores"] == 4);
  CHECK_THAT(shell.out("virga inspect results"),
             says("140 from whole processes") && says("on 4xrecorded") && says("staging"));

  shell.out("virga calibrate results/pipeline_info -o model.json");
  const double recorded = seen["recorded_makespan"];
  const json replay = shell.json("virga simulate results --model model.json --cloud 4xrecorded --runs 50");
  CHECK(replay["makespan"]["mean"].get<double>() == near(recorded, 0.05));
  const json best =
      shell.json(cat("virga plan results --model model.json --types recorded --runs 50 --deadline ",
                     0.75 * recorded))["best"];
  CHECK_THAT(best["cloud"].get<std::string>(), says("xrecorded"));
  CHECK(std::stoi(best["cloud"].get<std::string>()) > 4);
  CHECK(best["on_time"].get<double>() >= 0.95);
  CHECK_THAT(shell.error(1, "virga simulate montage --cloud 4xrecorded"), says("give its trace"));
}

TEST_CASE("A trace serves every command that takes a workflow or runs") {
  const Shell shell;
  const traces::KnownPipeline known = traces::held_back(2);
  write_launches(shell, known);
  const std::string trace = "results/pipeline_info/execution_trace_1.txt";
  const std::string dag = " --dag results/pipeline_info/pipeline_dag.dot";
  CHECK(shell.json("virga convert " + trace + dag + " -o t.csv")["tasks"] == 210);
  const json direct = shell.json("virga simulate " + trace + dag + " --cloud 7 --runs 1");
  CHECK(shell.json("virga simulate t.csv --cloud 7 --runs 1")["makespan"] == direct["makespan"]);
  CHECK_THAT(shell.run("virga inspect " + trace).err, says("there is no DAG file"));
  CHECK_THAT(shell.run("virga inspect t.csv" + dag).err, says("is not used"));
  CHECK_THAT(shell.out("virga compare results --cloud 4xrecorded --cloud 8xrecorded --runs 2"),
             says("backfill"));
  shell.write("study.json",
              R"({"workflows": ["results"], "clouds": ["2xrecorded", "8xrecorded"], "runs": 1})");
  shell.out("virga sweep study.json -o rows.csv");
  CHECK_THAT(shell.read("rows.csv"), says("8xrecorded,backfill"));

  shell.out("head -n 91 " + trace + " > so-far.txt");
  CHECK_THAT(shell.out("virga forecast results --background synthetic --fragments 5 --observed so-far.txt"),
             says("90 of 210") && says("4xrecorded") && says("backfill"));
}

TEST_CASE("Reports show a recorded run, with its tags as text") {
  const Shell shell;
  traces::KnownPipeline known(1);
  for (const char* tag : {"<b>a", "c"}) known.add("SUM<i>", tag, 10, {known.add("CUT", tag, 20)});
  for (std::uint64_t run = 1; run <= 2; ++run)
    shell.write(cat("trace", run, ".txt"), known.run(1, 10, run).trace);
  shell.out("virga inspect . --report run.html; virga validate . --runs 20 --report check.html");
  CHECK_THAT(shell.read("run.html"), says("The recorded run took") && says("Where the time went") &&
                                         says("&lt;b&gt;a") && !says("<b>a") && !says("SUM<i>"));
  CHECK_THAT(shell.read("check.html"), says("Recorded: ") && says("Simulated: ") && !says("<b>a"));
  CHECK_THAT(shell.error(2, "virga inspect montage --report none.html"), says("needs a trace"));
}

TEST_CASE("The example's runs on two core counts predict the third") {
  const Shell shell;
  const auto logs = [](int cores) {
    return " " + in_quotes(cat(VIRGA_SOURCE_DIR, "/examples/snakemake/logs/cores", cores));
  };
  for (const auto& [one, other, third] : {std::array{1, 2, 4}, {1, 4, 2}, {2, 4, 1}}) {
    shell.out("virga calibrate" + logs(one) + logs(other) + " -o model.json");
    const json result =
        shell.json("virga validate" + logs(third) + " --model model.json --runs 200")["experiments"].at(0);
    CHECK(std::abs(result["error_percent"].get<double>()) < 6);
  }
}

TEST_CASE("Each real run has the tasks, failures and makespan that the reference gives", "[data]") {
  const Shell shell;
  std::ostringstream text;
  text << std::ifstream(data("reference/traces.csv")).rdbuf();
  std::string table = text.str();
  std::erase(table, '\r');
  const Cells reference(table);
  const std::vector<std::string> files = reference.texts("file");
  // The readers' own tests take every row. Here each folder gives its first.
  std::set<std::string> folders;
  for (std::size_t row = 0; row < files.size(); ++row) {
    if (!folders.insert(files[row].substr(0, files[row].find('/', 17))).second) continue;
    CAPTURE(files[row]);
    const json seen = shell.json("virga inspect " + in_quotes(data(files[row])));
    CHECK(seen["tasks"] == reference.numbers("tasks")[row]);
    CHECK(seen["failed_attempts"] == reference.numbers("failed_attempts")[row]);
    CHECK(std::abs(seen["recorded_makespan"].get<double>() - reference.numbers("makespan")[row]) <= 1);
  }
  CHECK(folders.size() > 10);
}

TEST_CASE("A real pipeline is replayed from its folder alone", "[data]") {
  const Shell shell;
  const std::string folder =
      in_quotes(data(cat("traces/nextflow/nf-core/", GENERATE("ampliseq", "rnaseq", "sarek"))));
  shell.out("virga calibrate " + folder + " -o model.json");
  const json launches = shell.json("virga inspect " + folder)["launches"];
  REQUIRE(launches.size() == 5);
  double recorded = 0;
  for (const json& launch : launches) recorded += launch["recorded_makespan"].get<double>() / 5;
  const json replay =
      shell.json("virga simulate " + folder + " --model model.json --cloud 4xrecorded --runs 200");
  CHECK(replay["makespan"]["mean"].get<double>() == near(recorded, 0.05));
}

}  // namespace test::trace_commands
