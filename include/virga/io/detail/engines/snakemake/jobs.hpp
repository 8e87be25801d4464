// A Snakemake log as read: the common form, and what a DAG or benchmark files need to add to it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <virga/core/units.hpp>
#include <virga/io/detail/engines/engine_log.hpp>

namespace virga::detail::formats {

/// What only Snakemake says of an attempt.
struct SnakemakeJob {
  std::optional<std::uint32_t> id{};  ///< All tries of a job share it. Another launch may number otherwise.
  bool shows_files = true;            ///< False if its rule prints a `message:` in their place.
  bool shows_rule = true;             ///< False if the attempt's `process` is only the start of its message.
  std::string message{};              ///< On one line.
  std::string missing_outputs{};      ///< Sorted, from the reason that follows a message.
  std::string benchmark{};            ///< A path, usually from the working folder.

  /// The position of the first member of its group. Members stand in the log's order.
  std::optional<std::uint32_t> group{};
  std::optional<Seconds> logged_start{}, logged_end{};  ///< Of a group's member, those of the whole group.
  std::size_t end_line = 0;

  /// The finished attempts that wrote its inputs, as files and as pipes, by their positions.
  std::vector<std::uint32_t> file_writers{}, pipe_writers{};
};

struct SnakemakeLog {
  EngineLog log{};
  std::vector<SnakemakeJob> jobs{};  ///< One for each of `log.attempts`.

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(jobs.size()); }
  [[nodiscard]] bool finished(std::uint32_t job) const {
    return log.attempts[job].status == LoggedStatus::finished;
  }
  [[nodiscard]] bool in_one_group(std::uint32_t a, std::uint32_t b) const {
    return jobs[a].group && jobs[a].group == jobs[b].group;
  }

  [[nodiscard]] bool ends_above(std::uint32_t earlier, std::uint32_t later) const {
    return finished(earlier) && jobs[earlier].end_line < log.attempts[later].line;
  }

  /// Whether the log allows that edge. Outside a group it leads forward, so it closes no cycle.
  [[nodiscard]] bool can_precede(std::uint32_t parent, std::uint32_t child) const {
    if (parent == child || !finished(parent)) return false;
    if (in_one_group(parent, child)) return true;
    // Messages of one second may stand in either order.
    const bool meet = jobs[parent].logged_end && jobs[parent].logged_end == jobs[child].logged_start;
    return parent < child && (ends_above(parent, child) || meet);
  }
};

}  // namespace virga::detail::formats
