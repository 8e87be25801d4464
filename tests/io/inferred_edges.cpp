// Edges that are inferred from traces, against graphs that are known.
#include <virga/io/pipeline.hpp>
#include <virga/workflow/analysis.hpp>

#include "io/reading.hpp"
#include "io/simulated_traces.hpp"
#include "support/test.hpp"

namespace test::inferred_edges {

using namespace virga;
using namespace traces;

Seconds makespan_on(const Workflow<>& flow, std::size_t hosts, int cores) {
  return Simulation(flow, Cloud(hosts, Vm{.cores = cores})).scheduler(scheduler::Backfill()).run().makespan;
}

/// The tasks that it waits for, through any join.
std::set<std::string> awaited(const Workflow<>& flow, const std::string& name) {
  std::set<std::string> names;
  for (const TaskId parent : flow.parents(flow.id(name))) {
    if (flow[parent].is_join)
      names.merge(awaited(flow, flow.name(parent)));
    else
      names.insert(flow.name(parent));
  }
  return names;
}

void check_no_edge_is_broken(const io::Pipeline& pipeline) {
  for (const io::Launch& launch : pipeline.launches) {
    std::map<std::string, Seconds> ends;
    for (const io::TracedAttempt& attempt : launch.attempts)
      ends[pipeline.workflow.name(*attempt.task)] = *attempt.end;
    std::size_t broken = 0;
    for (const io::TracedAttempt& attempt : launch.attempts) {
      for (const std::string& parent : awaited(pipeline.workflow, pipeline.workflow.name(*attempt.task)))
        broken += ends[parent] > *attempt.submit + Seconds(0.0015) ? 1U : 0U;
    }
    CHECK(broken == 0);
  }
}

struct Inferred {
  io::Pipeline pipeline;
  Workflow<> truth;  ///< With the runs' mean times.

  /// The runs were on four hosts.
  [[nodiscard]] double error_on_sixteen_hosts() const {
    return std::abs(makespan_on(pipeline.workflow, 16, 4) / makespan_on(truth, 16, 4) - 1);
  }
};

Inferred infer(const KnownPipeline& known, std::size_t cap, std::uint64_t runs, bool with_dag = true) {
  const reading::Folder folder;
  if (with_dag) folder.write("dag.dot", known.dag());
  Workflow<> truth = known.flow;
  for (const TaskId task : truth.ids()) truth[task].runtime = Seconds();
  for (std::uint64_t run = 1; run <= runs; ++run) {
    const auto [trace, flow] = known.run(4, cap, run);
    folder.write(cat("trace", run, ".txt"), trace);
    for (const TaskId task : truth.ids())
      *truth[task].runtime += *flow[task].runtime / static_cast<double>(runs);
  }
  auto [pipeline, warnings] = io::read_pipeline(folder.path);
  CHECK(warnings.size() == (with_dag ? 0 : 1));
  check_no_edge_is_broken(pipeline);
  return {std::move(pipeline), std::move(truth)};
}

TEST_CASE("An inferred graph takes as long as the true one on four times the fleet") {
  const std::size_t cap = GENERATE(10U, 30U, 1000U);
  const std::uint64_t runs = GENERATE(1U, 3U);
  CAPTURE(cap, runs);
  CHECK(infer(lanes_and_regions(cap), cap, runs).error_on_sixteen_hosts() < 0.03);
  CHECK(infer(held_back(cap), cap, runs).error_on_sixteen_hosts() < 0.03);
  CHECK(infer(only_held_back(cap), cap, runs).error_on_sixteen_hosts() < 0.03);
  for (const double control : {400.0, 1500.0})
    CHECK(infer(with_control(cap, control), cap, runs).error_on_sixteen_hosts() < 0.03);
  if (runs == 1) CHECK(infer(untagged(cap), cap, runs).error_on_sixteen_hosts() < 0.03);
}

// Neither a group's members nor an untagged task's sample in another run can be known, so single cases miss.
TEST_CASE("Graphs that the tags do not show are near the true ones on average") {
  double of_tiles = 0;
  double of_untagged = 0;
  for (const std::size_t cap : {10U, 30U, 1000U}) {
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
      of_tiles += infer(tiles(seed), cap, 1 + 2 * (seed % 2)).error_on_sixteen_hosts() / 12;
      if (seed == 1) of_untagged += infer(untagged(seed), cap, 3).error_on_sixteen_hosts() / 3;
    }
  }
  CHECK(of_tiles < 0.05);
  CHECK(of_untagged < 0.08);
}

TEST_CASE("Tags that hold one another give the true edges, whatever the cap") {
  const std::size_t cap = GENERATE(3U, 25U, 1000U);
  const auto [pipeline, truth] = infer(lanes_and_regions(7, 12), cap, 2);
  for (const TaskId task : truth.ids()) {
    const std::string& name = truth.name(task);
    CHECK(awaited(pipeline.workflow, truth[task].type == "REPORT" ? "REPORT (1)" : name) ==
          awaited(truth, name));
  }
}

TEST_CASE("Without a DAG, tags and timing find a sample's chain and what waits for all") {
  const auto [pipeline, truth] = infer(lanes_and_regions(3, 12), 1000, 3, false);
  CHECK(pipeline.edges.dag.empty());
  CHECK(awaited(pipeline.workflow, "MERGE (s2)") == std::set<std::string>{"ALIGN (s2_L1)", "ALIGN (s2_L2)"});
  CHECK(awaited(pipeline.workflow, "CALL (s12-chr3)") == std::set<std::string>{"MERGE (s12)"});
  CHECK(awaited(pipeline.workflow, "REPORT (1)").contains("GATHER (s5)"));
}

TEST_CASE("With neither a DAG nor tags, a chain of processes is found under a cap") {
  CHECK(infer(untagged(5), 10, 1, false).error_on_sixteen_hosts() < 0.03);
}

TEST_CASE("All tasks of a process wait for all of another through n + m edges") {
  const io::Pipeline pipeline = infer(held_back(1), 30, 1).pipeline;
  const Analysis analysis = analyse(pipeline.workflow);
  CHECK(analysis.tasks == std::size_t{3} * 70);
  CHECK(analysis.joins == 1);
  CHECK(pipeline.edges.by_process == 70 + 70);
  CHECK(pipeline.edges.by_tags == 70);
  CHECK(analysis.edges == std::size_t{3} * 70);
}

TEST_CASE("A task that waits for a place under maxForks gets no edge for it") {
  // B runs one task at a time. Its third could have begun at 30 s, and A (d) ends just before it does.
  std::string trace = "name,status,cpus,submit,start,complete\n";
  const auto row = [&](const char* name, int start, int end) {
    const auto stamp = [](int seconds) { return std::to_string(1'700'000'000'000 + 1000LL * seconds); };
    trace += cat(name, ",COMPLETED,1,", stamp(start), ",", stamp(start), ",", stamp(end), "\n");
  };
  row("A (a)", 0, 10), row("A (b)", 0, 20), row("A (c)", 0, 30), row("A (d)", 0, 205), row("A (e)", 0, 5);
  row("B (a)", 10, 110), row("B (b)", 110, 210), row("B (c)", 210, 310), row("B (d)", 310, 410);
  const reading::Folder folder;
  folder.write("trace.csv", trace);
  KnownPipeline processes(1);
  processes.add("B", "", 1, {processes.add("A", "", 1)});
  folder.write("dag.dot", processes.dag());
  CHECK(awaited(io::read_workflow(folder.path).value, "B (c)") == std::set<std::string>{"A (c)"});
}

}  // namespace test::inferred_edges
