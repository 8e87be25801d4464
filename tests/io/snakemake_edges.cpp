// The edges of a Snakemake log: from its paths, within its groups and pipes, and from `--dag`.
#include <string>
#include <vector>

#include <io/snakemake_logs.hpp>

#include <virga/io/detail/engines/snakemake/dag.hpp>

namespace test::snakemake::edge_tests {

/// The parents of a job with that input, after one job for each list of outputs.
inline Positions writers_of(const std::string& input, const std::vector<std::string>& outputs) {
  std::string text = local;
  int id = 0;
  for (const std::string& output : outputs) {
    ++id;
    text += start(0, id, "write", "", output) + finish(0, id);
  }
  return Read(text + start(1, 0, "read", input))[outputs.size()].parents;
}

TEST_CASE("A Snakemake job's parents wrote its inputs") {
  CHECK(writers_of("c, source, b, a", {"a, b", "other", "c"}) == Positions{0, 2});
  CHECK(writers_of("n=1 p=2/x y.csv", {"n=1 p=3/x y.csv", "n=1 p=2/x y.csv"}) == Positions{1});
  CHECK(writers_of("s3://b/x (retrieve from storage)", {"s3://b/x (send to storage)"}) == Positions{0});
  CHECK(writers_of("y, x", {"x (update, send to storage), z", "y (cached)"}) == Positions{0, 1});
  CHECK(writers_of("x (old)", {"x (new)", "x (old)", "x"}) == Positions{1});
  CHECK(writers_of("out/ab/deep/x", {"out/a", "out/ab/"}) == Positions{1});
  CHECK(writers_of("out", {"out/a"}).empty());
}

TEST_CASE("Paths in a Snakemake log may hold the separator of their list") {
  CHECK(writers_of("a, y, b, x", {"a, x", "a, y", "b, x", "b, y"}) == Positions{1, 2});
  CHECK(writers_of("x, y.txt", {"x, y.txt", "y.txt"}) == Positions{0});
  CHECK(writers_of("y.txt", {"x, y.txt", "y.txt"}) == Positions{1});
  CHECK(writers_of("out, b/file", {"out, a", "out, b"}) == Positions{1});
  CHECK(writers_of("out, c", {"out, a", "out, b"}).empty());
}

TEST_CASE("A Snakemake job reads the version of a file that was written before it") {
  const Read read(local + start(0, 1, "a", "", "x") + start(0, 2, "early", "x") + finish(1, 1) +
                  finish(1, 2) + start(1, 3, "b", "x") + finish(2, 3) + start(2, 4, "a", "", "x") +
                  finish(3, 4) + start(3, 5, "c", "x"));
  CHECK(read[1].parents.empty());
  CHECK_THAT(read.warnings(), says("began before the writer"));
  CHECK(read[2].parents == Positions{0});
  CHECK(read[4].parents == Positions{3});
}

TEST_CASE("The jobs of a Snakemake group share its span along their dependencies") {
  const Read read(cluster +
                  group(0, start(0, 1, "join", "l, r", "z") + start(0, 2, "left", "x", "l") +
                               start(0, 3, "right", "x", "r") + start(0, 4, "source", "", "x")) +
                  start(0, 5, "alone") + finish(30, 1) + finish(30, 2) + finish(30, 3) + finish(30, 4) +
                  finish(30, 5) + done(5, 5));
  CHECK(read.spans() == "20-30 10-20 10-20 0-10 0-30");
  CHECK(read[0].parents == Positions{1, 2});
  CHECK_THAT(read.warnings(), says("split evenly"));
  CHECK_THROWS_WITH(Read(cluster + group(0, start(0, 1, "a", "y", "x") + start(0, 2, "b", "x", "y")) +
                         finish(1, 1) + finish(1, 2)),
                    says("cycle"));
}

TEST_CASE("Snakemake 9.0 stamps a group's heading, and does not indent its members") {
  const Read read(cat(cluster, "[Tue Mar  5 10:00:00 2024] Group job g (jobs in lexicogr. order):\n",
                      "rule a:\n    output: x\n    jobid: 1\n", start(0, 2, "b", "x"), start(0, 3, "alone"),
                      finish(20, 1), finish(20, 2), done(2, 3), finish(20, 3), done(3, 3)));
  CHECK(read.spans() == "0-10 10-20 0-20");
}

TEST_CASE("A failed Snakemake group fails each member once") {
  const std::string members = start(0, 1, "a", "", "x") + start(0, 2, "b", "x");
  const Read read(cluster + group(0, members) + stamp(8) +
                  "Error in group g:\n    jobs:\n        rule a:\n            jobid: 1\n        rule b:\n"
                  "            jobid: 2\n\nTrying to restart job 2bb4-5d1e.\n");
  CHECK(read.spans() == "0-4 4-8");
  CHECK((read[0].status == LoggedStatus::failed && read[1].status == LoggedStatus::failed));
}

TEST_CASE("Snakemake jobs joined by pipes run side by side, after all that any waits for") {
  const std::string kind = GENERATE(" (pipe)", " (service)");
  const Read read(local + start(0, 9, "fetch", "", "raw") + finish(2, 9) +
                  group(2, start(2, 1, "a_last", "q", "z") + start(2, 2, "first", "raw", "p" + kind) +
                               start(2, 3, "middle", "p", "q" + kind)) +
                  finish(6, 1) + finish(6, 2) + finish(6, 3) + start(6, 0, "all", "z") + finish(6, 0) +
                  done(5, 5));
  CHECK(read.spans() == "0-2 2-6 2-6 2-6 6-6");
  for (const std::size_t member : {1U, 2U, 3U}) CHECK(read[member].parents == Positions{0});
  CHECK(read[4].parents == Positions{1});
  CHECK(read.warnings().empty());
}

/// Its warnings.
inline std::string add_dag(Read& read, const std::string& statements) {
  Source dag("Building DAG of jobs...\ndigraph snakemake_dag {\nnode[shape=box];\n" + statements + "\n}",
             "dag");
  virga::detail::formats::add_snakemake_dag(read.run, dag);
  return warnings_of(dag);
}

constexpr const char* two_chains = R"(0[label="all"]; 1[label="sort"]; 2[label="map\ns: a"]; 3[label="sort"];
    4[label="map\ns: b"]; 1 -> 0 3 -> 0 2 -> 1 4 -> 3)";

