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

/// Noise that widens a prediction by how far it lies from the recorded runs. It is a part of `FittedNoise`,
/// and adds nearly nothing on a recorded fleet with a recorded input. `Reach` defines the distance.
struct Extrapolation {
  /// The sizes of the runs that the model saw. With none, distance widens nothing.
  std::vector<RunSize> recorded{};
  double of_overheads = 0;  ///< The relative standard deviation of the engine's overheads at a distance of 1.
  /// For virga's own use: the accounts of contention that fit the runs. Each replication draws one.
  std::vector<detail::CrowdExplanation> explanations{};
  /// The relative error that all tasks share where they take their times from their types. `apply_model` sets
  /// it.
  double of_types = 0;
  double within_types = 0;  ///< Each such task's own relative error. `apply_model` sets it too.
  /// The types of the tasks that wait for all samples. `allow_for_scale` sets them.
  std::set<std::string, std::less<>> summaries{};
  double scale = 1;  ///< How many times the recorded number of samples there are now.

  /// Call this with the unscaled workflow before `scale_samples(flow, times)`. One recorded size cannot tell
  /// how a task that waits for all samples grows, so each replication gives such tasks between 1 and `times`
  /// times their time, evenly on a log scale.
  template <TaskCandidate T>
  void allow_for_scale(const Workflow<T>& flow, std::size_t times);

  /// How far a workflow on a cloud is from the recorded runs. Nothing if `recorded` is empty.
  [[nodiscard]] std::optional<Reach> reach(const WorkflowOnCloud& scene) const;
  /// Throws `InputError` for a figure that is negative or not finite.
  void validate() const;
  /// Hands the engine a policy for each source of doubt that is set.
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
  add(detail::GrowingSummaries(summaries, scale), !summaries.empty() && scale != 1);
}

}  // namespace virga
