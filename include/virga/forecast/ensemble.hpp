// The default method: a weighted ensemble of the fragments whose past is most like the observed one.
#pragma once

#include <cstddef>
#include <vector>

#include <virga/forecast/analogues.hpp>
#include <virga/forecast/detail/ensemble_times.hpp>
#include <virga/forecast/search.hpp>

namespace virga::forecast {

/// The default method: forecasts from many fragments, weighted by how like the observed run their past is. It
/// is the only one that gives the remaining time as a distribution.
inline Forecast by_ensemble(const Database& database, const Observation& observation,
                            const SearchOptions& search = {}, const EnsembleOptions& ensemble = {}) {
  detail::validate(ensemble);
  detail::EnsembleSearch shared{database,         observation,
                                ensemble,         detail::Stopwatch(search.budget),
                                Rng(search.seed), detail::admitted_fragments(database, observation, search)};
  const Seconds ahead = detail::time_ahead(observation, database.plan().size() - 1);
  const detail::Analogues analogues(shared, observation.unfinished(), ahead);

  const detail::Likeness whole_past(observation, forever);
  const auto distance = [&](std::size_t fragment) {
    return whole_past.gap(database[fragment].times).distance;
  };
  const std::vector<Match> matches =
      detail::rank_fragments(shared.admitted, distance, shared.rng, shared.stopwatch);
  const std::size_t best = matches.front().fragment;
  if (!shared.stopwatch.ran_out() && detail::is_recognised(database, matches) &&
      !detail::has_overdue(observation, database[best].times)) {
    Forecast found = detail::forecast_of(observation, database[best].times, best);
    found.recognised = true;
    return found;
  }

  Forecast made{.now = observation.now(),
                .remaining = detail::remaining_times(shared, analogues),
                .times = database[best].times,
                .fragment = best,
                .stretches = analogues.stretches()};
  detail::set_typical_times(shared, analogues, observation.unfinished(), made.times);
  detail::refine_near_future(shared, made.times);
  made.cut_short = shared.stopwatch.ran_out();
  return made;
}

}  // namespace virga::forecast
