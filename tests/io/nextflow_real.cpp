#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <utility>

#include <support/gunzip.hpp>
#include <support/test.hpp>

#include <virga/io/detail/engines/nextflow/dag.hpp>
#include <virga/io/detail/engines/nextflow/report.hpp>
#include <virga/io/detail/engines/nextflow/trace.hpp>
#include <virga/io/detail/text/table.hpp>

namespace test::nextflow_real {

using namespace virga;
using namespace detail::formats;

Source unpacked(const std::filesystem::path& path) {
  if (path.extension() != ".gz") return Source::open(path);
  return {gunzipped(path), path.string()};
}

EngineLog real(const std::string& file) {
  Source source = unpacked(data("traces/nextflow/" + file));
  if (is_nextflow_report(source.text())) return read_nextflow_report(source);
  REQUIRE(is_nextflow_trace(source.text()));
  return read_nextflow_trace(source);
}

std::size_t count(const EngineLog& log, LoggedStatus status) {
  const auto has_it = [&](const LoggedAttempt& attempt) { return attempt.status == status; };
  return static_cast<std::size_t>(std::count_if(log.attempts.begin(), log.attempts.end(), has_it));
}

TEST_CASE("Real Nextflow traces have the figures of an independent script", "[data]") {
  constexpr auto number = Dimension::number;
  constexpr std::array<Column, 4> columns = {{{.name = "file", .required = true},
                                              {"tasks", number},
                                              {"failed_attempts", number},
                                              {"makespan", number}}};
  Source reference = Source::open(data("reference/traces.csv"));
  std::size_t rows = 0;
  for (Table table(reference, columns); table.next();) {
    std::string_view file = table.text(0);
    if (!take(file, "traces/nextflow/")) continue;
    ++rows;
    CAPTURE(file);
    const EngineLog log = real(std::string(file));
    CHECK(count(log, LoggedStatus::finished) == table.count(1, 0, 1'000'000));
    CHECK(count(log, LoggedStatus::failed) + count(log, LoggedStatus::ignored) ==
          table.count(2, 0, 1'000'000));
    Seconds first(detail::infinity), last(0);
    for (const LoggedAttempt& attempt : log.attempts) {
      first = std::min(first, attempt.submit.value());
      last = std::max(last, attempt.end.value());
    }
    CHECK(std::abs((last - first).count() - table.amount(3).value()) <= 0.5001);
    CHECK(!log.cut_short);
  }
  CHECK(rows > 100);
}

TEST_CASE("Resumed, aborted and dead Nextflow runs are seen for what they are", "[data]") {
  CHECK(count(real("odd/all-cached.trace.txt"), LoggedStatus::cached) == 155);
  const EngineLog resumed = real("odd/resumed.trace.txt");
  CHECK(count(resumed, LoggedStatus::cached) == 97);
  CHECK(count(resumed, LoggedStatus::finished) == 78);
  CHECK(!resumed.cut_short);
  CHECK(count(real("odd/aborted.trace.txt"), LoggedStatus::unfinished) == 1);
  for (const char* const file :
       {"odd/aborted.trace.txt", "odd/died.trace.csv.gz", "odd/header-only.trace.txt"})
    CHECK(real(file).cut_short);
}

TEST_CASE("A real Nextflow report agrees with the trace of its run", "[data]") {
  const auto spans = [](const std::string& file) {
    std::multimap<std::string, double> by_name;
    for (const LoggedAttempt& attempt : real(file).attempts)
      by_name.emplace(attempt.process + attempt.tag, (attempt.end.value() - attempt.submit.value()).count());
    return by_name;
  };
  for (const auto& [report, trace] :
       {std::pair("odd/slamseq.report.html", "odd/slamseq.trace.txt"),
        std::pair("odd/sarek-run1.report.html", "nf-core/sarek/run1.trace.csv.gz")}) {
    const auto reported = spans(report), traced = spans(trace);
    CHECK(reported.size() == traced.size());
    for (const auto& task : reported) {
      CAPTURE(report, task.first);
      const auto [first, last] = traced.equal_range(task.first);
      CHECK(std::any_of(first, last,
                        [&](const auto& other) { return std::abs(other.second - task.second) <= 1; }));
    }
  }
}

TEST_CASE("A real Nextflow DAG names every process of its traces", "[data]") {
  std::size_t graphs = 0;
  const std::filesystem::path root = data("traces/nextflow");
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
    if (!entry.path().stem().string().ends_with("dag")) continue;
    CAPTURE(entry.path());
    Source source = Source::open(entry.path());
    if (entry.path().parent_path().filename() == "odd") {  // A person drew this one.
      CHECK(!is_nextflow_dag(source.text()));
      CHECK_THROWS_WITH(read_nextflow_dag(source), says("-with-dag"));
      continue;
    }
    CHECK(is_nextflow_dag(source.text()));
    const ProcessGraph graph = read_nextflow_dag(source);
    CHECK(!graph.edges.empty());
    for (const auto& trace : std::filesystem::recursive_directory_iterator(entry.path().parent_path())) {
      if (!trace.path().filename().string().starts_with("run1.")) continue;
      std::string unknown;
      for (const LoggedAttempt& attempt : real(trace.path().lexically_relative(root).string()).attempts) {
        if (std::count(graph.processes.begin(), graph.processes.end(), attempt.process) != 1)
          unknown = attempt.process;
      }
      CAPTURE(unknown);
      CHECK(unknown.empty());
      ++graphs;
      break;
    }
  }
  CHECK(graphs >= 13);
}

}  // namespace test::nextflow_real
