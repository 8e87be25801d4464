// Which experiments can show how tasks slow each other.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include <virga/calibrate/detail/replay.hpp>
#include <virga/calibrate/detail/task_times.hpp>

namespace virga::detail {

inline bool ran_alike(const Experiment& a, const Experiment& b) {
  const Vm& one = a.cloud.groups().front().vm;
  const Vm& other = b.cloud.groups().front().vm;
  const auto is_missing = [&](TaskId task) {
    return !b.workflow[task].is_join && !a.workflow.find(b.workflow.name(task));
  };
  const std::size_t tasks = std::max(a.workflow.size(), b.workflow.size());
  const auto missing =
      static_cast<std::size_t>(std::count_if(b.workflow.ids().begin(), b.workflow.ids().end(), is_missing));
  const bool is_traced = a.machine && b.machine;
  return one.name == other.name && one.speed == other.speed &&
         (is_traced ? are_few(missing + tasks - b.workflow.size(), tasks)
                    : identity_of(a.workflow).matches(identity_of(b.workflow)));
}

/// Those with start times and like VMs, of the workflow that ran on most fleets.
inline std::vector<const TrainingSet*> widest_group(std::span<const TrainingSet> sets) {
  std::vector<std::vector<const TrainingSet*>> groups;
  for (const TrainingSet& set : sets) {
    if (set.experiment->cloud.is_unlimited() || has_mixed_speeds(set) ||
        std::ranges::none_of(set.runs, [](const RecordedRun& run) { return run.last_end().has_value(); }))
      continue;
    const auto group = std::ranges::find_if(
        groups, [&](const auto& known) { return ran_alike(*known.front()->experiment, *set.experiment); });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(&set);
  }
  if (groups.empty()) return {};
  return std::ranges::max(groups, {}, [](const auto& group) { return group.size(); });
}

}  // namespace virga::detail
