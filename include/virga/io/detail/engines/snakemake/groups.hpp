// From who read whose files to each attempt's parents and times, with Snakemake's groups and pipes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <virga/core/units.hpp>
#include <virga/io/detail/engines/snakemake/jobs.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats::snakemake {

/// Jobs joined by pipes start and end together, and are here one *unit*, named by one of them. Any other job
/// is a unit by itself. A group runs its units in layers, each after those whose files it reads.
class GroupLayout {
 public:
  GroupLayout(SnakemakeLog& run, Source& source)
      : run_(run), source_(source), unit_(run.size()), parents_(run.size()), layer_(run.size()) {}

  /// It starts from the logged times, so it can be repeated once more writers are known.
  void apply() && {
    join_pipes();
    gather_parents();
    std::vector<std::vector<std::uint32_t>> groups(run_.size());
    for (std::uint32_t job = 0; job < run_.size(); ++job) {
      run_.log.attempts[job].start = run_.jobs[job].logged_start;
      run_.log.attempts[job].end = run_.jobs[job].logged_end;
      if (const auto group = run_.jobs[job].group) groups[*group].push_back(job);
    }
    find_layers();
    for (const std::vector<std::uint32_t>& members : groups) {
      if (members.size() > 1) share_span(members);
    }
    std::size_t edges = 0;
    for (std::uint32_t job = 0; job < run_.size(); ++job) {
      edges += parents_[unit(job)].size();
      if (edges > source_.limits().edges)
        source_.refuse("there are more edges than the limit of ", source_.limits().edges);
      run_.log.attempts[job].parents = parents_[unit(job)];
    }
  }

 private:
  std::uint32_t unit(std::uint32_t job) {
    while (unit_[job] != job) job = unit_[job] = unit_[unit_[job]];
    return job;
  }

  void join_pipes() {
    for (std::uint32_t job = 0; job < run_.size(); ++job) unit_[job] = job;
    for (std::uint32_t job = 0; job < run_.size(); ++job) {
      for (const std::uint32_t writer : run_.jobs[job].pipe_writers) {
        const std::uint32_t joined = unit(writer);
        if (run_.in_one_group(writer, job)) unit_[unit(job)] = joined;
      }
    }
  }

  void gather_parents() {
    for (std::uint32_t job = 0; job < run_.size(); ++job) {
      for (const std::uint32_t writer : run_.jobs[job].file_writers) {
        if (unit(writer) != unit(job)) parents_[unit(job)].push_back(writer);
      }
    }
    for (std::vector<std::uint32_t>& parents : parents_) {
      std::sort(parents.begin(), parents.end());
      parents.erase(std::unique(parents.begin(), parents.end()), parents.end());
    }
  }

  void find_layers() {
    std::vector<std::vector<std::uint32_t>> children(run_.size());
    std::vector<std::size_t> waiting(run_.size());
    std::vector<std::uint32_t> reached;
    for (std::uint32_t job = 0; job < run_.size(); ++job) {
      for (const std::uint32_t parent : parents_[job]) {
        if (!run_.in_one_group(parent, job)) continue;
        children[unit(parent)].push_back(job);
        ++waiting[job];
      }
      if (waiting[job] == 0) reached.push_back(job);
    }
    for (std::size_t i = 0; i < reached.size(); ++i) {
      for (const std::uint32_t child : children[reached[i]]) {
        layer_[child] = std::max(layer_[child], layer_[reached[i]] + 1);
        if (--waiting[child] == 0) reached.push_back(child);
      }
    }
    for (std::uint32_t job = 0; job < run_.size(); ++job) {
      if (waiting[job] == 0) continue;
      source_.refuse("the jobs of a group wait for each other in a cycle; one is at line ",
                     run_.log.attempts[job].line, " of the log");
    }
  }

  /// On one machine only pipes make a group. On a cluster, members whose edges are unknown may be a chain.
  [[nodiscard]] bool hides_order(const std::vector<std::uint32_t>& members) const {
    return run_.log.on_cluster && std::any_of(members.begin(), members.end(), [&](std::uint32_t job) {
             return !run_.finished(job) || (!run_.jobs[job].shows_files && !run_.log.shows_edges);
           });
  }

  void share_span(const std::vector<std::uint32_t>& members) {
    std::optional<Seconds> start, end;
    std::uint32_t layers = 1;
    for (const std::uint32_t job : members) {
      if (!start) start = run_.jobs[job].logged_start;
      end = std::max(end, run_.jobs[job].logged_end);
      layers = std::max(layers, layer_[unit(job)] + 1);
    }
    const bool in_turn = layers == 1 && hides_order(members);
    if (in_turn) layers = static_cast<std::uint32_t>(members.size());
    if (!start || !end || *end < *start) return;
    const std::size_t line = run_.log.attempts[members[0]].line;
    if (layers > 1) {
      source_.warn("only a whole group is timed, so its span is split evenly along its jobs' dependencies",
                   cat("line ", line, " of the log"));
    } else if (std::any_of(members.begin(), members.end(),
                           [&](std::uint32_t job) { return unit(job) != unit(members[0]); })) {
      source_.warn("only a whole group is timed, so its jobs are taken to run side by side for all its span",
                   cat("line ", line, " of the log"));
    }
    const auto boundary = [&](std::uint32_t layer) { return *start + (*end - *start) * layer / layers; };
    for (std::uint32_t i = 0; i < members.size(); ++i) {
      LoggedAttempt& attempt = run_.log.attempts[members[i]];
      const std::uint32_t layer = in_turn ? i : layer_[unit(members[i])];
      attempt.start = boundary(layer);
      if (attempt.end) attempt.end = boundary(layer + 1);
    }
  }

  SnakemakeLog& run_;
  Source& source_;
  std::vector<std::uint32_t> unit_;                  ///< By job: one nearer to its unit's name.
  std::vector<std::vector<std::uint32_t>> parents_;  ///< By unit.
  std::vector<std::uint32_t> layer_;                 ///< By unit.
};

}  // namespace virga::detail::formats::snakemake
