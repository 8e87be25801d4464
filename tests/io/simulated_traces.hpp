// Pipelines whose graph is known, and the files that Nextflow would leave of them.
#pragma once

#include <cmath>
#include <deque>
#include <map>
#include <set>
#include <string>
#include <vector>

#include <virga/schedule/backfill.hpp>
#include <virga/study/simulation.hpp>

namespace test::traces {

using namespace virga;
using detail::cat;

/// A task's name is the one that Nextflow gives it. Without a tag, that holds its turn in the run instead.
class KnownPipeline {
 public:
  explicit KnownPipeline(std::uint64_t seed) : rng(seed) {}

  TaskId add(const std::string& process, const std::string& tag, double mean,
             const std::vector<TaskId>& parents = {}) {
    const TaskId task = flow.add({.name = cat(process, " (", tag.empty() ? cat("#", flow.size()) : tag, ")"),
                                  .type = process,
                                  .runtime = Seconds(mean * rng.lognormal(0, 0.25))});
    is_tagged_.push_back(!tag.empty());
    for (const TaskId parent : parents) {
      flow.connect(parent, task);
      process_edges_.emplace(flow[parent].type, process);
    }
    return task;
  }

  /// With an operator on each edge, as Nextflow writes it.
  [[nodiscard]] std::string dag() const {
    std::map<std::string, std::size_t> nodes;
    for (const Task& task : flow.tasks()) nodes.try_emplace(task.type, nodes.size());
    std::string text = "digraph \"dag\" {\n";
    for (const auto& [process, node] : nodes) text += cat("p", node, " [label=\"", process, "\"];\n");
    std::size_t next = nodes.size();
    for (const auto& [from, to] : process_edges_) {
      text += cat("p", next, " [shape=circle,label=\"\",fixedsize=true,width=0.1,xlabel=\"map\"];\n", "p",
                  nodes[from], " -> p", next, ";\np", next, " -> p", nodes[to], ";\n");
      ++next;
    }
    return text + "}\n";
  }

  struct Run {
    std::string trace;
    Workflow<> flow;  ///< With this run's times.
  };

  /// On four hosts of `cores` each, with at most `cap` tasks submitted and not finished.
  [[nodiscard]] Run run(int cores, std::size_t cap, std::uint64_t seed) const {
    Run run{"task_id\tname\tstatus\thostname\tcpus\tsubmit\tstart\tcomplete\n", flow};
    Rng luck(seed);
    for (const TaskId task : flow.ids()) *run.flow[task].runtime *= luck.lognormal(0, 0.05);
    std::vector<Seconds> submits(flow.size());
    std::vector<std::size_t> turns(flow.size());
    const Cloud cloud(4, Vm{.cores = cores});
    const auto stamp = [&](Seconds time) {
      return std::to_string(1'700'000'000'000 + 86'400'000 * seed +
                            static_cast<std::uint64_t>(std::llround(1000 * time.count())));
    };
    for (const AttemptRecord& attempt :
         Simulation(run.flow, cloud).scheduler(Capped{cap, &submits, &turns}).schedule().attempts) {
      const Task& task = flow[attempt.task];
      const std::string name =
          is_tagged_[attempt.task] ? task.name : cat(task.type, " (", turns[attempt.task], ")");
      run.trace +=
          cat(attempt.task.index() + 1, "\t", name, "\tCOMPLETED\thost", attempt.vm.index(), "\t1\t",
              stamp(submits[attempt.task]), "\t", stamp(attempt.start), "\t", stamp(attempt.end), "\n");
    }
    return run;
  }

  Workflow<> flow;
  Rng rng;

 private:
  struct Capped {
    std::size_t cap;
    std::vector<Seconds>* submits;
    std::vector<std::size_t>* turns;
    std::map<std::string, std::size_t> arrivals{};
    std::deque<TaskId> ready{}, submitted{};
    std::size_t in_flight = 0;

    void on_ready(TaskId task, BasicView& view) {
      (*turns)[task] = ++arrivals[view.type(task)];
      ready.push_back(task);
    }
    void on_finish(TaskId, VmId, BasicView&) { --in_flight; }
    void decide(BasicView& view) {
      for (; !ready.empty() && in_flight < cap; ready.pop_front(), ++in_flight) {
        (*submits)[ready.front()] = view.now();
        submitted.push_back(ready.front());
      }
      for (; !submitted.empty() && view.any_core_free(); submitted.pop_front())
        view.start(submitted.front(), *view.first_free(submitted.front()));
    }
  };

