// One thread's engine. It picks the fastest path that gives the right answer, and keeps its memory between
// runs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include <virga/core/detail/owner.hpp>
#include <virga/engine/detail/loop/event_loop.hpp>
#include <virga/engine/detail/luck.hpp>
#include <virga/engine/detail/paths/greedy_path.hpp>
#include <virga/engine/detail/paths/lane_path.hpp>
#include <virga/engine/detail/paths/plain_case.hpp>
#include <virga/engine/setup.hpp>

namespace virga::detail {

class Workspace {
 public:
  /// Throws `InputError` if the simulation cannot run.
  [[gnu::noinline]] explicit Workspace(std::shared_ptr<const Setup> setup)
      : setup_(std::move(setup)), luck_(*setup_) {
    validate(*setup_);
    if (!PlainCase::applies(*setup_, luck_)) return;
    plain_.emplace(*setup_);
    if (GreedyPath::applies(*setup_, *plain_)) greedy_ = Owner(new GreedyPath(*setup_, luck_, *plain_));
  }
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  Outcome run(Replication replication, std::span<Watcher* const> watchers = {}) {
    if (greedy_ && watchers.empty()) {
      if (const auto outcome = greedy_->run(replication)) return *outcome;
    }
    return event_loop().run(replication, watchers);
  }

  /// As many replications from `first` on as `outcomes` holds. `part_makespans` takes those of the parts of a
  /// merged workflow, replication after replication.
  void run_many(Replication first, std::span<Outcome> outcomes, Seconds* part_makespans = nullptr) {
    LanePath* const lanes = outcomes.size() > 1 ? lane_path() : nullptr;
    for (std::size_t done = 0; done < outcomes.size();) {
      const Replication next{first.seed, first.index + done};
      const std::size_t count = std::min(LanePath::lanes, outcomes.size() - done);
      if (lanes != nullptr) {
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

  /// The path that many replications take, for tests and benchmarks to check.
  enum class Path : std::uint8_t { event_loop, greedy, lanes };
  Path path() { return lane_path() != nullptr ? Path::lanes : greedy_ ? Path::greedy : Path::event_loop; }

 private:
  /// Writes a fast path's outcomes, and has the event loop run those that it left. Gives their number.
  std::size_t complete(Replication first, std::span<const std::optional<Outcome>> results, Outcome* out) {
    for (std::size_t i = 0; i < results.size(); ++i)
      out[i] = results[i] ? *results[i] : event_loop().run({first.seed, first.index + i}, {});
    return results.size();
  }

  EventLoop& event_loop() {
    if (!loop_) loop_ = Owner(new EventLoop(*setup_, luck_));
    return *loop_;
  }

  [[gnu::noinline]] LanePath* lane_path() {
    if (std::exchange(lanes_tried_, true) || !plain_ || !LanePath::applies(*setup_, luck_))
      return lanes_.get();
    const Plan* plan = nullptr;
    if (setup_->scheduler.is_planner && !event_loop().replans()) {
      plan = &event_loop().fixed_plan();
      if (plan->order.empty()) return nullptr;
    } else if (setup_->scheduler.is_greedy && setup_->fleet().kinds.size() == 1 &&
               plain_->cores() >= setup_->flow().size()) {
      plan = &no_plan_;
    }
    if (plan != nullptr) lanes_ = Owner(new LanePath(*setup_, luck_, *plain_, *plan));
    return lanes_.get();
  }

  std::shared_ptr<const Setup> setup_;
  Luck luck_;
  std::optional<PlainCase> plain_;
  Owner<GreedyPath> greedy_;
  Owner<LanePath> lanes_;
  Plan no_plan_;
  bool lanes_tried_ = false;
  Owner<EventLoop> loop_;
};

}  // namespace virga::detail
