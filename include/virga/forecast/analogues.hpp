// How the members of an ensemble are chosen: the fragments whose past is most like the run's.
#pragma once

#include <cstddef>

#include <virga/forecast/search.hpp>

namespace virga::forecast {

struct EnsembleOptions {
  /// A finished task's say falls by a factor of e for each such share of the time ahead since it ended.
  double memory = 0.2;
  /// The weights are as sharp as they can be while they rest on this many separate stretches of the log, or
  /// on four fifths of those that it has. Fragments that overlap tell one story, and count as one.
  double stretches = 40;
  /// The belief that the slowdown so far goes on counts as this many stretches against what the log shows.
  double belief_in_persistence = 10;
  std::size_t members = 200;  ///< Drawn by weight. Each gives one sample of the remaining time.
};

}  // namespace virga::forecast
