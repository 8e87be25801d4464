// Nextflow's trace, report and DAG.
#include <array>
#include <optional>
#include <stdexcept>
#include <string>

#include <fuzz/pipeline.hpp>
#include <fuzz/target.hpp>

#include <virga/io/detail/engines/nextflow/dag.hpp>
#include <virga/io/detail/engines/nextflow/report.hpp>
#include <virga/io/detail/engines/nextflow/trace.hpp>

namespace fuzz::nextflow {

namespace formats = virga::detail::formats;

inline void check(const formats::EngineLog& log) {
  const auto is_amount = [](const auto& value) { return !value || virga::detail::is_amount(value->count()); };
  for (const formats::LoggedAttempt& attempt : log.attempts) {
    if (attempt.process.empty() || attempt.line == 0)
      throw std::logic_error("an attempt has no name or line");
    if (attempt.start && attempt.end && *attempt.end < *attempt.start)
      throw std::logic_error("it ends too early");
    if (!is_amount(attempt.script) || !is_amount(attempt.cpu_time) || !is_amount(attempt.memory) ||
        !is_amount(attempt.peak_memory) || !is_amount(attempt.read) || !is_amount(attempt.written)) {
      throw std::logic_error("a value is negative or not finite");
    }
  }
  check_pipeline(log);
}

inline void trace(const std::string& bytes) {
  formats::Source source(bytes, "a", options());
  formats::is_nextflow_trace(source.text());
  check(formats::read_nextflow_trace(source));
}

inline void report(const std::string& bytes) {
  formats::Source source(bytes, "a", options());
  formats::is_nextflow_report(source.text());
  check(formats::read_nextflow_report(source));
}

inline void dag(const std::string& bytes) {
  formats::Source source(bytes, "a", options());
  formats::is_nextflow_dag(source.text());
  const formats::ProcessGraph graph = formats::read_nextflow_dag(source);
  for (const auto& [from, to] : graph.edges) {
    if (graph.processes.at(from) == graph.processes.at(to)) throw std::logic_error("a process feeds itself");
  }
}

inline constexpr std::array<Parser, 3> parsers = {trace, report, dag};

}  // namespace fuzz::nextflow

VIRGA_FUZZ_TARGET(fuzz::nextflow::parsers)
