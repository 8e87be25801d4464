// The members of an ensemble: the fragments whose past is most like the run's, corrected toward it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <virga/forecast/analogues.hpp>
#include <virga/forecast/detail/likeness.hpp>
#include <virga/forecast/search.hpp>

namespace virga::detail {

/// What all the searches of one forecast share.
struct EnsembleSearch {
  const forecast::Database& database;
  const forecast::Observation& observation;
  forecast::EnsembleOptions options;
  Stopwatch stopwatch;
  Rng rng;
  std::vector<std::size_t> admitted;
};

class Analogues {
 public:
  /// For the tasks at these positions, the last of which is planned to end `ahead` from now.
  Analogues(EnsembleSearch& search, std::span<const std::size_t> positions, Seconds ahead)
      : search_(search), database_(search.database), lags_(database_.size()) {
    const forecast::Observation& observation = search.observation;
    const Likeness past(observation, search.options.memory * ahead);
    const auto distance = [&](std::size_t fragment) {
      const Likeness::Gap gap = past.gap(database_[fragment].times);
      lags_[fragment] = gap.lag;
      return gap.distance;
    };
    matches_ = rank_fragments(search.admitted, distance, search.rng, search.stopwatch);

    const Seconds length = ahead * observation.slowdown();
    members_ = draw(matches_.size());
    stretches_ = count_stretches(database_, members_, length);
    trust_ = stretches_ / (stretches_ + search.options.belief_in_persistence);
    fit_correction(positions);
    sharpen(length);
  }

  /// A fragment is there as often as its weight asks. They are in random order, as the budget may leave time
  /// for only the first few.
  [[nodiscard]] std::span<const std::size_t> members() const { return members_; }
  [[nodiscard]] double stretches() const { return stretches_; }
  /// In the log as against persistence, from 0 to 1.
  [[nodiscard]] double trust() const { return trust_; }

  /// A member's time for a task. The correction for load never makes it faster than on an idle cloud.
  [[nodiscard]] Seconds time(std::size_t member, std::size_t position) const {
    const Seconds own = database_[members_[member]].times[position];
    return beyond_load_ *
           std::max(for_load_[member] * own, std::min(own, database_.plan().times()[position]));
  }

 private:
  /// Weights fall in a straight line from the nearest match to 0 at `reach`. The draws are evenly spaced.
  [[nodiscard]] std::vector<std::size_t> draw(std::size_t reach) {
    std::vector<std::size_t> drawn(search_.options.members);
    for (std::size_t i = 0; i < drawn.size(); ++i) {
      const double share = (static_cast<double>(i) + 0.5) / static_cast<double>(drawn.size());
      drawn[i] = matches_[static_cast<std::size_t>(static_cast<double>(reach) * (1 - std::sqrt(1 - share)))]
                     .fragment;
    }
    shuffle(drawn, search_.rng);
    return drawn;
  }

  /// Regresses the members' future lag on their past one, to learn how much of a difference lasts. Where the
  /// run lies beyond every fragment, the log does not explain it, and that part is taken to last in full.
  void fit_correction(std::span<const std::size_t> positions) {
    const auto lag_of = [&](const forecast::Match& match) { return lags_[match.fragment]; };
    const auto [least, most] = std::ranges::minmax_element(matches_, {}, lag_of);
    beyond_load_ = std::exp(std::clamp(0.0, lag_of(*least), lag_of(*most)));

    const Likeness future(database_.plan(), positions, pick_times(database_.plan().times(), positions),
                          forever);
    double mean = 0;
    for (const std::size_t member : members_) mean += lags_[member] / static_cast<double>(members_.size());
    double squares = 0;
    double products = 0;
    for (const std::size_t member : members_) {
      if (search_.stopwatch.is_past(0.6)) return;
      squares += (lags_[member] - mean) * (lags_[member] - mean);
      products += (lags_[member] - mean) * future.gap(database_[member].times).lag;
    }
    if (squares > 1e-12) carry_over_ = std::clamp(trust_ * products / squares + (1 - trust_), 0.0, 1.0);
  }

  void sharpen(Seconds length) {
    const double wanted = std::min(search_.options.stretches, 0.8 * stretches_);
    for (std::size_t reach = matches_.size() * 3 / 4; reach > 0; reach = reach * 3 / 4) {
      if (search_.stopwatch.is_past(0.6)) break;
      std::vector<std::size_t> nearer = draw(reach);
      const double stretches = count_stretches(database_, nearer, length);
      if (stretches < wanted) break;
      members_ = std::move(nearer);
      stretches_ = stretches;
    }
    for (const std::size_t member : members_)
      for_load_.push_back(std::pow(std::exp(lags_[member]) / beyond_load_, carry_over_));
  }

  EnsembleSearch& search_;
  const forecast::Database& database_;
  std::vector<double> lags_;  ///< By fragment: of the run behind it.
  std::vector<forecast::Match> matches_;
  std::vector<std::size_t> members_;
  std::vector<double> for_load_;  ///< By member: the factor on its times.
  double stretches_ = 1;
  double trust_ = 0;
  double carry_over_ = 1;
  double beyond_load_ = 1;
};

/// A task that is still under way rules out every time for it that has passed already.
/// A fragment's times are kept to 24 bits, so one that ends in this very instant may seem just too short.
inline bool is_overdue(const forecast::Observation& observation, std::size_t position, Seconds time) {
  return observation.elapsed(position) > time * (1 + 1e-6);
}

inline bool has_overdue(const forecast::Observation& observation, std::span<const Seconds> times) {
  return std::ranges::any_of(observation.unfinished(), [&](std::size_t position) {
    return is_overdue(observation, position, times[position]);
  });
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
  const std::vector<Seconds>& survivors(std::size_t position) {
    if (survivors_[position]) return *survivors_[position];
    std::vector<Seconds>& times = survivors_[position].emplace();
    for (std::size_t member = 0; member < analogues_.members().size(); ++member) {
      const Seconds time = analogues_.time(member, position);
      if (!is_overdue(observation_, position, time)) times.push_back(time);
    }
    return times;
  }

  const forecast::Observation& observation_;
  const Analogues& analogues_;
  std::vector<std::optional<std::vector<Seconds>>> survivors_;  ///< By position, once needed.
};

}  // namespace virga::detail
