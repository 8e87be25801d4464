// From the launches of one workflow to that workflow, with its tasks' mean times and its edges.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/task_times.hpp>
#include <virga/io/detail/engines/edges/inference.hpp>
#include <virga/io/detail/engines/launch_finder.hpp>
#include <virga/io/detail/engines/recorded_fleet.hpp>
#include <virga/io/launch.hpp>

namespace virga::detail::formats {

/// The main launch comes first.
using LaunchGroup = std::vector<const LoggedTasks*>;

/// Launches that ran the same workflow. The group with the largest whole workflow comes first.
inline std::vector<LaunchGroup> group_launches(LaunchGroup launches) {
  std::ranges::reverse(launches);  // Without dates, the last that was given is the latest.
  std::ranges::stable_sort(launches, std::greater(), [](const LoggedTasks* launch) {
    const bool is_cut = launch->log.cut_short;
    return std::tuple(!is_cut, is_cut ? launch->tasks.size() : 0, !launch->is_resumed, launch->first_submit);
  });
  std::vector<LaunchGroup> groups;
  for (const LoggedTasks* launch : launches) {
    const auto group = std::ranges::find_if(
        groups, [&](const LaunchGroup& known) { return ran_the_same(*launch, *known.front()); });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(launch);
  }
  std::ranges::stable_sort(groups, std::greater(), [](const LaunchGroup& group) {
    return std::pair(!group.front()->log.cut_short, group.front()->tasks.size());
  });
  return groups;
}

class PipelineBuilder {
 public:
  PipelineBuilder(LaunchGroup launches, const io::Limits& limits, std::vector<std::string>& warnings)
      : launches_(std::move(launches)), main_(*launches_.front()), limits_(limits), warnings_(warnings) {}

  /// Of `graphs`, the one that has most of the launch's processes is used.
  io::Pipeline build(std::span<const ProcessGraph> graphs) && {
    add_launches();
    add_tasks();
    main_.log.shows_edges ? add_logged_edges() : add_inferred_edges(graphs);
    if (flow().edge_count() > limits_.edges)
      fail(located(main_.log.source), "it has more edges than the limit of ", limits_.edges);
    for (const LoggedTasks* launch : launches_) note_oddities(*launch);
    note_assumptions();
    return std::move(pipeline_);
  }

  io::Pipeline without_edges() && {
    add_launches();
    add_tasks();
    return std::move(pipeline_);
  }

 private:
  Workflow<>& flow() { return pipeline_.workflow; }

  template <class... Pieces>
  void warn(const LoggedTasks& launch, const Pieces&... pieces) {
    warnings_.push_back(cat(located(launch.log.source), pieces...));
  }

  void add_launches() {
    LaunchGroup in_order(launches_.rbegin(), launches_.rend());
    std::ranges::stable_sort(in_order, {}, &LoggedTasks::first_submit);
    const RecordedFleets fleets(in_order);
    for (std::size_t index = 0; index < in_order.size(); ++index) {
      const LoggedTasks& launch = *in_order[index];
      pipeline_.launches.push_back({launch.log.source, attempts_of(launch), launch.makespan(),
                                    launch.log.cut_short, fleets.cloud(index), launch.first_submit});
      for (const auto& [name, position] : hosts_of(launch.log))
        pipeline_.launches.back().hosts.push_back(name);
      if (&launch != &main_) continue;
      pipeline_.main_index = index;
      pipeline_.machine_source = fleets.source(index, launch.log.engine);
      pipeline_.machine_is_guessed = fleets.is_guessed(index);
    }
  }

  [[nodiscard]] std::vector<io::TracedAttempt> attempts_of(const LoggedTasks& launch) const {
    const auto hosts = hosts_of(launch.log);
    const std::vector<std::uint32_t> matches = matching_tasks(launch, main_);
    const auto since_launch = [&](std::optional<Seconds> time) {
      return time && launch.first_submit ? std::optional(*time - *launch.first_submit) : std::nullopt;
    };
    std::vector<io::TracedAttempt> attempts;
    attempts.reserve(launch.log.attempts.size());
    for (const LoggedAttempt& logged : launch.log.attempts) {
      const std::uint32_t own = launch.task_of[attempts.size()];
      const std::uint32_t task = own == none ? none : matches[own];
      const auto host = hosts.find(logged.host);
      attempts.push_back({.task = task == none ? std::nullopt : std::optional(TaskId(task)),
                          .process = logged.process,
                          .status = logged.status,
                          .host = host == hosts.end() ? std::nullopt : std::optional(host->second),
                          .submit = since_launch(submitted(logged)),
                          .end = since_launch(logged.end),
                          .runtime = held_time(logged, launch.log),
                          .script = logged.script,
                          .cpu_time = logged.cpu_time,
                          .cores = requested_cores(logged),
                          .memory = logged.memory.value_or(Bytes()),
                          .peak_memory = logged.peak_memory,
                          .read = logged.read,
                          .written = logged.written});
    }
    return attempts;
  }

