// What a fit cannot know of fleets and inputs that were not recorded, as noise that grows with the distance.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <virga/calibrate/detail/crowd_explanation.hpp>
#include <virga/calibrate/detail/doubts.hpp>
#include <virga/calibrate/reach.hpp>
#include <virga/workflow/scale.hpp>

namespace virga {

/// A noise policy, and a part of `FittedNoise`. On a recorded fleet with a recorded input it adds nearly
/// nothing.
struct Extrapolation {
  std::vector<RunSize> recorded{};  ///< With none, nothing is widened.
  double of_overheads = 0;          ///< Their relative standard deviation at a distance of 1.
  std::vector<detail::CrowdExplanation> explanations{};  ///< Each replication draws one, by their weights.
  /// `apply_model` sets these two where tasks take their times from their types: the relative error that
  /// all of them share, and each one's own.
  double of_types = 0;
  double within_types = 0;
  /// `allow_for_scale` sets these two: the types that sum up all samples, and how many times more those are.
  std::set<std::string, std::less<>> summaries{};
  double scale = 1;

  /// For `scale_samples(flow, times)`. A task that waits for all samples may then take as long as it did, or
  /// `times` as long, or anything between: one size cannot tell. Each replication draws the power.
  template <TaskCandidate T>
  void allow_for_scale(const Workflow<T>& flow, std::size_t times);

  [[nodiscard]] std::optional<Reach> reach(const WorkflowOnCloud& scene) const;
  void validate() const;
  void parts(auto& add) const;
};

template <TaskCandidate T>
void Extrapolation::allow_for_scale(const Workflow<T>& flow, std::size_t times) {
  const std::vector<bool> is_repeated = belongs_to_a_sample(flow);
  const detail::FlatWorkflow flat = detail::flatten(flow);
  std::vector<bool> needs_samples = is_repeated;
  for (const TaskId task : flat.topological_order) {
    for (const TaskId parent : flat.parents[task])
      needs_samples[task] = needs_samples[task] || needs_samples[parent];
    if (needs_samples[task] && !is_repeated[task] && flat.is_join[task] == 0)
      summaries.insert(flat.type_name(task));
  }
  scale = static_cast<double>(times);
}

inline std::optional<Reach> Extrapolation::reach(const WorkflowOnCloud& scene) const {
  return detail::reach_of(recorded, RunSize::of(scene));
}

inline void Extrapolation::validate() const {
  for (const double sd : {of_overheads, of_types, within_types, scale})
    detail::require_amount(sd, "extrapolation", "a deviation or the scale");
  for (const detail::CrowdExplanation& explanation : explanations)
    detail::require_positive(explanation.weight, "extrapolation", "an explanation's weight");
}

void Extrapolation::parts(auto& add) const {
  add(detail::DistantRun(recorded, of_overheads, of_types), !recorded.empty() || of_types > 0);
  add(detail::UnsureCrowd(recorded, explanations), !explanations.empty());
  add(noise::PerTask{noise::LogNormal(within_types)}, within_types > 0);
  add(detail::GrowingSummaries{summaries, scale}, !summaries.empty() && scale != 1);
}

}  // namespace virga
