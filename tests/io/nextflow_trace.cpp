#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <io/reading.hpp>

#include <virga/io/detail/engines/nextflow/report.hpp>
#include <virga/io/detail/engines/nextflow/trace.hpp>

namespace test::nextflow_trace {

using namespace virga;
using namespace detail::formats;
using reading::replaced;
using reading::sample;

struct Read : EngineLog {
  std::string warnings{};  ///< One a line.
};

Read read(const std::string& text, EngineLog (*reader)(Source&) = read_nextflow_trace,
          const io::Limits& limits = {}) {
  Source source(text, "in", {.limits = limits});
  Read result{reader(source)};
  for (const std::string& warning : source.loaded(0).warnings) result.warnings += warning + '\n';
  return result;
}

std::vector<LoggedStatus> statuses(const EngineLog& log) {
  std::vector<LoggedStatus> all(log.attempts.size());
  std::transform(log.attempts.begin(), log.attempts.end(), all.begin(),
                 [](const auto& one) { return one.status; });
  return all;
}

/// The times of the fixtures lie just after 1,700,000,000 s.
auto at(double seconds) { return near(1.7e9 + seconds, 1e-14); }

void check_default_sample(const Read& log) {
  using enum LoggedStatus;
  REQUIRE(statuses(log) == std::vector{finished, failed, finished, finished});
  const LoggedAttempt& first = log.attempts[0];
  CHECK(first.process == "PREP:CUT");
  CHECK(first.tag == "left, first");
  // 14 March 2024 is day 19,796.
  CHECK(first.submit.value().count() == near(19'796 * 86'400.0 + 36'000.25, 1e-14));
  CHECK(first.end.value() - first.submit.value() == 12.5s);
  CHECK(!first.start);
  CHECK(first.script == 10s);
  CHECK(first.cpu_time == 8.75s);
  CHECK(first.peak_memory == 1.5_GiB);
  CHECK(first.read == 29.5_MiB);
  CHECK(first.written == 880_B);
  CHECK(!log.attempts[1].script);
  CHECK(log.attempts[2].cpu_time == 120s);
  CHECK(log.attempts[3].tag.empty());
  CHECK(log.attempts[3].script == 0.25s);
  CHECK(log.resolution == 1s);
  CHECK(!log.cut_short);
  CHECK(log.warnings.empty());
}

TEST_CASE("A Nextflow trace in the default columns reads the same however it was saved") {
  const std::string text = sample("nextflow.trace.txt");
  check_default_sample(read(text));
  for (const char* const separator : {",", ";", "|", ", ", " :: "}) {
    CAPTURE(separator);
    check_default_sample(read(replaced(text, "\t", separator)));
  }
  check_default_sample(read("\uFEFFMy run\r\n\r\n" + replaced(text, "\n", "\t\t\r\n") + "\t\t\r\n"));
  check_default_sample(read('"' + replaced(replaced(text, "\t", "\",\""), "\n", "\"\n\"") + '"'));
  check_default_sample(read(replaced(text, "2024-03-14", "14.03.2024")));
  check_default_sample(read(replaced(text, "2024-03-14", "3/14/2024")));
  const std::string commas = replaced(replaced(replaced(text, ".5 ", ",5 "), ".5%", ",5%"), ".0%", ",0%");
  check_default_sample(read(commas));
  check_default_sample(read(replaced(commas, "\t", ",")));
  check_default_sample(read(replaced(text, " (", "\u00A0(")));
  std::string wide = "\xff\xfe";
  for (const char c : text) wide += {c, '\0'};
  check_default_sample(read(wide));
}

TEST_CASE("A raw Nextflow trace may have separators in its tags and line breaks in its scripts") {
  const Read log = read(sample("nextflow-raw.trace.csv") + GENERATE("", ",,,\n\n"));
  using enum LoggedStatus;
  REQUIRE(statuses(log) == std::vector{finished, finished, ignored});
  const LoggedAttempt& pod = log.attempts[0];
  CHECK(pod.tag == "a,b");
  CHECK(pod.submit.value().count() == at(0.4));
  CHECK(pod.start.value().count() == at(0));
  CHECK(pod.end.value().count() == at(61));
  CHECK(pod.script == 3s);
  CHECK(pod.cpu_time == 4.5s);
  CHECK(pod.cores == 2U);
  CHECK(pod.memory == 4_GiB);
  CHECK(pod.host == "node1");
  CHECK(!pod.in_engine);
  CHECK(log.attempts[1].in_engine);
  CHECK(log.attempts[1].tag == "1");
  CHECK(log.attempts[1].line == 6);
  CHECK(!log.attempts[2].in_engine);
  CHECK(!log.attempts[2].start);
  CHECK(log.resolution == 1s);
  CHECK(!log.cut_short);
  CHECK(log.warnings.empty());
}

TEST_CASE("Nextflow's script and env may stand in any column") {
  const std::string script = "\n  \"x\"\t1s\t2\n\n  # end\n  ";
  const std::string text = GENERATE_COPY(
      "script\tname\tstatus\trealtime\n" + script + "\tA\tCOMPLETED\t7s\n" + script + "\tB\tCOMPLETED\t2s\n",
      "name\tstatus\trealtime\tscript\nA\tCOMPLETED\t7s\t" + script + "\nB\tCOMPLETED\t2s\t" + script + "\n",
      "name\tstatus\tenv\tscript\trealtime\nA\tCOMPLETED\tX=1\nY=2\n\t" + script +
          "\t7s\nB\tCOMPLETED\t-\t-\t2s\n");
  CAPTURE(text);
  const Read log = read(text);
  REQUIRE(log.attempts.size() == 2);
  CHECK(log.attempts[0].script == 7s);
  CHECK(log.attempts[1].process == "B");
  CHECK(log.attempts[1].script == 2s);
}

TEST_CASE("A script without an end does not swallow the next row") {
  const std::string text = "name\tstatus\tscript\trealtime\nA\tCOMPLETED\t\n ls\n";
  CHECK_THROWS_WITH(read(text + "B\tCOMPLETED\t\n ls\n\t2s\n"), says("line 2") && says("'script'"));
  CHECK_THROWS_WITH(read(text), says("cut short"));
  const Read last = read("name\tstatus\trealtime\tscript\nA\tCOMPLETED\t1s\t\n ls\nB\tCOMPLETED\tlong\tls\n");
  CHECK(last.attempts.size() == 2);
  CHECK_THAT(last.warnings, says("'long'"));
}

TEST_CASE("A tag, a name and a queue may all hold the separator") {
  const Read log = read("name,queue,tag,status,realtime\nA (x),(y),short,long,x),(y,COMPLETED,5\n");
  CHECK(log.attempts.at(0).tag == "x),(y");
  CHECK(log.attempts.at(0).script == Seconds(0.005));
  CHECK(read("name status realtime\nA (x y) COMPLETED 5\n").attempts.at(0).tag == "x y");
}

TEST_CASE("The resolution of a Nextflow trace follows the style of its times") {
  const auto with = [](const std::string& submit, const std::string& duration) {
    return read("name\tstatus\tsubmit\tduration\nA\tCOMPLETED\t" + submit + "\t" + duration + "\n");
  };
  CHECK(with("1700000000123", "4900").resolution == Seconds(0.001));
  CHECK(with("1700000000123", "4.9s").resolution == Seconds(0.1));
  CHECK(with("1700000000000", "1d 2h 3m 4s").attempts.at(0).end.value().count() == at(93'784));
  CHECK(with("2024-03-14 10:00:00", "352ms").resolution == 1s);
  CHECK(with("3/14/2024 10:00", "352ms").resolution == 60s);
  CHECK_THAT(with("3/14/2024 10:00", "352ms").warnings, says("cut to minutes"));
  CHECK(with("1,700,000,000,500", "1,500").attempts.at(0).end.value().count() == at(2));
  CHECK_THROWS_WITH(with("1.7E+12", "1"), says("line 2") && says("last digits") && says("spreadsheet"));
  CHECK_THROWS_WITH(with("00:21.1", "1"), says("no date"));
  CHECK_THROWS_WITH(with("45365.41", "1"), says("neither a date"));
  CHECK_THROWS_WITH(with("1700000000", "1"), says("neither a date"));
  CHECK_THROWS_WITH(with("3/14/24 10:00", "1"), says("two digits"));
  CHECK_THROWS_WITH(with("01/02/2024 10:00:00", "1"), says("year first"));
}

TEST_CASE("A Nextflow value that cannot be right is left out, with one warning for its kind") {
  const Read negative = read(
      "name,status,submit,duration,realtime\nA,COMPLETED,1700000000000,-7,0\nB,COMPLETED,1700000000000,-9,0\n"
      "C,COMPLETED,1700000000000,3000,2000\n");
  CHECK((!negative.attempts.at(0).end && !negative.attempts.at(0).script));
  CHECK(negative.attempts.at(2).script == 2s);
  CHECK(
      negative.warnings ==
      "in: a value of 'duration' that cannot be right is left out (line 2: '-7' is negative, and 1 more)\n");

  const Read rewritten = read("name;status;realtime;%cpu;cpus;rchar\nA;COMPLETED;10s;0.875;0;3 XB\n");
  const LoggedAttempt& attempt = rewritten.attempts.at(0);
  CHECK(attempt.script == 10s);
  CHECK((!attempt.cpu_time && !attempt.cores && !attempt.read));
  CHECK_THAT(rewritten.warnings, says("% sign") && says("'cpus'") && says("'XB'"));
}

TEST_CASE("A change of the clock during a Nextflow run is noticed") {
  const Read within = read(
      "name,status,submit,complete,duration\nA,COMPLETED,2024-10-27 02:59:50.000,2024-10-27 "
      "02:00:10.000,20s\n");
  CHECK(within.attempts.at(0).end.value() - within.attempts.at(0).submit.value() == 20s);
  CHECK_THAT(within.warnings, says("clock"));
  CHECK_THAT(read("name,status,submit,duration\nA,COMPLETED,2024-10-27 02:59:00.000,5s\n"
                  "B,COMPLETED,2024-10-27 02:00:10.000,5s\n")
                 .warnings,
             says("summer time") && says("line 3"));
}

TEST_CASE("Nextflow's failures are retried, ignored or fatal") {
  using enum LoggedStatus;
  const std::string failure = "name,status,submit,duration,error_action\nA (1),FAILED,1700000000000,5000,";
  const auto row = [](const std::string& name, const std::string& status, int second) {
    return detail::cat(name, ",", status, ",170000000", second, "000,9000,-\n");
  };
  const auto check = [&](const std::string& rest, LoggedStatus first, bool cut_short) {
    CAPTURE(rest);
    const Read log = read(failure + rest);
    CHECK(log.attempts.at(0).status == first);
    CHECK(log.cut_short == cut_short);
  };
  check("RETRY\n" + row("A (1)", "COMPLETED", 6), failed, false);
  check("RETRY\n" + row("B", "COMPLETED", 6), failed, true);
  check("IGNORE\n", ignored, false);
  check("FINISH\n" + row("B", "COMPLETED", 1), failed, true);
  check("TERMINATE\n", failed, true);
  check("-\n" + row("A (1)", "COMPLETED", 6), failed, false);
  check("-\n" + row("B", "COMPLETED", 6), ignored, false);
  check("-\n" + row("B", "COMPLETED", 1), failed, true);
  check("-\n" + row("A (1)", "COMPLETED", 1), failed, true);  // A namesake that ran beside it.
  for (const char* const status : {"ABORTED", "NEW", "SUBMITTED", "RUNNING"}) {
    const Read log = read(failure + "IGNORE\n" + row("B", status, 1) + row("C", "CACHED", 1));
    CHECK(statuses(log) == std::vector{ignored, unfinished, cached});
    CHECK(log.cut_short);
  }
  CHECK(statuses(read("name,exit,realtime\nA,1,5\nA,0,5\n")) == std::vector{failed, finished});
}

TEST_CASE("A Nextflow trace that is cut short or damaged says so") {
  const std::string text = sample("nextflow.trace.txt");
  const Read cut = read(text.substr(0, text.size() - 30));
  CHECK(cut.attempts.size() == 3);
  CHECK(cut.cut_short);
  CHECK_THAT(cut.warnings, says("cut short") && says("line 5"));
  CHECK_THAT(read(text.substr(0, text.size() - 4)).warnings, says("'wchar' may be cut short"));
  const Read empty = read(text.substr(0, text.find('\n') + 1));
  CHECK((empty.attempts.empty() && empty.cut_short));
  CHECK_THAT(empty.warnings, says("no task"));
  CHECK_THAT(read(replaced(text, "\n4\t", "\n3\t")).warnings, says("twice"));

  CHECK_THROWS_WITH(read(replaced(text, "\t137", "")), says("line 3") && says("13 cells"));
  CHECK_THROWS_WITH(read(replaced(text, "\t137", "\t1\t37")), says("line 3") && says("15 cells"));
  CHECK_THROWS_WITH(read(replaced(text, "FAILED", "LOST")), says("line 3") && says("'LOST'"));
  CHECK_THROWS_WITH(read(text + text), says("line 6") && says("header"));
  CHECK_THROWS_WITH(read("a,b\n1,2\n"), says("no header"));
  CHECK_THROWS_WITH(read("task_id,realtime\n1,2\n"), says("add 'name'"));
  CHECK_THROWS_WITH(read("name,status\nA,COMPLETED\n"), says("does not time"));
  CHECK_THROWS_WITH(read("name,realtime,realtime\n"), says("twice"));
  CHECK_THROWS_WITH(read(text, read_nextflow_trace, {.rows = 3}), says("limit of 3"));
  CHECK_THROWS_WITH(read(text, read_nextflow_trace, {.columns = 9}), says("limit of 9"));
  CHECK_THROWS_WITH(read("tag,queue,module,script,env,name,realtime\n" + std::string(20'000, ',') + "?\nA\n"),
                    says("line 2"));
}

TEST_CASE("Nextflow's report is read from the JavaScript in it") {
  const std::string text = sample("nextflow.report.html");
  const Read log = read(text, read_nextflow_report);
  REQUIRE(statuses(log) == std::vector{LoggedStatus::finished, LoggedStatus::cached});
  CHECK(log.attempts[0].tag == "it's é/\U0001F600");
  CHECK(log.attempts[0].start.value().count() == at(1.25));
  CHECK(log.attempts[0].cpu_time == 4s);
  CHECK(log.attempts[0].memory == 1_KiB);
  CHECK(log.attempts[1].line == 7);
  CHECK(log.attempts[1].end == 1'600'000'000.75s);
  CHECK(!log.cut_short);
  CHECK(read(replaced(text, "<script>", "Workflow execution completed unsuccessfully!"), read_nextflow_report)
            .cut_short);

  CHECK_THROWS_WITH(read("<script>window.data = { \"trace\":null }", read_nextflow_report),
                    says("10,000") && says("trace file"));
  CHECK_THROWS_WITH(read(replaced(text, "\"cpus\":", "\"cpus\""), read_nextflow_report), says("line 6"));
  for (std::size_t size = 1; size < text.find("], \"summary"); ++size)
    CHECK_THROWS_WITH(read(text.substr(0, size), read_nextflow_report), says("cut short"));
}

TEST_CASE("Nextflow's trace and report are told from other files") {
  CHECK(is_nextflow_trace(sample("nextflow.trace.txt")));
  CHECK(is_nextflow_trace(sample("nextflow-raw.trace.csv")));
  CHECK(is_nextflow_report(sample("nextflow.report.html")));
  for (const char* const name :
       {"diamond.csv", "runs.csv", "spreadsheet.csv", "diamond.dax", "nextflow-dag.html"}) {
    CHECK(!is_nextflow_trace(sample(name)));
    CHECK(!is_nextflow_report(sample(name)));
  }
  CHECK(!is_nextflow_trace("run,task,start,complete,realtime,status\n"));
  CHECK(!is_nextflow_trace("name,duration,memory\n"));
  CHECK(!is_nextflow_report("<html><script>window.data = {\"elapsed\": \"2m\", \"processes\": []}"));
}

}  // namespace test::nextflow_trace
