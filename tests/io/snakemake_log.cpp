// Snakemake's log: jobs, times, failures, and the logs that cannot be used.
#include <algorithm>
#include <string>

#include <io/snakemake_logs.hpp>

namespace test::snakemake::log_tests {

using virga::detail::formats::is_snakemake_dag;
using virga::detail::formats::is_snakemake_log;

inline std::string two_jobs() {
  return local + start(0, 12, "a", "", "x") + finish(7, 12) + done(1, 2) + start(8, 1, "b", "x") +
         finish(11, 1) + done(2, 2);
}

TEST_CASE("A Snakemake job has its rule, wildcards, times and requests") {
  const Read read(cat(local, "Provided resources: gpu=1, mem_mb=8000\n",
                      start(3, 1, "map", "", "x",
                            "wildcards: unit=1, 2, sample=a=b\n    priority: 5\n    threads: 3\n"
                            "    resources: tmpdir=t, mem_mib=96, mem_mb=100"),
                      finish(10, 1), start(10, 0, "all", "x", "", "resources: mem_mb=<TBD>"), finish(10, 0),
                      done(2, 2)));
  CHECK(read.spans() == "3-10 10-10");
  CHECK(read[0].process == "map");
  CHECK(read[0].tag == "sample=a=b, unit=1, 2");
  CHECK(read[0].line == 6);
  CHECK(read[0].cores == 3U);
  CHECK(read[0].memory == 100_MB);
  CHECK(read[1].cores == 1U);
  CHECK(!read[1].memory);
  CHECK(read.run.log.provided_cores == 4U);
  CHECK(read.run.log.provided_memory == 8_GB);
  CHECK(read.run.log.resolution == 1s);
  CHECK(read.run.log.shows_edges);
  CHECK(!read.run.log.cut_short);
  CHECK(read.warnings().empty());
}

TEST_CASE("Snakemake's local rules are in the engine only on a cluster") {
  const std::string heading = GENERATE("localrule", "localcheckpoint");
  const std::string jobs = stamp(0) + heading + " a:\n    jobid: 1\n" + stamp(0) +
                           "checkpoint b:\n    jobid: 2\n" + finish(1, 1) + stamp(2) +
                           "Finished jobid: 2 (Rule: b)\n" + done(2, 2);
  CHECK(!Read(local + jobs)[0].in_engine);
  const Read remote("Provided remote nodes: unlimited\n" + jobs);
  CHECK(remote.spans() == "0-1 0-2");
  CHECK(remote[0].in_engine);
  CHECK(!remote[1].in_engine);
  CHECK(remote.run.log.on_cluster);
  CHECK(!remote.run.log.provided_jobs);
  CHECK(remote.warnings().empty());
  CHECK(Read(cluster + jobs).run.log.provided_jobs == 9U);
}

TEST_CASE("Snakemake's values that cannot be right are left out, with one warning for a kind") {
  const Read read(local + start(0, 1, "a", "", "", "threads: -2\n    resources: mem_mb=lots") +
                  start(0, 2, "b", "", "", "threads: 0\n    resources: mem_mb=-5") + finish(1, 1) +
                  "[Tue Feb 31 10:00:02 2024]\nFinished job 2.\n" + done(2, 2));
  CHECK((!read[0].cores && !read[1].cores && !read[0].memory && !read[1].memory));
  CHECK(read.spans() == "0-1 0-?");
  CHECK_THAT(read.warnings(),
             says("line 7: '-2', and 1 more") && says("'lots', and 1 more") && says("no valid time"));
}

TEST_CASE("Stamps of two Snakemake jobs may come before both messages") {
  const Read read(local + start(0, 1, "a") + stamp(5) + stamp(4) +
                  "Finished job 1.\nrule b:\n    jobid: 2\n" + "a tool's progress: 99%" + finish(9, 2) +
                  done(2, 2));
  CHECK(read.spans() == "0-5 5-9");
  CHECK(read.warnings().empty());
  CHECK(Read(local + start(0, 1, "a", "", "x") + start(5, 2, "b", "x") + finish(5, 1))[1].parents ==
        Positions{0});
}

TEST_CASE("A clock that goes back gives no negative time in a Snakemake log") {
  const auto after = [](int first_end) {
    return Read(local + start(0, 1, "a") + finish(first_end, 1) + start(first_end, 2, "b") +
                finish(first_end + 5, 2) + done(2, 2));
  };
  CHECK(after(20 - 3600).spans() == "0-20 20-25");
  CHECK_THAT(after(20 - 3600).warnings(), says("an hour is added"));
  CHECK(after(-90).spans() == "0-0 0-5");
  CHECK_THAT(after(-90).warnings(), says("by 90 s"));
  const Read night(cat(local, "[Sun Oct 27 02:50:00 2024]\nrule a:\n    jobid: 0\n",
                       "[Sun Oct 27 02:35:00 2024]\nFinished job 0.\n", done(1, 1)));
  CHECK(*night[0].end - *night[0].start == 45min);
}

TEST_CASE("Each try of a Snakemake job is an attempt") {
  const std::string error = "Error in rule a:\n    message: None\n    jobid: 1\n    output: x\n\n";
  const std::string restart = "Trying to restart job 1.\n";
  const Read read(local + start(0, 1, "a", "", "x") + stamp(2) + error + restart + start(3, 1, "a", "", "x") +
                  restart + start(6, 1, "a", "", "x") + finish(9, 1) + start(9, 0, "b", "x") + finish(10, 0) +
                  done(2, 2));
  CHECK(read.spans() == "0-2 3-? 6-9 9-10");
  CHECK((read[0].status == LoggedStatus::failed && read[1].status == LoggedStatus::failed));
  CHECK(read[3].parents == Positions{2});
  CHECK(!read.run.log.cut_short);

  const Read repeated(local + start(0, 1, "a") + stamp(2) + error +
                      "At least one job did not complete successfully.\n" + stamp(30) + error);
  CHECK(repeated.spans() == "0-2");
  CHECK(repeated.run.log.cut_short);
}

TEST_CASE("A Snakemake job without an end failed if the launch did, and else is unfinished") {
  const std::string jobs = local + start(0, 1, "bad") + start(0, 2, "good") + finish(15, 2) + done(1, 3);
  const Read failed(
      jobs + "Exiting because a job execution failed. Look above for error message\nComplete log: l\n");
  CHECK(failed.spans() == "0-? 0-15");
  CHECK(failed[0].status == LoggedStatus::failed);
  CHECK(failed.run.log.cut_short);
  CHECK_THAT(failed.warnings(), says("the launch failed (line 16)"));
  const Read stopped(jobs + "Terminating processes on user request, this might take some time.\n");
  CHECK(stopped[0].status == LoggedStatus::unfinished);
  CHECK_THAT(stopped.warnings(), says("was stopped"));
}

TEST_CASE("A failed job's own log inside a Snakemake log is skipped") {
  const Read read(cluster + start(0, 1, "a") + start(0, 2, "b") + stamp(1) +
                  "Error in rule a:\n    jobid: 1\n" + "Logfile a.log:\n=====\n" + two_jobs() + "=====\n" +
                  finish(4, 2));
  CHECK(read.spans() == "0-1 0-4");
}

TEST_CASE("A Snakemake log that is cut anywhere is refused or marked") {
  const std::string text = two_jobs();
  for (std::size_t size = 1; size < text.find("2 of 2"); ++size) {
    CAPTURE(size);
    try {
      const Read read(text.substr(0, size));
      CHECK(read.run.log.cut_short);
      CHECK_THAT(read.warnings(), says("line "));
      CHECK(read[0].status != LoggedStatus::failed);
    } catch (const virga::InputError&) {
      CHECK(size < text.find("    output"));
    }
  }
  const Read headless(text.substr(text.find("    output")));
  CHECK(headless.run.log.cut_short);
  CHECK_THAT(headless.warnings(), says("whose start the log lacks"));
}

TEST_CASE("Snakemake jobs that print a message are named by it") {
  const std::string jobs = local + message(0, 7, "\n    Filtering  to\n      - 5 reads\n    ") +
                           message(0, 8, "Sorting a\nReason: Missing output files: x") + finish(1, 7);
  const Read read(jobs + finish(2, 8) + start(2, 0, "all", "x, y") + finish(2, 0) + done(3, 3));
  CHECK((read[0].process == "Filtering to" && read[0].tag == "- 5 reads"));
  CHECK((read[1].process == "Sorting a" && read[1].tag.empty()));
  CHECK(!read[0].cores);
  CHECK(!read.run.log.shows_edges);
  CHECK(read[2].parents == Positions{1});
  const Read named(jobs + stamp(2) + "Finished jobid: 8 (Rule: sort)\n");
  CHECK((named[1].process == "sort" && named[1].tag == "Sorting a"));
}

TEST_CASE("Snakemake logs without timed jobs are refused with the cause") {
  const std::string head = local;
  CHECK_THROWS_WITH(Read(head + start(0, 1, "a") + "Complete log: l\n"), says("line 5") && says("--quiet"));
  CHECK_THROWS_WITH(Read(head + finish(1, 1) + done(1, 1)), says("line 4") && says("--quiet"));
  CHECK_THROWS_WITH(Read(head + "Job stats:\n"), says("--quiet"));
  CHECK_THROWS_WITH(Read(head + start(0, 1, "a") + "This was a dry-run (flag -n).\n"), says("dry run"));
  CHECK_THROWS_WITH(Read(head + "Nothing to be done (all requested files are present).\n"),
                    says("nothing to be done"));
  CHECK_THROWS_WITH(Read(head + "rule a:\n    jobid: 1\n\nFinished job 1.\n"), says("has no times"));
  CHECK_THROWS_WITH(Read("task,runtime\na,1\n"), says("not a log of Snakemake"));
  CHECK_THROWS_WITH(Read(two_jobs() + head + "Job stats:\n" + start(20, 1, "a")), says("second launch"));
  CHECK_THROWS_WITH(Read(cluster + start(0, 1, "a") + two_jobs()), says("inside a job"));
  CHECK_THROWS_WITH(Read(two_jobs(), {.tasks = 1}), says("more jobs than the limit of 1"));
  CHECK_THROWS_WITH(Read(two_jobs(), {.edges = 0}), says("more edges than the limit of 0"));
}

TEST_CASE("A Snakemake log reads the same from Windows and from a terminal") {
  std::string coloured = "\x1b[33m", windows = "\xef\xbb\xbf", wide = "\xff\xfe";
  for (const char c : two_jobs()) {
    coloured += c == '\n' ? "\x1b[0m\r\n\x1b[1;32m" : std::string(1, c);
    windows += c == '\n' ? "\r\n" : std::string(1, c);
    wide += {c, '\0'};
  }
  for (const std::string& text : {coloured, windows, wide}) {
    const Read read(text);
    CHECK(is_snakemake_log(read.source.text()));
    CHECK(read.spans() == "0-7 8-11");
    CHECK(read[1].parents == Positions{0});
    CHECK(read.warnings().empty());
  }
}

TEST_CASE("Snakemake's files are told by their content") {
  const std::string dag = sample("mixed.snakemake.dot");
  CHECK(is_snakemake_log("host: h\n" + two_jobs()));
  CHECK(is_snakemake_log("Building DAG of jobs...\n"));
  CHECK(!is_snakemake_dag(two_jobs()));
  for (const std::string& text : {dag, "Building DAG of jobs...\n" + dag}) {
    CHECK(is_snakemake_dag(text));
    CHECK(!is_snakemake_log(text));
  }
  for (const std::string& text :
       {sample("diamond.csv"), sample("diamond.dot"), sample("runs.csv"), std::string(),
        std::string("task,runtime\nBuilding DAG of jobs...,1\nJob stats:,2\n"),
        "task,note\na,\"\n" + two_jobs() + "\"\n",
        "// digraph snakemake_dag {\ndigraph g {\n/*\n" + two_jobs() + "*/ }",
        std::string("digraph snakemake_dag2 {}")}) {
    CHECK(!is_snakemake_log(text));
    CHECK(!is_snakemake_dag(text));
  }
}

// The sample is a run of Snakemake 7.21 with `--retries 1`, without the lines that hold paths or reasons.
TEST_CASE("A recorded Snakemake run with restarts, a checkpoint and a pipe is read") {
  const Read read(sample("mixed.snakemake.log"));
  const auto& attempts = read.run.log.attempts;
  const auto parents_of = [&](const std::string& rule) {
    const auto job =
        std::find_if(attempts.begin(), attempts.end(), [&](const auto& it) { return it.process == rule; });
    std::string names;
    for (const std::uint32_t parent : job->parents)
      names += cat(read[parent].process, "(", read[parent].tag, ")");
    return names;
  };
  REQUIRE(attempts.size() == 15 + 3);
  CHECK(std::count_if(attempts.begin(), attempts.end(),
                      [](auto& it) { return it.status == LoggedStatus::failed; }) == 3);
  CHECK(parents_of("split") == "first(s=b)first(s=a)");
  CHECK(parents_of("work") == "split()");
  CHECK(parents_of("use") == "first(s=a)");
  CHECK(!read.run.log.cut_short);
}

}  // namespace test::snakemake::log_tests
