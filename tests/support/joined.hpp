// One random workflow twice: with joins between its stages, and with all the edges that they stand for.
#pragma once

#include <utility>
#include <vector>

#include <virga/core/rng.hpp>
#include <virga/workflow/workflow.hpp>

namespace test {

/// The joins come after the tasks, which have the same ids in both.
inline std::pair<virga::Workflow<>, virga::Workflow<>> joined_and_expanded(std::uint64_t seed) {
  using namespace virga;
  Rng rng(seed);
  Workflow expanded;
  std::vector<std::vector<TaskId>> stages(2 + rng.below(3));
  for (std::vector<TaskId>& stage : stages) {
    stage.resize(2 + rng.below(7));
    for (TaskId& task : stage) task = expanded.add({.runtime = Seconds(rng.uniform(10, 100))});
  }
  Workflow joined = expanded;
  for (std::size_t stage = 1; stage < stages.size(); ++stage) {
    const TaskId join = joined.add({.is_join = true});
    for (const TaskId parent : stages[stage - 1]) joined.connect(parent, join);
    for (const TaskId child : stages[stage]) {
      joined.connect(join, child);
      for (const TaskId parent : stages[stage - 1]) expanded.connect(parent, child);
    }
  }
  return {std::move(joined), std::move(expanded)};
}

}  // namespace test
