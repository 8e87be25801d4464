// Where the risk lies: which tasks decide the makespan, how often, and on what the time goes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <virga/core/parallel.hpp>
#include <virga/study/deciding_path.hpp>
#include <virga/study/simulation.hpp>

namespace virga {

/// Of one task, or of all tasks of a type.
struct CriticalShare {
  std::string name{};
  double frequency = 0;  ///< The share of replications in which it is on the deciding path.
  Seconds time{};        ///< The mean time that the path spends on it.
};

/// Means over the replications that did not fail. All are 0 if every one did.
struct Criticality {
  std::size_t runs = 0;
  std::size_t failed = 0;
  TimeSplit time{};  ///< Sums to the mean makespan, as do the times of `tasks` and of `types`.
  Seconds queued{};  ///< As in `DecidingPath`.
  std::vector<CriticalShare> tasks{};  ///< By task.
  std::vector<CriticalShare> types{};  ///< The one with the most time first.
};

struct CriticalityOptions {
  std::size_t runs = 200;
  std::uint64_t seed = 1;
  std::size_t threads = 0;  ///< 0 for all cores. The figures do not depend on it.
  Progress progress{};
};

/// Traces the `deciding_path` of replications 0, 1, 2, ... of the seed, which are those of `repeat`.
template <class = void>  // So that a program which does not use it need not compile it.
Criticality criticality(const BasicSimulation& simulation, const CriticalityOptions& options = {});

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/criticality.ipp>
#endif
