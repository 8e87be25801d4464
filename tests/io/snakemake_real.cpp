// Logs and graphs that Snakemake's users have published.
#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <string>

#include <io/snakemake_logs.hpp>

#include <virga/io/detail/engines/snakemake/graph.hpp>
#include <virga/io/detail/text/table.hpp>

namespace test::snakemake::real_tests {

namespace formats = virga::detail::formats;

/// The tests link no zlib.
inline std::string unpacked(const std::string& relative) {
  std::FILE* const pipe = popen(("gzip -dcf \"$VIRGA_DATA\"/'" + relative + "'").c_str(), "r");
  REQUIRE(pipe != nullptr);
  std::string text;
  std::array<char, 4096> block{};
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), pipe))
    text.append(block.data(), size);
  REQUIRE(pclose(pipe) == 0);
  return text;
}

inline std::size_t count_of(const Read& read, LoggedStatus status) {
  const auto& all = read.run.log.attempts;
  return static_cast<std::size_t>(std::count_if(
      all.begin(), all.end(), [&](const LoggedAttempt& attempt) { return attempt.status == status; }));
}

TEST_CASE("Real Snakemake logs have the reference's counts and makespans", "[data]") {
  constexpr auto number = formats::Dimension::number;
  constexpr std::array<formats::Column, 4> columns = {
      {{"file"}, {"tasks", number}, {"failed_attempts", number}, {"makespan", number}}};
  Source reference = Source::open(data("reference/traces.csv"));
  std::size_t logs = 0;
  for (formats::Table table(reference, columns); table.next();) {
    const std::string file(table.text(0));
    if (!file.starts_with("traces/snakemake/")) continue;
    CAPTURE(file);
    ++logs;
    const Read read(unpacked(file));
    virga::Seconds first = virga::forever, last{};
    for (const LoggedAttempt& attempt : read.run.log.attempts) {
      first = std::min(first, attempt.start.value());
      last = std::max(last, attempt.end.value());
    }
    CHECK(formats::is_snakemake_log(read.source.text()));
    CHECK(count_of(read, LoggedStatus::finished) == table.count(1, 0, 1000));
    CHECK(count_of(read, LoggedStatus::failed) == table.count(2, 0, 1000));
    CHECK((last - first).count() == table.amount(3));
    CHECK(!read.run.log.cut_short);
    const bool prints_messages = file.find("/messages/") != std::string::npos;
    CHECK(read.run.log.shows_edges != prints_messages);
    CHECK(read.warnings().empty() != prints_messages);
  }
  CHECK(logs >= 10);
}

TEST_CASE("Odd real Snakemake files are read or refused with the cause", "[data]") {
  const std::filesystem::path odd = data("traces/snakemake/odd");
  CHECK_THROWS_WITH(Read(formats::read_bytes(odd / "no-timestamps.log", {})), says("has no times"));

  // Its last count of steps is "69 of 78", and it has one "Error in rule".
  const Read slurm(unpacked("traces/snakemake/slurm-unfinished/2024-03-01T212929.494764.snakemake.log.gz"));
  CHECK(count_of(slurm, LoggedStatus::finished) == 69);
  CHECK(count_of(slurm, LoggedStatus::failed) == 1);
  CHECK(slurm.run.log.cut_short);
  CHECK(slurm.run.log.provided_jobs == 500U);

  CHECK(formats::snakemake::read_job_graph(Source::open(odd / "nbis.dag.dot")).jobs.size() == 7);
  const auto graph = formats::snakemake::read_job_graph(Source::open(odd / "pod5_by_pore.dag.dot"));
  REQUIRE(graph.jobs.size() == 13);
  CHECK(graph.jobs[12].rule == "pod5_for_channel");
  CHECK(graph.jobs[12].new_wildcards.at("channel") == "401-500");
  CHECK(graph.jobs[12].parents == Positions{3, 5, 7});
}

}  // namespace test::snakemake::real_tests
