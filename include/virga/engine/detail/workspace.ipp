// The choice among the engine's paths.
#pragma once

#include <algorithm>
#include <utility>

#include <virga/engine/detail/loop/event_loop.hpp>
#include <virga/engine/detail/paths/greedy_path.hpp>
#include <virga/engine/detail/paths/lane_path.hpp>
#include <virga/engine/detail/paths/packing_path.hpp>
#include <virga/engine/detail/paths/supported.hpp>
#include <virga/engine/detail/setup_checks.hpp>
#include <virga/engine/detail/workspace.hpp>

namespace virga::detail {

[[gnu::cold]] VIRGA_DECL Workspace::Workspace(std::shared_ptr<const Setup> setup)
    : setup_(std::move(setup)), draws_(std::make_unique<NoiseDraws>(*setup_)) {
  validate(*setup_);
  if (!fast_paths_support(*setup_, *draws_)) return;
  fleet_ = std::make_unique<FixedFleet>(*setup_);
  is_plain_ = is_plain_case(*setup_, *draws_);
  choose_paths();
}

[[gnu::cold]] VIRGA_DECL void Workspace::choose_paths() {
  computes_ahead_ = draws_->computes_ahead();
  lanes_.reset();
  lanes_tried_ = false;
  if (is_plain_ && GreedyPath::applies(*setup_, *fleet_)) {
    greedy_ = std::make_unique<GreedyPath>(*setup_, *draws_, *fleet_);
  } else if (PackingPath::applies(*setup_)) {
    packing_ = std::make_unique<PackingPath>(*setup_, *draws_, *fleet_);
  }
}

VIRGA_DECL bool Workspace::has_to_choose_again() {
  if (computes_ahead_ == draws_->computes_ahead()) return false;
  choose_paths();
  return true;
}

[[gnu::cold]] VIRGA_DECL Workspace::~Workspace() = default;

VIRGA_DECL Outcome Workspace::run(Replication replication, std::span<ErasedObserver* const> observers) {
  if ((greedy_ || packing_) && observers.empty()) {
    const auto outcome = greedy_ ? greedy_->run(replication) : packing_->run(replication);
    if (has_to_choose_again()) return run(replication);
    ++fast_runs_;
    return outcome ? *outcome : fall_back(replication);
  }
  return event_loop().run(replication, observers);
}

VIRGA_DECL void Workspace::run_many(Replication first, std::span<Outcome> outcomes, Seconds* part_makespans) {
  for (std::size_t done = 0; done < outcomes.size();) {
    const Replication next{first.seed, first.index + done};
    const std::size_t count = std::min(LanePath::lanes, outcomes.size() - done);
    if (LanePath* const lanes = outcomes.size() > 1 ? lane_path() : nullptr) {
      done += complete(next, std::span(lanes->run(next, count).data(), count), &outcomes[done]);
    } else if (count > 1 && greedy_ && greedy_->runs_pairs()) {
      done += complete(next, greedy_->run_pair(next), &outcomes[done]);
    } else {
      outcomes[done++] = run(next);
      if (part_makespans == nullptr) continue;
      for (const auto& part : setup_->flow().parts) *part_makespans++ = loop_->makespan(part);
    }
  }
}

VIRGA_DECL std::size_t Workspace::complete(Replication first, std::span<const std::optional<Outcome>> results,
                                           Outcome* out) {
  if (has_to_choose_again()) return 0;
  for (std::size_t i = 0; i < results.size(); ++i)
    out[i] = results[i] ? *results[i] : fall_back({first.seed, first.index + i});
  return results.size();
}

VIRGA_DECL Outcome Workspace::fall_back(Replication replication) {
  // The packing path takes half the loop's time, so it does not pay where it leaves most runs to that.
  if (2 * ++fallbacks_ > fast_runs_ + 2) packing_.reset();
  event_loop().always_count_credits();
  return event_loop().run(replication, {});
}

VIRGA_DECL EventLoop& Workspace::event_loop() {
  if (!loop_) loop_ = std::make_unique<EventLoop>(*setup_, *draws_);
  return *loop_;
}

VIRGA_DECL LanePath* Workspace::lane_path() {
  if (std::exchange(lanes_tried_, true) || !is_plain_ || !LanePath::applies(*setup_, *draws_))
    return lanes_.get();
  const Plan* plan = nullptr;
  if (setup_->scheduler.is_planner && !setup_->scheduler.has_hooks && !event_loop().replans()) {
    plan = &event_loop().fixed_plan();
    if (plan->order.empty()) return nullptr;
  } else if (setup_->scheduler.queue != Queueing::other && setup_->fleet().kinds.size() == 1 &&
             fleet_->cores() >= setup_->flow().size()) {
    plan = &no_plan_;
  }
  if (plan != nullptr) lanes_ = std::make_unique<LanePath>(*setup_, *draws_, *fleet_, *plan);
  return lanes_.get();
}

}  // namespace virga::detail