  std::vector<bool> is_tagged_;
  std::set<std::pair<std::string, std::string>> process_edges_;
};

/// Lanes are merged by sample, split by region and gathered again, beside a branch of quality checks.
inline KnownPipeline lanes_and_regions(std::uint64_t seed, std::size_t samples = 24) {
  KnownPipeline p(seed);
  const TaskId index = p.add("INDEX", "genome.fa", 200);
  std::vector<TaskId> reports;
  for (std::size_t s = 1; s <= samples; ++s) {
    std::vector<TaskId> lanes;
    std::vector<TaskId> calls;
    for (std::size_t lane = 1; lane <= 2 + s % 2; ++lane) {
      const TaskId trim = p.add("TRIM", cat("s", s, "_L", lane), 60);
      reports.push_back(p.add("QC", cat("s", s, "_L", lane), 30, {trim}));
      lanes.push_back(p.add("ALIGN", cat("s", s, "_L", lane), 300, {trim, index}));
    }
    const TaskId merge = p.add("MERGE", cat("s", s), 80, lanes);
    for (std::size_t region = 1; region <= 3; ++region)
      calls.push_back(p.add("CALL", cat("s", s, "-chr", region), 150, {merge}));
    reports.push_back(p.add("GATHER", cat("s", s), 20, calls));
  }
  p.add("REPORT", "", 60, reports);
  return p;
}

/// Each tile waits for a few scenes, whose tags do not say so.
inline KnownPipeline tiles(std::uint64_t seed) {
  KnownPipeline p(seed);
  std::vector<std::vector<TaskId>> scenes(20);
  for (std::size_t scene = 0; scene < 120; ++scene) {
    const TaskId fetch = p.add("FETCH", cat("scene", scene), 40);
    scenes[(scene / 6 + p.rng.below(3)) % 20].push_back(p.add("CORRECT", cat("scene", scene), 200, {fetch}));
  }
  std::vector<TaskId> trends;
  for (std::size_t tile = 0; tile < scenes.size(); ++tile) {
    if (!scenes[tile].empty())
      trends.push_back(
          p.add("TREND", cat("X", tile), 250, {p.add("MOSAIC", cat("X", tile), 100, scenes[tile])}));
  }
  p.add("CHECK", "", 30, trends);
  return p;
}

/// No task has a tag.
inline KnownPipeline untagged(std::uint64_t seed) {
  KnownPipeline p(seed);
  std::vector<TaskId> parts;
  for (std::size_t sample = 0; sample < 60; ++sample) {
    const TaskId cut = p.add("CUT", "", 150, {p.add("READ", "", 100)});
    for (std::size_t part = 0; part < 3; ++part) parts.push_back(p.add("COUNT", "", 80, {cut}));
  }
  p.add("SUM", "", 50, parts);
  return p;
}

/// The tags go on, but no sample does until all have been through the first step.
inline KnownPipeline held_back(std::uint64_t seed) {
  KnownPipeline p(seed);
  std::vector<TaskId> trimmed;
  for (std::size_t s = 0; s < 70; ++s) trimmed.push_back(p.add("TRIM", cat("s", s), 200));
  for (std::size_t s = 0; s < 70; ++s)
    p.add("STATS", cat("s", s), 50, {p.add("ALIGN", cat("s", s), 200, trimmed)});
  return p;
}

/// Each sample's peaks are called against one control, which takes longest.
inline KnownPipeline with_control(std::uint64_t seed, double seconds) {
  KnownPipeline p(seed);
  const TaskId control = p.add("ALIGN", "input", seconds);
  for (std::size_t s = 0; s < 40; ++s)
    p.add("PEAKS", cat("s", s), 300, {p.add("ALIGN", cat("s", s), 200), control});
  return p;
}

/// The same hold as in `held_back`, with no other step from which to learn how quickly the engine submits.
inline KnownPipeline only_held_back(std::uint64_t seed) {
  KnownPipeline p(seed);
  std::vector<TaskId> first;
  for (std::size_t s = 0; s < 70; ++s) first.push_back(p.add("A", cat("s", s), 200));
  for (std::size_t s = 0; s < 70; ++s) p.add("B", cat("s", s), 200, first);
  return p;
}

}  // namespace test::traces
