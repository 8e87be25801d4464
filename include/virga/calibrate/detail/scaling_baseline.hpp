// The rival that needs no simulation: a + b / cores through the recorded makespans.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <vector>

#include <virga/calibrate/detail/task_times.hpp>
#include <virga/core/distribution.hpp>

namespace virga::detail {

/// By least squares through each fleet's mean, or b / cores if there is one fleet. It takes the model's
/// experiments on this workflow, or else all. A model of format version 1 has no makespans.
inline std::optional<Seconds> scaling_baseline(const Model& model, const Workflow<>& flow, double cores) {
  const WorkflowIdentity identity = identity_of(flow);
  std::map<double, std::vector<Seconds>> by_cores;
  for (const bool takes_all : {false, true}) {
    for (const CalibratedWorkflow& known : model.workflows) {
      if (known.makespans.empty() || !(known.cores > 0) || !(takes_all || ran(known, flow, identity)))
        continue;
      by_cores[known.cores].insert(by_cores[known.cores].end(), known.makespans.begin(),
                                   known.makespans.end());
    }
    if (!by_cores.empty()) break;
  }
  if (by_cores.empty()) return std::nullopt;
  const auto count = static_cast<double>(by_cores.size());
  double mean_x = 0;
  Seconds mean_y{};
  for (const auto& [known, makespans] : by_cores) {
    mean_x += 1 / known / count;
    mean_y += Distribution<Seconds>(makespans).mean() / count;
  }
  if (by_cores.size() == 1) return mean_y / mean_x / cores;
  double xx = 0;
  Seconds xy{};
  for (const auto& [known, makespans] : by_cores) {
    xx += std::pow(1 / known - mean_x, 2);
    xy += (1 / known - mean_x) * (Distribution<Seconds>(makespans).mean() - mean_y);
  }
  return std::max(Seconds(), mean_y + xy / xx * (1 / cores - mean_x));
}

}  // namespace virga::detail
