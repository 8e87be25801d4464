// The noise policies that `Extrapolation` is made of.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/crowd_explanation.hpp>
#include <virga/calibrate/reach.hpp>
#include <virga/core/rng.hpp>
#include <virga/noise/attempt.hpp>
#include <virga/noise/drawn.hpp>

namespace virga::detail {

// Relative standard deviations at a distance of 1. docs/accuracy.md names the runs that they were set on.
inline constexpr double doubt_of_task_times = 0.02;
inline constexpr double doubt_of_crowd = 0.07;
/// Beyond this, a lognormal's tail is so long that no number of replications would settle the mean.
inline constexpr double widest_doubt = 0.7;

class DistantRun {
 public:
  DistantRun(std::vector<RunSize> recorded, double of_overheads, double of_types)
      : recorded_(std::move(recorded)), overheads_(of_overheads), times_(of_types) {}

  void prepare_for(const WorkflowOnCloud& scene) {
    const double distance = reach_of(recorded_, RunSize::of(scene)).value_or(Reach()).distance();
    times_ = std::hypot(times_, doubt_of_task_times * std::sqrt(distance));
    overheads_ *= distance;
  }
  double on_run(Rng& rng) const { return noise::LogNormal(std::min(widest_doubt, times_))(rng); }
  double on_overheads(Rng& rng) const { return noise::LogNormal(std::min(widest_doubt, overheads_))(rng); }

 private:
  std::vector<RunSize> recorded_;
  double overheads_;
  double times_;
};

class UnsureCrowd {
 public:
  UnsureCrowd(std::vector<RunSize> recorded, std::vector<CrowdExplanation> explanations)
      : source_(std::make_shared<Source>(Source{std::move(recorded), std::move(explanations)})) {}

  void prepare_for(const WorkflowOnCloud& scene) {
    if (!scene.platform().contention.shares_io()) return;
    const auto vms = static_cast<double>(scene.vms().size());
    auto table = std::make_shared<std::vector<Slowdown>>();
    const std::vector<std::string>& types = scene.data().flow->type_names;
    for (const CrowdExplanation& explanation : source_->explanations) {
      for (const std::string& type : types) {
        const auto found = explanation.by_type.find(type);
        const auto [own, shared] =
            found == explanation.by_type.end() ? CrowdExplanation::Factors() : found->second;
        table->emplace_back(own, shared / std::pow(vms, explanation.extra_growth), 1);
      }
      total_weight_ += explanation.weight;
    }
    table_ = std::move(table);
    types_ = types.size();
    sd_ =
        std::min(widest_doubt,
                 doubt_of_crowd * reach_of(source_->recorded, RunSize::of(scene)).value_or(Reach()).by_fleet);
  }

  double on_run(Rng& rng) {
    double left = rng.uniform() * total_weight_;
    for (row_ = 0; row_ + 1 < source_->explanations.size(); ++row_) {
      left -= source_->explanations[row_].weight;
      if (left < 0) break;
    }
    crowd_ = noise::LogNormal(sd_)(rng);
    return 1;
  }

  Slowdown on_compute(const BasicAttempt& attempt, Rng&) const {
    const FlatWorkflow& flow = *attempt.scene().data().flow;
    if (!table_ || flow.io_bytes[attempt.task_id()] == 0) return {};
    return (*table_)[row_ * types_ + flow.type[attempt.task_id()]] * Slowdown(1, crowd_, 1);
  }

 private:
  struct Source {
    std::vector<RunSize> recorded;
    std::vector<CrowdExplanation> explanations;
  };

  std::shared_ptr<const Source> source_;  ///< Shared, since a policy is copied for each replication.
  std::shared_ptr<const std::vector<Slowdown>> table_;  ///< A row for each explanation, by type.
  std::size_t types_ = 0;
  double total_weight_ = 0;
  double sd_ = 0;
  std::size_t row_ = 0;
  double crowd_ = 1;
};

class GrowingSummaries {
 public:
  GrowingSummaries(const std::set<std::string, std::less<>>& types, double scale)
      : types_(std::make_shared<const Types>(types)), scale_(scale) {}

  void prepare_for(const WorkflowOnCloud& scene) {
    for (const std::string& type : scene.data().flow->type_names) grows_.push_back(types_->contains(type));
  }
  double on_run(Rng& rng) {
    factor_ = std::pow(scale_, rng.uniform());
    return 1;
  }
  double on_compute(const BasicAttempt& attempt, Rng&) const {
    return grows_[attempt.scene().data().flow->type[attempt.task_id()]] ? factor_ : 1;
  }

 private:
  using Types = std::set<std::string, std::less<>>;

  std::shared_ptr<const Types> types_;  ///< Shared, since a policy is copied for each replication.
  std::vector<bool> grows_;             ///< By type.
  double scale_;
  double factor_ = 1;
};

}  // namespace virga::detail