  void add_tasks() {
    std::vector<WeightedMean> runtimes(main_.tasks.size());
    for (const io::Launch& launch : pipeline_.launches) {
      for (const io::TracedAttempt& attempt : launch.attempts) {
        if (attempt.task && attempt.is_done()) runtimes[*attempt.task].add(attempt.runtime, 1);
      }
    }
    flow().set_source(main_.log.source);
    // Where the engine reserved no memory, a task needs what it used.
    const bool has_requests = pipeline_.machine().memory < Bytes::unlimited();
    if (main_.tasks.size() > limits_.tasks)
      fail(located(main_.log.source), "it has more tasks than the limit of ", limits_.tasks);
    for (std::size_t task = 0; task < main_.tasks.size(); ++task) {
      const LoggedAttempt& attempt = main_.attempt(task);
      flow().add({.name = main_.tasks[task].name,
                  .type = attempt.process,
                  .runtime = runtimes[task].value(),
                  .cores = requested_cores(attempt),
                  .memory = attempt.memory.value_or(has_requests ? Bytes()
                                                                 : attempt.peak_memory.value_or(Bytes()))});
    }
  }

  void add_logged_edges() {
    for (std::size_t task = 0; task < main_.tasks.size(); ++task) {
      for (const std::uint32_t parent : main_.attempt(task).parents) {
        // Beside inferred edges, which lead to later tasks, one that leads back could close a cycle.
        if (main_.task_of[parent] < (main_.log.shows_edges ? none : task))
          flow().connect(TaskId(main_.task_of[parent]), TaskId(task));
      }
    }
    pipeline_.edges.logged = flow().edge_count();
  }

  void add_inferred_edges(std::span<const ProcessGraph> graphs) {
    const edges::TaggedTasks tasks(main_);
    edges::Upstream upstream(tasks.processes.size());
    const auto known = [](const edges::Upstream& of) {
      return of.size() - static_cast<std::size_t>(std::ranges::count(
                             of, false, [](const auto& entry) { return entry.has_value(); }));
    };
    for (const ProcessGraph& graph : graphs) {
      edges::Upstream offer = edges::upstream_of(tasks.processes, graph);
      if (main_.log.engine != WorkflowEngine::nextflow || 2 * known(offer) < offer.size() ||
          known(offer) < known(upstream))
        continue;
      upstream = std::move(offer);
      pipeline_.edges.dag = graph.source;
    }
    note_missing_dag(tasks, upstream, graphs);
    add_logged_edges();
    std::map<edges::Tasks, TaskId> joins;
    for (const edges::Wait& wait : edges::Inference(launches_, tasks, std::move(upstream)).waits()) {
      const std::size_t before = flow().edge_count();
      connect(wait, joins);
      io::EdgeSources& counts = pipeline_.edges;
      (wait.evidence == edges::Evidence::tags      ? counts.by_tags
       : wait.evidence == edges::Evidence::process ? counts.by_process
                                                   : counts.by_timing) += flow().edge_count() - before;
    }
  }

  /// Through a join where that takes fewer edges. Waits for the same parents share it.
  void connect(const edges::Wait& wait, std::map<edges::Tasks, TaskId>& joins) {
    const auto& [parents, children, evidence] = wait;
    if (parents.size() * children.size() <= parents.size() + children.size()) {
      for (const std::uint32_t child : children) {
        for (const std::uint32_t parent : parents) flow().connect(TaskId(parent), TaskId(child));
      }
      return;
    }
    const auto [join, is_new] = joins.try_emplace(parents);
    if (is_new) {
      std::string name = cat("join ", joins.size(), " after ", main_.attempt(parents.front()).process);
      while (flow().find(name)) name += '\'';
      join->second =
          flow().add({.name = std::move(name), .type = "join", .runtime = Seconds(), .is_join = true});
      for (const std::uint32_t parent : parents) flow().connect(TaskId(parent), join->second);
    }
    for (const std::uint32_t child : children) flow().connect(join->second, TaskId(child));
  }