/// Both maps, both sorts and the last job, with those numbers. The order in time fits either pairing.
inline Read chains(const std::vector<int>& ids, const std::vector<std::string>& texts) {
  return Read(local + message(0, ids[0], texts[0]) + message(0, ids[1], texts[1]) + finish(1, ids[0]) +
              finish(1, ids[1]) + message(1, ids[2], texts[2]) + message(1, ids[3], texts[3]) +
              finish(2, ids[2]) + finish(2, ids[3]) + start(2, 0, "all", "x, y") + finish(2, 0) + done(5, 5));
}

TEST_CASE("A Snakemake DAG gives edges to jobs that print messages, whatever its numbers") {
  const auto ids = GENERATE(std::vector{2, 4, 3, 1}, std::vector{4, 2, 3, 1}, std::vector{11, 12, 13, 14});
  Read read = chains(ids, {"Mapping a", "Mapping b", "Sorting b", "Sorting a"});
  CHECK(add_dag(read, two_chains).empty());
  CHECK(read.run.log.shows_edges);
  CHECK(read[2].parents == Positions{1});
  CHECK(read[3].parents == Positions{0});
  CHECK(read[4].parents == Positions{2, 3});
}

TEST_CASE("Like messages are matched to a Snakemake DAG only by numbers that fit") {
  const std::vector<std::string> texts = {"Mapping", "Mapping", "Sorting", "Sorting"};
  Read same = chains({2, 4, 3, 1}, texts);
  CHECK(add_dag(same, two_chains).empty());
  CHECK(same[2].parents == Positions{1});
  Read other = chains({1, 3, 2, 4}, texts);
  CHECK_THAT(add_dag(other, two_chains), says("it is not used"));
  CHECK(!other.run.log.shows_edges);
  CHECK(other[2].parents.empty());
}

TEST_CASE("A node of a Snakemake DAG has its ancestors' wildcards") {
  Read read(local + start(0, 5, "map", "", "", "wildcards: s=a") +
            start(0, 6, "map", "", "", "wildcards: s=b") + finish(1, 5) + finish(1, 6) +
            start(1, 7, "sort", "", "", "wildcards: s=b") + finish(2, 7) + done(3, 3));
  CHECK_THAT(add_dag(read, two_chains), says("jobs that the log lacks"));
  CHECK(read[2].parents == Positions{1});
}

TEST_CASE("A recorded DAG from before a checkpoint adds what it can") {
  Read read(sample("mixed.snakemake.log"));
  Source dag(sample("mixed.snakemake.dot"), "dag");
  virga::detail::formats::add_snakemake_dag(read.run, dag);
  CHECK(read.run.log.shows_edges);
  CHECK_THAT(warnings_of(dag), says("lacks 2 of the log's jobs") && says("'work'"));
  CHECK(read.run.log.attempts.back().parents.size() == 7);  // The inputs of `all`.
}

TEST_CASE("A Snakemake DAG orders a group on a cluster, and is a pipe on one machine") {
  const std::string jobs =
      group(0, message(0, 0, "Using") + message(0, 1, "Making")) + finish(8, 0) + finish(8, 1) + done(2, 2);
  Read remote(cluster + jobs), piped(local + jobs);
  for (Read* const read : {&remote, &piped}) add_dag(*read, R"(0[label="use"]; 1[label="make"]; 1 -> 0)");
  CHECK(remote.spans() == "4-8 0-4");
  CHECK(remote[0].parents == Positions{1});
  CHECK(piped.spans() == "0-8 0-8");
  CHECK(piped[0].parents.empty());
}

TEST_CASE("A Snakemake DAG that is damaged or does not fit the log is refused") {
  Read read(local + start(0, 1, "a") + finish(1, 1) + start(1, 0, "b") + finish(2, 0) + done(2, 2));
  CHECK_THROWS_WITH(add_dag(read, R"(0[label="b"]; 1[label="a"]; 0 -> 1)"),
                    says("began before its parent 'b'"));
  CHECK_THROWS_WITH(add_dag(read, R"(0[label="c"])"), says("none of its jobs"));
  CHECK_THROWS_WITH(add_dag(read, R"(0[label="b"]; 0 -> 0)"), says("cycle"));
  CHECK_THROWS_WITH(add_dag(read, R"(0[label="b"]; 1 -> 0)"), says("line 4: job '1' has no label"));
  CHECK_THROWS_WITH(add_dag(read, R"(0[label="b)"), says("cut short"));
  CHECK_THROWS_WITH(add_dag(read, "0[label=<<b>b</b>>]"), says("--filegraph"));
}

}  // namespace test::snakemake::edge_tests
