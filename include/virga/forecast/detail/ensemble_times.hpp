// From an ensemble's members to the remaining time, and to a time for each task.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include <virga/forecast/detail/members.hpp>

namespace virga::detail {

inline void validate(const forecast::EnsembleOptions& ensemble) {
  require_positive(ensemble.memory, "ensemble", "memory");
  require_positive(ensemble.stretches, "ensemble", "stretches");
  require_amount(ensemble.belief_in_persistence, "ensemble", "belief_in_persistence");
  if (ensemble.members == 0 || ensemble.members > 10'000)
    fail("ensemble: members is ", ensemble.members, "; it must be from 1 to 10000");
}

/// The run is a stretch of the log itself if it matches that to within rounding, and comes near no other.
/// A past that says little, such as an idle cloud's, matches in many places and so is not recognised.
inline bool is_recognised(const forecast::Database& database, std::span<const forecast::Match> matches) {
  constexpr double rounding = 1e-5;
  constexpr double clearly_other = 1e-3;
  if (matches.front().distance >= rounding) return false;
  for (const forecast::Match& match : matches) {
    if (match.distance >= clearly_other) return true;
    if (!database[match.fragment].overlaps(database[matches.front().fragment])) return false;
    // A neighbour with the very same past may go on in another way.
    if (&match != &matches.front() && match.distance < rounding) return false;
  }
  return false;
}

/// From the planned end of the last finished task that is compared, to that of the task at this position.
inline Seconds time_ahead(const forecast::Observation& observation, std::size_t position) {
  const std::span<const Seconds> ends = observation.plan().ends();
  const Seconds reached = observation.compared().empty() ? Seconds() : ends[observation.compared().back()];
  return std::max(ends[position] - reached, observation.plan().makespan() / 100);
}

/// One sample for each member. They are spread about their median, on a log scale, for resting on few
/// stretches of the log.
inline Distribution<Seconds> remaining_times(EnsembleSearch& search, const Analogues& analogues) {
  const forecast::Observation& observation = search.observation;
  PossibleTimes possible(observation, analogues);
  std::vector<Seconds> samples;
  std::vector<Seconds> times(observation.plan().size());
  for (std::size_t member = 0; member < analogues.members().size(); ++member) {
    if (member > 0 && search.stopwatch.is_past(0.7)) break;
    for (const std::size_t position : observation.unfinished())
      times[position] = possible.time(member, position);
    samples.push_back(observation.remaining(times));
  }
  Distribution<Seconds> drawn(samples);
  const Seconds median = drawn.median();
  if (median == Seconds()) return drawn;
  const Seconds least = std::min(drawn.min(), observation.remaining(observation.plan().times()));
  for (Seconds& sample : samples)
    sample =
        std::max(least, median * std::pow(sample / median, small_sample_widening(analogues.stretches())));
  return Distribution<Seconds>(samples);
}

/// Writes the members' typical time for each of these tasks. The less the log is trusted, the more the run's
/// own past counts: up to half.
inline void set_typical_times(EnsembleSearch& search, const Analogues& analogues,
                              std::span<const std::size_t> positions, std::span<Seconds> times) {
  const std::span<const Seconds> planned = search.observation.plan().times();
  const double slowdown = std::exp(Likeness(search.observation, forever).gap(planned).lag);
  const double own_share = search.observation.compared().empty() ? 0 : (1 - analogues.trust()) / 2;
  std::vector<double> column(analogues.members().size());
  for (const std::size_t position : positions) {
    if (search.stopwatch.is_past(0.9)) column.resize(1);
    for (std::size_t member = 0; member < column.size(); ++member)
      column[member] = analogues.time(member, position).count();
    times[position] = Seconds(std::pow(relative_median(column), 1 - own_share) *
                              std::pow(slowdown * planned[position].count(), own_share));
  }
}

/// The next tasks get ensembles of their own. They depend most on the latest past, and a log holds more
/// separate stretches of their length.
inline void refine_near_future(EnsembleSearch& search, std::span<Seconds> times) {
  const forecast::Observation& observation = search.observation;
  std::span<const std::size_t> rest = observation.unfinished();
  for (const double share : {0.06, 0.18}) {
    const auto is_near = [&](std::size_t position) {
      return time_ahead(observation, position) <= share * observation.plan().makespan();
    };
    const std::span<const std::size_t> band(rest.begin(),
                                            std::partition_point(rest.begin(), rest.end(), is_near));
    rest = rest.subspan(band.size());
    if (band.empty() || rest.empty() || search.stopwatch.is_past(0.4)) continue;
    const Analogues analogues(search, band, time_ahead(observation, band.back()));
    if (!search.stopwatch.ran_out()) set_typical_times(search, analogues, band, times);
  }
}

}  // namespace virga::detail
