// The simple forecasts that any method has to beat.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <virga/forecast/search.hpp>

namespace virga::forecast {

/// Forecasts that the rest goes as in a fragment drawn at random.
inline Forecast by_random_fragment(const Database& database, const Observation& observation,
                                   const SearchOptions& search = {}) {
  const std::vector<std::size_t> fragments = detail::admitted_fragments(database, observation, search);
  const std::size_t drawn = fragments[Rng(search.seed).below(fragments.size())];
  return detail::forecast_of(observation, database[drawn].times, drawn);
}

/// Forecasts that each task takes its planned time, multiplied by the slowdown so far.
inline Forecast by_persistence(const Observation& observation) {
  const double slowdown = observation.slowdown();
  std::vector<Seconds> times(observation.plan().times().begin(), observation.plan().times().end());
  for (Seconds& time : times) time *= slowdown;
  return detail::forecast_of(observation, std::move(times));
}

/// Forecasts that the rest goes as on an idle cloud.
inline Forecast by_plan(const Observation& observation) {
  const auto planned = observation.plan().times();
  return detail::forecast_of(observation, {planned.begin(), planned.end()});
}

/// Forecasts that each task takes its median time over all fragments, whatever was observed.
inline Forecast by_blind_median(const Database& database, const Observation& observation,
                                const SearchOptions& search = {}) {
  const std::vector<std::size_t> fragments = detail::admitted_fragments(database, observation, search);
  std::vector<Seconds> column(fragments.size());
  const auto middle = column.begin() + static_cast<std::ptrdiff_t>(column.size() / 2);
  std::vector<Seconds> times(database.plan().size());
  for (std::size_t position = 0; position < times.size(); ++position) {
    for (std::size_t i = 0; i < column.size(); ++i) column[i] = database[fragments[i]].times[position];
    std::ranges::nth_element(column, middle);
    times[position] =
        column.size() % 2 == 1 ? *middle : (*middle + *std::max_element(column.begin(), middle)) / 2;
  }
  return detail::forecast_of(observation, std::move(times));
}

/// Forecasts that the rest goes as in the fragment whose remaining time is the median, whatever the slowdown
/// so far. Unlike `by_blind_median`, it keeps the rare waits that a whole run has.
inline Forecast by_median_run(const Database& database, const Observation& observation,
                              const SearchOptions& search = {}) {
  const std::vector<std::size_t> fragments = detail::admitted_fragments(database, observation, search);
  std::vector<std::pair<Seconds, std::size_t>> runs(fragments.size());
  for (std::size_t i = 0; i < runs.size(); ++i)
    runs[i] = {observation.remaining(database[fragments[i]].times), fragments[i]};
  const auto middle = runs.begin() + static_cast<std::ptrdiff_t>(runs.size() / 2);
  std::ranges::nth_element(runs, middle);
  return detail::forecast_of(observation, database[middle->second].times);
}

}  // namespace virga::forecast
