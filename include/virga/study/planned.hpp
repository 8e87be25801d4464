// What a planner expects of a simulation, to set beside what happens.
#pragma once

#include <virga/schedule/timetable.hpp>
#include <virga/study/simulation.hpp>

namespace virga {
namespace detail {

template <class P>
struct TimetableRecorder {
  const P* planner;
  Timetable* timetable;

  [[nodiscard]] Plan plan(const auto& view) const {
    *timetable = planner->timetable(view);
    return timetable->plan();
  }
};

}  // namespace detail

/// The timetable that a planner makes for a simulation. The planner sees the simulation's estimator, and the
/// VMs' speeds in this replication, which is run once.
template <TaskCandidate T, VmCandidate V, TimedPlanner<View<T, V>> P>
Timetable planned(const Simulation<T, V>& simulation, const P& planner, Replication replication = {}) {
  Timetable timetable;
  simulation.scheduler(detail::TimetableRecorder<P>{&planner, &timetable}).run(replication);
  return timetable;
}

}  // namespace virga
