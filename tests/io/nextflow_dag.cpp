#include <string>

#include <io/reading.hpp>

#include <virga/io/detail/engines/nextflow/dag.hpp>

namespace test::nextflow_dag {

using namespace virga;
using namespace detail::formats;
using reading::replaced;
using reading::sample;

/// The processes, the edges and the warnings, as in "A B | A>B".
std::string outline(const std::string& text, const io::Limits& limits = {}) {
  Source source(text, "in", {.limits = limits});
  const ProcessGraph graph = read_nextflow_dag(source);
  std::string out;
  for (const std::string& process : graph.processes) out += process + ' ';
  out += '|';
  for (const auto& [from, to] : graph.edges)
    out += ' ' + graph.processes.at(from) + '>' + graph.processes.at(to);
  for (const std::string& warning : source.loaded(0).warnings) out += '\n' + warning;
  return out;
}

TEST_CASE("Every form of Nextflow's DAG gives the same processes") {
  const std::string newest = sample("nextflow-dag.mmd");
  const std::string text = GENERATE_COPY(
      sample("nextflow-dag.dot"), sample("nextflow-dag.html"), newest,
      replaced(replaced(replaced(newest, "([\"", "(["), "\"])", "])"), "\"PREP [PREP]\"", "PREP"),
      replaced(replaced(newest, "(( ))", "([\"groupTuple\"])"), "v1 --> ", "v1 -->|a|b| "),
      "<html>\n<pre class=\"mermaid\">\n%%{\n init: {'theme': 'base'}\n}%%\n" + newest + "</pre>\n</html>",
      std::string("flowchart TD\n p0((Channel.of))\n p1[PREP:CUT]\n p2([mine])\n p3[SUM]\n"
                  " p0 -->|reads| p1\n p1 --> p2\n p2 --> p3\n"));
  CAPTURE(text);
  CHECK(is_nextflow_dag(text));
  CHECK(outline(text) == "PREP:CUT SUM | PREP:CUT>SUM");
  CHECK(outline(replaced(text, "\n", "\r\n")) == "PREP:CUT SUM | PREP:CUT>SUM");
}

TEST_CASE("Mermaid's subgraphs nest, and an edge passes operators but no process") {
  CHECK(
      outline("flowchart LR\nsubgraph \"X [X]\"\nsubgraph \"X:Y [Y]\"\nv0([A])\nend\nv1([B])\nend\nv2([C])\n"
              "v3(( ))\nv4(( ))\nv0 --> v3\nv3 --> v4\nv4 --> v3\nv4 --> v0\nv4 --> v1\nv1 --> v2\n") ==
      "X:Y:A X:B C | X:Y:A>X:B X:B>C");
}

TEST_CASE("A process may have the name of an operator") {
  CHECK(outline(replaced(sample("nextflow-dag.mmd"), "SUM", "sum")) == "PREP:CUT sum | PREP:CUT>sum");
  CHECK_THAT(outline("flowchart TB\nv0([A])\nv1([sum])\nv2([B])\nv0 --> v1\nv1 --> v2\n"),
             says("A B | A>B\n") && says("operator") && says("'sum'"));
}

TEST_CASE("A Nextflow DAG that is cut short, damaged or too large says so") {
  const std::string dot = sample("nextflow-dag.dot"), page = sample("nextflow-dag.html");
  const std::string chart = sample("nextflow-dag.mmd");
  CHECK_THROWS_WITH(outline(dot.substr(0, dot.size() - 9)), says("cut short"));
  CHECK_THROWS_WITH(outline(page.substr(0, page.find("target: 'p3'"))), says("cut short"));
  CHECK_THROWS_WITH(outline("<pre class=\"mermaid\">\n" + chart), says("cut short"));
  CHECK_THROWS_WITH(outline(chart.substr(0, chart.size() - 3)), says("line 12") && says("cut short"));
  CHECK_THAT(outline(chart.substr(0, chart.find("    v2 -->"))), says("cut short"));
  CHECK_THROWS_WITH(outline(replaced(chart, "--> v3", "--> v9")), says("line 12") && says("never declared"));
  CHECK_THROWS_WITH(outline(replaced(dot, "v3 [", "v1 [")), says("line 11") && says("declared again"));
  CHECK_THROWS_WITH(outline("graph LR\n A[Start] --> B\n"), says("line 2") && says("-with-dag"));
  CHECK_THROWS_WITH(outline("<gexf/>"), says("-with-dag"));
  CHECK_THROWS_WITH(outline(dot, {.tasks = 4}), says("limit of 4"));
  CHECK_THROWS_WITH(outline(dot, {.edges = 4}), says("limit of 4"));
  CHECK_THROWS_WITH(outline("flowchart TB\nsubgraph A\nsubgraph B\n", {.depth = 1}), says("limit of 1"));
}

TEST_CASE("Other graphs do not pass for Nextflow's DAG") {
  CHECK(!is_nextflow_dag(sample("diamond.dot")));
  CHECK(!is_nextflow_dag(sample("nextflow.report.html")));
  CHECK(!is_nextflow_dag("digraph g {\nv0 [label=\"A\"];\nv1 [label=\"B\"];\nv0 -> v1;\n}\n"));
  CHECK(!is_nextflow_dag("digraph g {\nv0 [label=\"A\",runtime=\"3\"];\nv1 [shape=point];\nv0 -> v1;\n}\n"));
  CHECK(!is_nextflow_dag("digraph snakemake_dag {\n0[label = \"all\", style=\"rounded\"];\n}\n"));
  CHECK(!is_nextflow_dag("graph LR\n A[Start] --> B\n"));
}

}  // namespace test::nextflow_dag
