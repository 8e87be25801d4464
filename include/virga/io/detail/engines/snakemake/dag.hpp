// Adds the edges of `snakemake --dag` to a log.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include <virga/io/detail/engines/snakemake/graph.hpp>
#include <virga/io/detail/engines/snakemake/groups.hpp>
#include <virga/io/detail/engines/snakemake/jobs.hpp>
#include <virga/io/detail/engines/snakemake/matching.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats {
namespace snakemake {

inline std::string logged_job(const SnakemakeLog& run, std::uint32_t job) {
  return cat(shown(run.log.attempts[job].process), " at line ", run.log.attempts[job].line, " of ",
             run.log.source);
}

inline void add_drawn_edge(SnakemakeLog& run, std::uint32_t parent, std::uint32_t child, const Source& dag) {
  SnakemakeJob& job = run.jobs[child];
  if (!run.can_precede(parent, child)) {
    if (!run.finished(child)) return;  // The parent may be a later try of their group.
    dag.refuse("it does not fit the log: ", logged_job(run, child), " began before its parent ",
               logged_job(run, parent), " had finished");
  }
  if (!run.in_one_group(parent, child)) return job.file_writers.push_back(parent);
  if (job.shows_files && run.jobs[parent].shows_files) return;
  // The graph draws a pipe like a file. On one machine only pipes make a group.
  (run.log.on_cluster ? job.file_writers : job.pipe_writers).push_back(parent);
}

/// Whether each job that prints only a message has a node. Without that, the others' edges are in doubt.
inline bool check_matching(const SnakemakeLog& run, const JobGraph& graph, const GraphMatching& matching,
                           Source& dag) {
  std::size_t matched = 0, strangers = 0;
  std::optional<std::uint32_t> stranger, hidden;
  for (std::uint32_t job = 0; job < run.size(); ++job) {
    if (matching.node_of(job)) {
      ++matched;
    } else if (run.jobs[job].shows_files) {
      if (++strangers == 1) stranger = job;
    } else if (!hidden) {
      hidden = job;
    }
  }
  if (hidden) {
    dag.warn("it is not used: a job that prints only a message fits none of its jobs, or several",
             logged_job(run, *hidden));
    return false;
  }
  if (matched == 0)
    dag.refuse("it does not fit the log: it has none of its jobs, such as ", logged_job(run, 0));
  if (stranger) {
    dag.warn(
        cat("it lacks ", strangers, " of the log's jobs; it may be from --rulegraph, from other settings, ",
            "or from before a checkpoint"),
        logged_job(run, *stranger));
  }
  for (std::uint32_t node = 0; node < graph.jobs.size() && !run.log.cut_short; ++node) {
    if (matching.job_of(node) || graph.jobs[node].is_up_to_date) continue;
    dag.warn("it has jobs that the log lacks, which are left out", shown(graph.jobs[node].rule));
  }
  return true;
}

}  // namespace snakemake

/// Adds to the edges that the log shows, and sets `shows_edges`. If the jobs that print only a message cannot
/// be told apart in the graph, it warns and changes nothing. Names stay, so that they match those of launches
/// without a graph. Warnings go to `dag`.
inline void add_snakemake_dag(SnakemakeLog& run, Source& dag) {
  const snakemake::JobGraph graph = snakemake::read_job_graph(dag);
  const snakemake::GraphMatching matching(run, graph);
  if (!snakemake::check_matching(run, graph, matching, dag)) return;
  SnakemakeLog linked = run;  // A refusal leaves `run` as it was.
  std::size_t edges = 0;
  for (std::uint32_t job = 0; job < run.size(); ++job) {
    const std::optional<std::uint32_t> node = matching.node_of(job);
    if (!node) continue;
    edges += graph.jobs[*node].parents.size();
    if (edges > dag.limits().edges) dag.refuse("there are more edges than the limit of ", dag.limits().edges);
    for (const std::uint32_t parent : graph.jobs[*node].parents) {
      if (const auto writer = matching.job_of(parent)) snakemake::add_drawn_edge(linked, *writer, job, dag);
    }
  }
  linked.log.shows_edges = true;
  snakemake::GroupLayout(linked, dag).apply();
  run = std::move(linked);
}

}  // namespace virga::detail::formats
