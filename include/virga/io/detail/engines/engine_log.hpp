// What a workflow engine wrote of one launch, in one form for every engine.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <virga/core/units.hpp>
#include <virga/io/launch.hpp>

namespace virga::detail::formats {

enum class WorkflowEngine : std::uint8_t { nextflow, snakemake };

using LoggedStatus = io::TracedStatus;

/// What the log does not show, or shows wrongly, is missing.
struct LoggedAttempt {
  std::string process{};  ///< Nextflow's process with its subworkflows, "PREP:CUT", or Snakemake's rule.
  std::string tag{};      ///< Nextflow's tag or index, or Snakemake's wildcards. It may be empty.
  LoggedStatus status = LoggedStatus::finished;
  std::size_t line = 0;  ///< Where the log has it, from 1.

  /// From 1970 on the log's own clock. It held its cores from `start` to `end`.
  std::optional<Seconds> submit{}, start{}, end{};
  std::optional<Seconds> script{};  ///< The part of that in which its script ran.
  std::optional<Seconds> cpu_time{};

  std::optional<std::uint32_t> cores{};  ///< Requested.
  std::optional<Bytes> memory{};         ///< Requested.
  std::optional<Bytes> peak_memory{}, read{}, written{};

  std::string host{};      ///< Empty if it is unknown.
  bool in_engine = false;  ///< It ran inside the engine or beside it, and on no machine of the fleet.

  /// The finished attempts that it waited for, by their positions, if the log `shows_edges`.
  std::vector<std::uint32_t> parents{};
  std::uint64_t number = 0;  ///< Nextflow's `task_id`, which orders those submitted at one time; else 0.
};

struct EngineLog {
  WorkflowEngine engine = WorkflowEngine::nextflow;
  std::string source{};  ///< The file's name.
  std::vector<LoggedAttempt> attempts{};
  Seconds resolution{0.001};  ///< The most by which a rounded or shortened time of the log is off.
  bool shows_edges = false;
  bool cut_short = false;  ///< The launch failed or was stopped, or its log ends early.

  std::optional<std::uint32_t> provided_cores{};  ///< Of the one machine that ran it all.
  std::optional<Bytes> provided_memory{};
  bool on_cluster = false;                       ///< Then an attempt's span includes its queueing.
  std::optional<std::uint32_t> provided_jobs{};  ///< The most jobs on the cluster at once.
};

/// Nextflow's DAG without its channels and operators.
struct ProcessGraph {
  std::string source{};
  std::vector<std::string> processes{};  ///< With their subworkflows, where the file shows them.
  /// From a process to one that its output reaches through channels and operators alone. Each stands once.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges{};
};

}  // namespace virga::detail::formats
