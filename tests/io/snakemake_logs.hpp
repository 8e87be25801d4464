// Writes small Snakemake logs for the tests, and reads them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include <support/test.hpp>

#include <virga/io/detail/engines/snakemake/log.hpp>

namespace test::snakemake {

using virga::detail::cat;
using virga::detail::formats::LoggedAttempt;
using virga::detail::formats::LoggedStatus;
using virga::detail::formats::SnakemakeLog;
using virga::detail::formats::Source;
using Positions = std::vector<std::uint32_t>;

inline constexpr double ten_o_clock = 1'709'632'800;  // `date -ud '2024-03-05 10:00' +%s`
inline constexpr const char* local = "Building DAG of jobs...\nProvided cores: 4\n";
inline constexpr const char* cluster = "Building DAG of jobs...\nProvided cluster nodes: 9\n";

/// In seconds from ten o'clock.
inline std::string stamp(int time) {
  const auto padded = [](int value) { return cat(value < 10 ? "0" : "", value); };
  time += 10 * 3600;
  return cat("[Tue Mar  5 ", padded(time / 3600), ":", padded(time / 60 % 60), ":", padded(time % 60),
             " 2024]\n");
}

inline std::string start(int time, int id, const std::string& rule, const std::string& input = "",
                         const std::string& output = "", const std::string& more = "") {
  return cat("\n", stamp(time), "rule ", rule, ":\n", input.empty() ? "" : "    input: " + input + "\n",
             output.empty() ? "" : "    output: " + output + "\n", "    jobid: ", id, "\n",
             more.empty() ? "" : "    " + more + "\n", "\n");
}

inline std::string message(int time, int id, const std::string& text) {
  return cat("\n", stamp(time), "Job ", id, ": ", text, "\n\n");
}

inline std::string finish(int time, int id) { return cat(stamp(time), "Finished job ", id, ".\n"); }
inline std::string done(int steps, int of) { return cat(steps, " of ", of, " steps (50%) done\n"); }

inline std::string group(int time, const std::string& members) {
  std::string text = stamp(time) + "\ngroup job g (jobs in lexicogr. order):\n";
  for (const char c : members) {
    if (text.back() == '\n' && c != '\n') text += "    ";
    text += c;
  }
  return text;
}

inline std::string warnings_of(const Source& source) {
  std::string text;
  for (const std::string& warning : source.loaded(0).warnings) text += warning + "\n";
  return text;
}

inline std::string sample(const std::string& name) {
  return virga::detail::formats::read_bytes(
      std::filesystem::path(VIRGA_SOURCE_DIR) / "tests/io/samples" / name, {});
}

struct Read {
  explicit Read(const std::string& text, const virga::io::Limits& limits = {})
      : source(text, "log", {.limits = limits}), run(virga::detail::formats::read_snakemake_log(source)) {}

  const LoggedAttempt& operator[](std::size_t position) const { return run.log.attempts.at(position); }
  [[nodiscard]] std::string warnings() const { return warnings_of(source); }

  /// As "0-10 10-?", in seconds from ten o'clock.
  [[nodiscard]] std::string spans() const {
    const auto text = [](auto time) { return time ? cat(time->count() - ten_o_clock) : "?"; };
    std::string all;
    for (const LoggedAttempt& attempt : run.log.attempts)
      all += cat(all.empty() ? "" : " ", text(attempt.start), "-", text(attempt.end));
    return all;
  }

  Source source;
  SnakemakeLog run;
};

}  // namespace test::snakemake
