// The methods under one name each, for choosing at run time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include <virga/forecast/baselines.hpp>
#include <virga/forecast/ensemble.hpp>
#include <virga/forecast/fitting.hpp>

namespace virga::forecast {

/// The ways to forecast, for choosing one at run time.
enum class Method : std::uint8_t {
  random,       ///< As in a fragment drawn at random: `by_random_fragment`.
  persistence,  ///< The slowdown so far goes on: `by_persistence`.
  fitting,      ///< The paper's Algorithm 1: `by_fitting`.
  ensemble,     ///< The default, from many weighted fragments: `by_ensemble`.
  plan,         ///< As on an idle cloud: `by_plan`.
  blind,        ///< Each task takes its median time: `by_blind_median`.
  median_run,   ///< As in the fragment with the median remaining time: `by_median_run`.
};

/// Every `Method`, in order, to loop over.
inline constexpr std::array methods{Method::random, Method::persistence, Method::fitting,   Method::ensemble,
                                    Method::plan,   Method::blind,       Method::median_run};

/// One value for each way to forecast.
template <class T>
struct PerMethod {
  std::array<T, methods.size()> values{};  ///< In the order of `methods`.

  /// The value of this method, to change.
  [[nodiscard]] constexpr T& operator[](Method method) { return values[static_cast<std::size_t>(method)]; }
  /// The value of this method.
  [[nodiscard]] constexpr const T& operator[](Method method) const {
    return values[static_cast<std::size_t>(method)];
  }
};

/// The method as the command line spells it, where fitting is "paper" and the ensemble "default".
constexpr std::string_view name_of(Method method) {
  return PerMethod<std::string_view>{
      {"random", "persistence", "paper", "default", "plan", "blind", "median-run"}}[method];
}

/// Forecasts in the way that `method` names. Options that it has no use for are ignored.
inline Forecast by_method(Method method, const Database& database, const Observation& observation,
                          const SearchOptions& search = {}, const FittingOptions& fitting = {},
                          const EnsembleOptions& ensemble = {}) {
  switch (method) {
    case Method::random: return by_random_fragment(database, observation, search);
    case Method::persistence: return by_persistence(observation);
    case Method::fitting: return by_fitting(database, observation, search, fitting);
    case Method::plan: return by_plan(observation);
    case Method::blind: return by_blind_median(database, observation, search);
    case Method::median_run: return by_median_run(database, observation, search);
    case Method::ensemble: break;
  }
  return by_ensemble(database, observation, search, ensemble);
}

}  // namespace virga::forecast
