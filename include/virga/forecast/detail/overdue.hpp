// A task that is still under way rules out every time for it that has passed already.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include <virga/forecast/analogues.hpp>

namespace virga::detail {

/// A fragment's times are kept to 24 bits, so one that ends in this very instant may seem just too short.
inline bool is_overdue(const forecast::Observation& observation, std::size_t position, Seconds time) {
  return observation.elapsed(position) > time * (1 + 1e-6);
}

inline bool has_overdue(const forecast::Observation& observation, std::span<const Seconds> times) {
  return std::any_of(
      observation.unfinished().begin(), observation.unfinished().end(),
      [&](std::size_t position) { return is_overdue(observation, position, times[position]); });
}

/// The times of an ensemble's members, given that the tasks under way have not ended.
class PossibleTimes {
 public:
  PossibleTimes(const forecast::Observation& observation, const Analogues& analogues)
      : observation_(observation), analogues_(analogues), survivors_(observation.plan().size()) {}

  /// A member whose time has passed borrows that of one whose time has not. Against k of those, the task
  /// outlasts them all with a chance of 1 / (k + 1). Then nothing is known but by how much it is overdue: the
  /// rest is taken to be exponential, with that as its median.
  [[nodiscard]] Seconds time(std::size_t member, std::size_t position) {
    const Seconds own = analogues_.time(member, position);
    if (!is_overdue(observation_, position, own)) return own;
    const std::vector<Seconds>& others = survivors(position);
    if (const std::size_t turn = member % (others.size() + 1); turn < others.size()) return others[turn];
    // Steps of the golden ratio spread evenly, however few members the budget leaves time for.
    const double share = std::fmod(0.5 + static_cast<double>(member) * std::numbers::phi, 1.0);
    const Seconds elapsed = observation_.elapsed(position);
    return elapsed - (elapsed - own) * std::log2(1 - share);
  }

 private:
  struct Survivors {
    bool are_listed = false;
    std::vector<Seconds> times{};
  };

  const std::vector<Seconds>& survivors(std::size_t position) {
    Survivors& found = survivors_[position];
    if (std::exchange(found.are_listed, true)) return found.times;
    for (std::size_t member = 0; member < analogues_.members().size(); ++member) {
      const Seconds time = analogues_.time(member, position);
      if (!is_overdue(observation_, position, time)) found.times.push_back(time);
    }
    return found.times;
  }

  const forecast::Observation& observation_;
  const Analogues& analogues_;
  std::vector<Survivors> survivors_;  ///< By position.
};

}  // namespace virga::detail
