#include <sstream>
#include <string>

#include <support/test.hpp>
#include <virga/io/result_csv.hpp>
#include <virga/io/to_json.hpp>
#include <virga/study/simulation.hpp>

namespace test::result_files {

using namespace virga;

/// What is written below the heading.
template <class T>
std::string rows(void (*write)(const T&, std::ostream&), const T& value) {
  std::ostringstream out;
  write(value, out);
  return out.str().substr(out.str().find('\n') + 1);
}

TEST_CASE("A summary has the quantiles of its samples, and is null without any") {
  std::vector<Seconds> times;
  for (int i = 0; i <= 200; ++i) times.emplace_back(i);
  const nlohmann::json summary = io::summary_json(Distribution<Seconds>(times));
  for (const auto& [key, value] :
       {std::pair{"min", 0}, {"p05", 10}, {"p50", 100}, {"mean", 100}, {"p95", 190}, {"max", 200}}) {
    CHECK(double(summary.at(key)) == near(value));
  }
  CHECK(double(summary.at("sd")) == near(std::sqrt(201 * 202 / 12.0)));
  CHECK(double(summary.at("interval_95").at(0)) == near(5));
  CHECK(double(summary.at("interval_95").at(1)) == near(195));
  CHECK(io::summary_json(Distribution<>()).is_null());
}

TEST_CASE("Results and models convert to JSON") {
  Workflow flow;
  flow.add({.runtime = 90s});
  const Simulation simulation(flow, Cloud(1));
  const nlohmann::json all{
      {"result", simulation.repeat({.runs = 3, .threads = 1})},
      {"outcomes", std::vector{simulation.run()}},
      {"schedule", simulation.schedule()},
      {"comparison", compare({{"a", simulation}, {"b", simulation}}, {.runs = 2, .threads = 1})},
      {"model", Model{{.startup = 2s}}}};
  CHECK(all["result"]["makespan"]["mean"] == 90);
  CHECK(all["outcomes"][0]["makespan"] == 90);
  CHECK(all["schedule"]["index"] == 0);
  CHECK(all["comparison"]["pairs"][0]["second"] == "b");
  CHECK(all["model"]["overheads"]["startup"] == 2);
  static_assert(std::convertible_to<FleetPlan, nlohmann::json> &&
                std::convertible_to<Validation, nlohmann::ordered_json>);
}

TEST_CASE("JSON text holds any name") {
  CHECK(io::json_text("\x1b\u009b\xff") == "\"\\u001b\\u009b\\ufffd\"\n");
}

TEST_CASE("A schedule is written in the order of starts, and names stay text") {
  Workflow<> flow;
  flow.add({.name = "=slow()", .type = "a,b", .runtime = 10s});
  const TaskId fast = flow.add({.name = "say \"hi\"", .runtime = 1s});
  flow.connect(fast, flow.add({.name = "next", .runtime = 2s}), 6_B);
  Cloud<> cloud(2, Vm{.name = "+vm", .bandwidth = BytesPerSecond(2), .price_per_hour = 1.5});
  cloud.billing.period = 1h;
  const Schedule schedule = Simulation(flow, cloud).schedule();
  const std::string attempts = rows(io::write_attempts, schedule);
  CHECK_THAT(attempts, says("'=slow(),\"a,b\",0,'+vm,0,0,0,0,0,0,10,10,finished,\n") &&
                           says("\"say \"\"hi\"\"\",,1,'+vm,0,0,0,0,0,0,1,1,finished,\n"));
  CHECK(attempts.ends_with("\nnext,,1,'+vm,0,0,1,1,1,4,6,6,finished,\n"));
  CHECK(rows(io::write_transfers, schedule) == "input,next,,1,6,1,4,1\n");
  CHECK(rows(io::write_leases, schedule) ==
        "0,'+vm,,0,0,0,0,10,1,1.5,,run_ended,\n1,'+vm,,0,0,0,0,10,1,1.5,,run_ended,\n");
  CHECK(rows(io::write_hosts, schedule).empty());
}

TEST_CASE("The makespans of merged workflows stay in their rows when some runs failed") {
  Result result;
  result.outcomes = {
      {.makespan = 5s}, {.makespan = 6s, .failed_attempts = 2, .failed = true}, {.makespan = 7s}};
  result.parts = {{"first", Distribution<Seconds>(std::vector<Seconds>{1s, 3s})}};
  CHECK(rows(io::write_samples, result) ==
        "0,5,0,0,0,0,0,0,0,0,0,0,0,0,1\n"
        "1,,,0,0,0,0,0,0,0,0,0,2,1,\n"
        "2,7,0,0,0,0,0,0,0,0,0,0,0,0,3\n");
}

}  // namespace test::result_files
