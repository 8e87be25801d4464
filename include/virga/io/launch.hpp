// What a workflow engine recorded of a pipeline's launches.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <virga/cloud/cloud.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::io {

/// The name of the VM type that is like the machines of a trace.
inline constexpr const char* recorded_type = "recorded";

/// How an attempt in a workflow engine's trace ended.
enum class TracedStatus : std::uint8_t {
  finished,    ///< It succeeded in this launch.
  cached,      ///< It finished in an earlier launch, whose times it carries.
  failed,      ///< It did not succeed. A retry, if there is one, is a further attempt of the same task.
  ignored,     ///< It failed, and the engine went on without it.
  unfinished,  ///< The launch ended first.
};

/// One try at a task, as a workflow engine logged it. What the engine did not record, or recorded wrongly, is
/// missing.
struct TracedAttempt {
  std::optional<TaskId> task{};  ///< Missing if the pipeline's workflow has no such task.
  std::string process{};         ///< Nextflow's process with its subworkflows, or Snakemake's rule.
  TracedStatus status = TracedStatus::finished;  ///< How it ended.
  std::optional<std::size_t> host{};             ///< Its machine's position in the launch's fleet.

  std::optional<Seconds> submit{};    ///< When the engine handed it over, from the launch's first submission.
  std::optional<Seconds> end{};       ///< When it gave up its cores, on the same clock.
  std::optional<Seconds> runtime{};   ///< How long it held its cores, up to `end`.
  std::optional<Seconds> script{};    ///< The part of that in which it computed. The rest is staging.
  std::optional<Seconds> cpu_time{};  ///< Summed over all its cores.

  int cores = 1;                       ///< How many it asked for.
  Bytes memory{};                      ///< How much it asked for.
  std::optional<Bytes> peak_memory{};  ///< The most that it used at once.
  std::optional<Bytes> read{};         ///< All that it read, as the engine counted it.
  std::optional<Bytes> written{};      ///< All that it wrote, as the engine counted it.

  /// Whether it succeeded, in this launch or an earlier one.
  [[nodiscard]] bool is_done() const {
    return status == TracedStatus::finished || status == TracedStatus::cached;
  }
  /// `end` less `runtime`, if both are known.
  [[nodiscard]] std::optional<Seconds> start() const {
    return end && runtime ? std::optional(*end - *runtime) : std::nullopt;
  }
};

/// Where the time of one process's attempts went in a launch, summed over them. Cached ones are left out.
struct ProcessTimes {
  std::string process{};  ///< Nextflow's process, or Snakemake's rule.
  std::size_t tasks = 0;  ///< How many finished.
  /// In their scripts. Where that is unknown, all the time for which an attempt held its cores.
  Seconds computing{};
  Seconds staging{};    ///< Holding cores outside their scripts.
  Seconds waiting{};    ///< From submission to start.
  Seconds failed{};     ///< In attempts that did not finish.
  Seconds cpu_time{};   ///< Of the attempts that recorded it.
  Bytes peak_memory{};  ///< The most that any attempt used.

  /// All the time for which the attempts held cores.
  [[nodiscard]] Seconds held() const { return computing + staging + failed; }
};

/// One run of `nextflow` or `snakemake`.
struct Launch {
  std::string source{};                   ///< The name of the file that it was read from.
  std::vector<TracedAttempt> attempts{};  ///< Every try at a task, failed and cached ones too.
  std::optional<Seconds> makespan{};  ///< From the first submission to the last end, without cached tasks.
  bool cut_short = false;             ///< Whether it failed or was stopped, or its file ends early.
  Cloud<> fleet{};                    ///< The machines that it ran on, as VMs of the type "recorded".
  std::optional<Seconds> began{};     ///< The first submission, from 1970 on the log's own clock.
  std::vector<std::string> hosts{};   ///< The machines' names by position in the fleet, if the log has them.

  /// How many attempts ended in this way.
  [[nodiscard]] std::size_t count(TracedStatus status) const {
    return static_cast<std::size_t>(std::ranges::count(attempts, status, &TracedAttempt::status));
  }
  /// How many went wrong, whether the engine ignored that or not.
  [[nodiscard]] std::size_t failed_attempts() const {
    return count(TracedStatus::failed) + count(TracedStatus::ignored);
  }
  /// Whether it ran the whole workflow, so that its makespan is one to predict.
  [[nodiscard]] bool is_whole() const { return !cut_short && count(TracedStatus::cached) == 0; }

  /// Sums the attempts' times for each process. The one that held cores for longest comes first.
  [[nodiscard]] std::vector<ProcessTimes> by_process() const {
    std::map<std::string_view, ProcessTimes> sums;
    for (const TracedAttempt& attempt : attempts) {
      if (attempt.status == TracedStatus::cached) continue;
      ProcessTimes& times = sums.try_emplace(attempt.process, ProcessTimes{attempt.process}).first->second;
      const Seconds held = attempt.runtime.value_or(Seconds());
      const Seconds computing = std::min(held, attempt.script.value_or(held));
      if (attempt.submit && attempt.start())
        times.waiting += std::max(Seconds(), *attempt.start() - *attempt.submit);
      times.cpu_time += attempt.cpu_time.value_or(Seconds());
      times.peak_memory = std::max(times.peak_memory, attempt.peak_memory.value_or(Bytes()));
      if (attempt.status != TracedStatus::finished) {
        times.failed += held;
        continue;
      }
      ++times.tasks;
      times.computing += computing;
      times.staging += held - computing;
    }
    std::vector<ProcessTimes> processes;
    processes.reserve(sums.size());
    for (const auto& [name, times] : sums) processes.push_back(times);
    std::ranges::stable_sort(processes, std::ranges::greater(), &ProcessTimes::held);
    return processes;
  }
};

/// How many of a workflow's edges each kind of evidence gave. A join counts with its edges on both sides.
struct EdgeSources {
  std::string dag{};           ///< The engine's graph file, if one was used.
  std::size_t logged = 0;      ///< The log names the files, or the graph file the jobs.
  std::size_t by_tags = 0;     ///< The two tasks have the same tag, or one's tag is a part of the other's.
  std::size_t by_process = 0;  ///< Every task of one process ended before any of the next was submitted.
  std::size_t by_timing = 0;   ///< From the order of ends and submissions alone.
};

/// A workflow as an engine's traces show it, with each of its launches.
struct Pipeline {
  Workflow<> workflow{};           ///< With each task's mean time over the launches.
  std::vector<Launch> launches{};  ///< In the order they ran.
  std::size_t main_index = 0;      ///< The launch whose tasks the workflow has: the last whole one, if any.
  EdgeSources edges{};             ///< How the workflow's edges were found.
  std::string machine_source{};    ///< A sentence on how the size of the machines was found.
  /// Set if nothing shows where one machine ends, so that one stands for the whole fleet.
  bool machine_is_guessed = false;
  /// Each section's VMDEF, if `load_pipeline` read a PSSTART file, which has no launches.
  std::vector<Vm> defined_vms{};

  /// The one at `main_index`. There must be at least one.
  [[nodiscard]] const Launch& main_launch() const { return launches.at(main_index); }
  /// What the VM type "recorded" stands for. Its price is 1 an hour, so that a cost counts machine-hours.
  [[nodiscard]] const Vm& machine() const { return main_launch().fleet.groups().at(0).vm; }
};

}  // namespace virga::io
