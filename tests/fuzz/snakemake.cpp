// Snakemake's logs, job graphs and benchmark files.
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include <fuzz/pipeline.hpp>
#include <fuzz/target.hpp>

#include <virga/io/detail/engines/snakemake/benchmarks.hpp>
#include <virga/io/detail/engines/snakemake/dag.hpp>
#include <virga/io/detail/engines/snakemake/log.hpp>

namespace fuzz::snakemake {

namespace formats = virga::detail::formats;

inline void require(bool holds, const char* claim) {
  if (!holds) throw std::logic_error(claim);
}

inline void check(const formats::EngineLog& log) {
  const auto& attempts = log.attempts;
  for (const formats::LoggedAttempt& attempt : attempts) {
    require(!attempt.process.empty(), "an attempt has a process");
    require(!attempt.start || !attempt.end || *attempt.start <= *attempt.end, "no time is negative");
    for (const std::uint32_t parent : attempt.parents)
      require(attempts.at(parent).status == formats::LoggedStatus::finished, "a parent has finished");
  }
  std::vector<bool> reached(attempts.size());
  for (std::size_t before = 1, count = 0; count < attempts.size();) {
    require(count != before, "the edges form no cycle");
    before = count;
    for (std::size_t i = 0; i < attempts.size(); ++i) {
      const auto& parents = attempts[i].parents;
      if (reached[i] ||
          !std::all_of(parents.begin(), parents.end(), [&](auto parent) { return reached[parent]; }))
        continue;
      reached[i] = true;
      ++count;
    }
  }
  check_pipeline(log);
}

inline formats::SnakemakeLog checked_log(const std::string& bytes) {
  formats::Source source(bytes, "a", options());
  require(!formats::is_snakemake_log(source.text()) || !formats::is_snakemake_dag(source.text()),
          "a file is of one kind");
  formats::SnakemakeLog run = formats::read_snakemake_log(source);
  check(run.log);
  return run;
}

inline void log(const std::string& bytes) { checked_log(bytes); }

/// The graph may follow a log. Alone, it is given one with a few jobs of the sample.
inline void log_and_dag(const std::string& bytes) {
  const std::size_t start = std::min(bytes.find("digraph"), bytes.size());
  const auto job = [](const std::string& text, const std::string& id) {
    return "[Tue Mar  5 10:00:00 2024]\n" + text + "\n[Tue Mar  5 10:00:00 2024]\nFinished job " + id + ".\n";
  };
  formats::SnakemakeLog run = checked_log(
      start > 0 ? bytes.substr(0, start)
                : job("rule first:\n jobid: 3\n wildcards: s=a", "3") + job("rule flaky:\n jobid: 9", "9") +
                      job("Job 10: Saying a", "10") + job("Job 11: Saying b", "11"));
  formats::Source dag(bytes.substr(start), "b", options());
  formats::add_snakemake_dag(run, dag);
  check(run.log);
}

inline void benchmark(const std::string& bytes) {
  formats::Source source(bytes, "a", options());
  const formats::snakemake::Benchmark figures = formats::snakemake::read_benchmark(source);
  require(virga::detail::is_amount(figures.script.count()) &&
              virga::detail::is_amount(figures.peak_memory.value_or(virga::Bytes()).count()),
          "figures are finite and not negative");
}

inline constexpr std::array<Parser, 3> parsers = {log, log_and_dag, benchmark};

}  // namespace fuzz::snakemake

VIRGA_FUZZ_TARGET(fuzz::snakemake::parsers)
