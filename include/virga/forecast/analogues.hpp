// How the members of an ensemble are chosen: the fragments whose past is most like the run's.
#pragma once

#include <cstddef>

#include <virga/forecast/search.hpp>

namespace virga::forecast {

/// How `by_ensemble` chooses and weighs its fragments.
struct EnsembleOptions {
  /// How fast old evidence fades, as a share of the time ahead. A finished task's weight falls by a factor of
  /// e for each such share that has passed since it ended.
  double memory = 0.2;
  /// The nearest fragments get as much weight as they can while the ensemble still rests on this many
  /// separate stretches of the log, or on four fifths of those that it has. Fragments that overlap count as
  /// one.
  double stretches = 40;
  /// How strongly the slowdown so far is assumed to go on. The assumption weighs as much as this many
  /// stretches of the log.
  double belief_in_persistence = 10;
  /// How many fragments are drawn, by weight. Each gives one sample of the remaining time.
  std::size_t members = 200;
};

}  // namespace virga::forecast
