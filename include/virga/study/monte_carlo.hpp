// Many replications on many threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include <virga/core/parallel.hpp>
#include <virga/engine/detail/setup.hpp>
#include <virga/engine/observer.hpp>
#include <virga/study/result.hpp>

namespace virga {

/// How exactly a figure of the makespan is to be known.
struct Precision {
  double relative = 0.01;            ///< Half the width of its 95 % confidence interval, over the figure.
  std::optional<double> quantile{};  ///< The figure: this quantile, or else the mean.
  std::size_t max_runs = 1'000'000;  ///< It stops here even if the figure is not yet that exact.
};

/// The settings of `Simulation::repeat`.
struct RepeatOptions {
  std::size_t runs = 1000;               ///< The number of replications; with a precision, the fewest.
  std::uint64_t seed = 1;                ///< The same seed gives the same samples.
  std::size_t threads = 0;               ///< 0 for all cores. The samples do not depend on it.
  std::optional<Precision> precision{};  ///< If set, replications are added until it is reached.
  Progress progress{};                   ///< Counts replications. With a precision, the total may grow.
};

namespace detail {

/// Each replication keeps about 200 bytes.
inline constexpr std::size_t most_runs = 100'000'000;

VIRGA_DECL Result repeat(const std::shared_ptr<const Setup>& setup, const RepeatOptions& options);

}  // namespace detail
}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/monte_carlo.ipp>
#endif
