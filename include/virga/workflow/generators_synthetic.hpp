// Shapes for closed forms and property tests: chains, fork-joins and random layered graphs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/generators_support.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::generate {

/// `length` equal tasks, one after another, with `data` on each edge.
inline Workflow<> chain(std::size_t length, Seconds runtime = Seconds(1), Bytes data = {}) {
  detail::require_size(length, "chain", "tasks");
  detail::StageBuilder builder("chain", {.spread = 0});
  const auto steps = builder.stage("step", length, runtime);
  for (std::size_t i = 1; i < length; ++i) builder.flow().connect(steps[i - 1], steps[i], data);
  return builder.finish();
}

/// `fork`, `width` parallel tasks and `join`, all of one runtime, with `data` on each edge.
inline Workflow<> fork_join(std::size_t width, Seconds runtime = Seconds(1), Bytes data = {}) {
  detail::require_size(width, "fork_join", "parallel tasks");
  detail::StageBuilder builder("fork_join", {.spread = 0});
  const TaskId fork = builder.single("fork", runtime);
  const auto branches = builder.stage("work", width, runtime);
  const TaskId join = builder.single("join", runtime);
  for (const TaskId branch : branches) {
    builder.flow().connect(fork, branch, data);
    builder.flow().connect(branch, join, data);
  }
  return builder.finish();
}

/// Each task's figures are uniform up to their `max_`: from 1 core, from `min_runtime`, or from 0 bytes.
struct LayeredOptions {
  std::size_t tasks = 100;      ///< From 1 to 10,000,000.
  std::size_t layers = 10;      ///< Of equal width, give or take a task. Fewer if there are fewer tasks.
  std::size_t max_parents = 3;  ///< A task below the first layer has from 1 to this many.
  Seconds min_runtime{1};       ///< On a VM of speed 1.
  Seconds max_runtime{100};     ///< At least `min_runtime`.
  int max_cores = 1;            ///< At least 1.
  Bytes max_memory{};           ///< Of one task.
  Bytes max_edge_data{};        ///< With 0, all edges are control edges.
  std::uint64_t seed = 1;       ///< It decides both the edges and the figures.
};

/// A task below the first layer has a parent in the layer above, and any others in any earlier layer.
/// Its type is `layer_` and its level. The edges depend on the three counts and the seed alone.
inline Workflow<> layered(const LayeredOptions& options = {}) {
  detail::require_size(options.tasks, "layered", "tasks");
  detail::require_size(options.layers, "layered", "layers");
  detail::require_size(options.max_parents, "layered", "parents");
  detail::require_positive(options.max_cores, "layered", "max_cores");
  detail::require_amount(options.min_runtime.count(), "layered", "min_runtime");
  detail::require_amount((options.max_runtime - options.min_runtime).count(), "layered",
                         "max_runtime less min_runtime");
  detail::require_amount(options.max_memory.count(), "layered", "max_memory");
  detail::require_amount(options.max_edge_data.count(), "layered", "max_edge_data");

  Workflow<> flow;
  Rng rng(options.seed);
  const std::size_t layers = std::min(options.layers, options.tasks);
  std::size_t above = 0;
  for (std::size_t layer = 0; layer < layers; ++layer) {
    const std::size_t first = flow.size();
    while (flow.size() < (layer + 1) * options.tasks / layers) {
      const TaskId task =
          flow.add({.name = "task_" + std::to_string(flow.size() + 1),
                    .type = "layer_" + std::to_string(layer),
                    .runtime = Seconds(rng.uniform(options.min_runtime.count(), options.max_runtime.count())),
                    .cores = 1 + static_cast<int>(rng.below(static_cast<std::size_t>(options.max_cores))),
                    .memory = options.max_memory * rng.uniform()});
      const std::size_t parents = layer == 0 ? 0 : 1 + rng.below(std::min(options.max_parents, first));
      for (std::size_t i = 0; i < parents; ++i) {
        const TaskId parent(i == 0 ? above + rng.below(first - above) : rng.below(first));
        if (!flow.connected(parent, task)) flow.connect(parent, task, options.max_edge_data * rng.uniform());
      }
    }
    above = first;
  }
  return flow;
}

}  // namespace virga::generate
