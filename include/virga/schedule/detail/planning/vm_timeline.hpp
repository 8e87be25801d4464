// The cores and memory that a plan has given away on one VM, over time.
#pragma once

#include <cstddef>
#include <iterator>
#include <map>
#include <vector>

#include <virga/schedule/detail/planning/gaps.hpp>

namespace virga::detail {

struct Demand {
  int cores = 0;
  double memory = 0;
  bool operator==(const Demand&) const = default;
};

/// A task needs its cores and memory throughout, but not the same cores: the engine only counts them.
class VmTimeline {
 public:
  explicit VmTimeline(Demand capacity) : capacity_(capacity) {
    if (capacity.cores > 1) steps_ = {{0, {}}, {infinity, {}}};
  }

  /// The first time, not before `from`, at which the VM has room for `length`. The demand must fit the VM.
  double earliest(double from, double length, Demand demand) {
    if (capacity_.cores == 1) return single_core_.earliest(from, length);
    Openings& openings = openings_for(demand);
    for (;;) {
      const double start = openings.gaps.earliest(from, length);
      const double end = held_until(start, length);
      if (end == infinity) return start;
      auto step = step_at(start);
      while (step->first < end && has_room(step->second, demand)) ++step;
      if (step->first >= end) return start;
      from = std::next(step)->first;
      if (!has_room(step->second, openings.demand)) openings.gaps.take(step->first, from);
    }
  }

  /// `start` is what `earliest` gave, and the end is finite.
  void take(double start, double length, Demand demand) {
    const double end = held_until(start, length);
    if (capacity_.cores == 1) return single_core_.take(start, end);
    const auto last = split_at(end);
    for (auto step = split_at(start); step != last; ++step) {
      step->second.cores += demand.cores;
      step->second.memory += demand.memory;
    }
  }

 private:
  /// What is in use from each time until the next. The last step, at infinity, ends every walk.
  using Steps = std::map<double, Demand>;

  /// The times not yet found too full for a demand. Use only grows, so no search need look at those again.
  struct Openings {
    Demand demand;
    Gaps gaps{};
  };
  /// Beyond this many, a new amount of memory shares the openings of the next smaller one.
  static constexpr std::size_t most_openings = 16;

  Steps::iterator step_at(double time) { return std::prev(steps_.upper_bound(time)); }

  /// The step that begins at this time, made if need be.
  Steps::iterator split_at(double time) { return steps_.try_emplace(time, step_at(time)->second).first; }

  [[nodiscard]] bool has_room(Demand used, Demand demand) const {
    return demand.cores <= capacity_.cores - used.cores && demand.memory <= capacity_.memory - used.memory;
  }

  Openings& openings_for(Demand demand) {
    Openings* nearest = nullptr;
    for (Openings& openings : openings_) {
      if (openings.demand.cores != demand.cores || openings.demand.memory > demand.memory) continue;
      if (nearest == nullptr || openings.demand.memory > nearest->demand.memory) nearest = &openings;
    }
    if (nearest != nullptr && (nearest->demand == demand || openings_.size() >= most_openings))
      return *nearest;
    if (openings_.size() >= most_openings) demand.memory = 0;
    openings_.push_back({demand});
    return openings_.back();
  }

  Demand capacity_;
  Gaps single_core_;  ///< All that a one-core VM needs.
  Steps steps_;
  std::vector<Openings> openings_;
};

}  // namespace virga::detail
