// The cores and memory in use on a VM, as a step function of time.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include <virga/core/ids.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

struct Demand {
  int cores = 0;
  double memory = 0;

  bool operator==(const Demand&) const = default;
};

/// Steps are indices that stay valid. They form a skip list, so finding and splitting one are logarithmic.
class UsageSteps {
 public:
  /// One step from time 0 with nothing in use, and one at infinity that ends every walk.
  void open() {
    steps_.push_back({0, {}, 0});
    steps_.push_back({infinity, {}, 0});
    links_.assign(most_levels, 1);
  }

  [[nodiscard]] double begins(std::uint32_t step) const { return steps_[step].begins; }
  [[nodiscard]] Demand& used(std::uint32_t step) { return steps_[step].used; }
  [[nodiscard]] std::uint32_t next(std::uint32_t step, std::uint32_t level = 0) const {
    return links_[steps_[step].first_link + level];
  }

  /// The step that holds at this time, which must be finite.
  [[nodiscard]] std::uint32_t at(double time) const {
    std::uint32_t step = 0;
    for (std::uint32_t level = levels_; level-- > 0;) step = advance(step, level, time);
    return step;
  }

  /// The step that begins at this time, made if need be.
  std::uint32_t split(double time) {
    const std::uint32_t old = at(time);
    if (begins(old) == time) return old;
    const std::uint32_t added = narrow(steps_.size());
    // A quarter of the steps on each level reach the next.
    const auto height =
        std::min(most_levels, 1 + static_cast<std::uint32_t>(std::countr_zero(derive_key(0, added))) / 2);
    steps_.push_back({time, used(old), narrow(links_.size())});
    links_.resize(links_.size() + height);
    levels_ = std::max(levels_, height);
    std::uint32_t before = 0;
    for (std::uint32_t level = levels_; level-- > 0;) {
      before = advance(before, level, time);
      if (level >= height) continue;
      links_[steps_[added].first_link + level] = next(before, level);
      links_[steps_[before].first_link + level] = added;
    }
    return added;
  }

 private:
  struct Step {
    double begins;
    Demand used;
    std::uint32_t first_link;
  };
  static constexpr std::uint32_t most_levels = 12;

  [[nodiscard]] std::uint32_t advance(std::uint32_t step, std::uint32_t level, double time) const {
    while (begins(next(step, level)) <= time) step = next(step, level);
    return step;
  }

  std::vector<Step> steps_;
  std::vector<std::uint32_t> links_;  ///< For each step, the next on each of its levels.
  std::uint32_t levels_ = 1;
};

}  // namespace virga::detail
