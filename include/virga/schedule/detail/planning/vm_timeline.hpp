// The cores and memory that a plan has given away on one VM, over time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/schedule/detail/planning/gaps.hpp>
#include <virga/schedule/detail/planning/usage_steps.hpp>

namespace virga::detail {

/// A task needs its cores and memory throughout, but not the same cores: the engine only counts them.
class VmTimeline {
 public:
  explicit VmTimeline(Demand capacity) : capacity_(capacity) {
    if (capacity.cores > 1) steps_.open();
  }

  /// The first time, not before `from`, at which the VM has room for `length`. The demand must fit the VM.
  double earliest(double from, double length, Demand demand) {
    if (capacity_.cores == 1) return single_core_.earliest(from, length);
    Openings& openings = openings_for(demand);
    for (;;) {
      const double start = openings.gaps.earliest(from, length);
      const double end = held_until(start, length);
      if (end == infinity) return start;
      std::uint32_t step = steps_.at(start);
      while (steps_.begins(step) < end && has_room(steps_.used(step), demand)) step = steps_.next(step);
      if (steps_.begins(step) >= end) return start;
      from = steps_.begins(steps_.next(step));
      if (!has_room(steps_.used(step), openings.demand)) openings.gaps.take(steps_.begins(step), from);
    }
  }

  /// `start` is what `earliest` gave, and the end is finite.
  void take(double start, double length, Demand demand) {
    const double end = held_until(start, length);
    if (capacity_.cores == 1) return single_core_.take(start, end);
    const std::uint32_t last = steps_.split(end);
    for (std::uint32_t step = steps_.split(start); step != last; step = steps_.next(step)) {
      steps_.used(step).cores += demand.cores;
      steps_.used(step).memory += demand.memory;
    }
  }

 private:
  /// The times not yet found too full for a demand. Use only grows, so no search need look at those again.
  struct Openings {
    Demand demand;
    Gaps gaps{};
  };
  /// Beyond this many, a new amount of memory shares the openings of the next smaller one.
  static constexpr std::size_t most_openings = 16;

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
  UsageSteps steps_;
  std::vector<Openings> openings_;
};

}  // namespace virga::detail