  void note_missing_dag(const edges::TaggedTasks& tasks, const edges::Upstream& upstream,
                        std::span<const ProcessGraph> graphs) {
    const char* const basis =
        main_.tasks.front().submit
            ? "the edges are inferred from tags and timing alone, and some will be wrong"
            : "no edges can be inferred, as it has no times of day either";
    if (main_.log.engine == WorkflowEngine::snakemake) {
      warn(main_, "some rules print only a message and not their files, so ", basis,
           "; give the output of snakemake --dag with --dag");
    } else if (pipeline_.edges.dag.empty() && upstream.size() > 1) {
      warn(
          main_,
          graphs.empty() ? "there is no DAG file" : cat(graphs.back().source, " lacks most of its processes"),
          ", so ", basis,
          "; give the file that nextflow -with-dag writes with --dag, or the folder that holds both");
    }
    if (pipeline_.edges.dag.empty()) return;
    Warnings lacking;
    for (std::size_t process = 0; process < upstream.size(); ++process) {
      if (!upstream[process])
        lacking.add("it lacks a process that ran, whose edges are inferred from tags and timing alone",
                    shown(tasks.processes[process].name));
    }
    std::ranges::move(lacking.list(pipeline_.edges.dag), std::back_inserter(warnings_));
  }

  void note_oddities(const LoggedTasks& launch) {
    const std::size_t shared = shared_tasks(launch, main_);
    const std::size_t extra = launch.tasks.size() - shared;
    const std::size_t lacking = launch.log.cut_short ? 0 : main_.tasks.size() - shared;
    if (extra + lacking > 0) {
      warn(launch, "it differs from ", main_.log.source, ", whose tasks are used: it lacks ", lacking,
           " of those, and has ", extra, " others");
    }
    if (launch.log.cut_short) {
      warn(launch, "the launch did not finish, so its makespan is not one to predict",
           &launch == &main_ ? ", and the workflow has only the tasks that did" : "");
    } else if (launch.is_resumed) {
      warn(launch,
           "the launch was resumed: its cached tasks have the times of an earlier one, and its makespan is "
           "not one to predict");
    }
  }

  void note_assumptions() {
    const EngineLog& log = main_.log;
    const auto shows = [&](auto field) {
      return std::ranges::any_of(log.attempts,
                                 [&](const LoggedAttempt& attempt) { return (attempt.*field).has_value(); });
    };
    if (log.on_cluster) warn(main_, "it ran on a cluster, so each job's time includes its wait in the queue");
    if (log.engine != WorkflowEngine::nextflow) return;
    if (!shows(&LoggedAttempt::cores))
      warn(main_,
           "it has no cpus, so each task is taken to need one core; add cpus and memory to trace.fields, or "
           "give the report");
    if (!std::ranges::any_of(log.attempts,
                             [](const LoggedAttempt& attempt) { return attempt.start && attempt.script; })) {
      if (shows(&LoggedAttempt::script))
        warn(main_,
             "it has no starts, so a task is taken to hold its cores only while its script runs; add start "
             "and complete to trace.fields, or give the report");
      else if (!shows(&LoggedAttempt::start))
        warn(main_,
             "it has neither starts nor realtime, so each task's time includes its wait in the queue; add "
             "them to trace.fields, or give the report");
    }
  }

  LaunchGroup launches_;
  const LoggedTasks& main_;
  const io::Limits& limits_;
  std::vector<std::string>& warnings_;
  io::Pipeline pipeline_;
};

/// The pipeline of what `find(finder)` leads to. Of several workflows, it takes the largest.
template <class Find>
io::Loaded<io::Pipeline> read_launches(const io::ReadOptions& options, Find find) {
  std::vector<std::string> warnings;
  LaunchFinder finder(options, warnings);
  find(finder);
  const FoundLaunches found = std::move(finder).finish();
  LaunchGroup all;
  for (const LoggedTasks& launch : found.launches) all.push_back(&launch);
  const LaunchGroup group = group_launches(all).front();
  for (const LoggedTasks* launch : all) {
    if (std::ranges::count(group, launch) > 0) continue;
    std::erase_if(warnings, [&](const std::string& warning) {
      return warning.starts_with(located(launch->log.source));
    });
  }
  if (group.size() < all.size()) {
    warnings.push_back(cat(located(group.front()->log.source),
                           "its workflow is the largest in the folder, and is used; ",
                           all.size() - group.size(), " of the ", all.size(),
                           " launches ran other tasks, and are left out. Name a file to take another"));
  }
  io::Pipeline pipeline = PipelineBuilder(group, options.limits, warnings).build(found.graphs);
  if (pipeline.edges.dag.empty()) pipeline.edges.dag = found.job_graph;
  return {std::move(pipeline), std::move(warnings)};
}

}  // namespace virga::detail::formats
