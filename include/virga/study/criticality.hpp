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

/// How much one task, or all tasks of a type, count towards the makespan.
struct CriticalShare {
  std::string name{};    ///< That of the task or the type.
  double frequency = 0;  ///< The share of replications in which it is on the deciding path.
  Seconds time{};        ///< The mean time that the path spends on it.
};

/// What the deciding paths of many replications have in common. The figures are means over the replications
/// that did not fail, and are 0 if every one did.
struct Criticality {
  std::size_t runs = 0;    ///< The replications that were run, failed ones included.
  std::size_t failed = 0;  ///< Those in which a task used up its retries.
  /// By activity. It sums to the mean makespan, as do the times of `tasks` and of `types`.
  TimeSplit time{};
  Seconds queued{};                    ///< The mean of `DecidingPath::queued`.
  std::vector<CriticalShare> tasks{};  ///< An entry for each task, by `TaskId`.
  std::vector<CriticalShare> types{};  ///< An entry for each type, the one with the most time first.
};

/// The settings of `criticality`.
struct CriticalityOptions {
  std::size_t runs = 200;   ///< The replications to trace.
  std::uint64_t seed = 1;   ///< With the seed of a `repeat`, it traces the same replications.
  std::size_t threads = 0;  ///< 0 for all cores. The figures do not depend on it.
  Progress progress{};      ///< Counts replications.
};

/// Traces the `deciding_path` of replications 0, 1, 2, ... of the seed, which are those of `repeat`.
template <class = void>  // So that a program which does not use it need not compile it.
Criticality criticality(const BasicSimulation& simulation, const CriticalityOptions& options = {});

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/criticality.ipp>
#endif
