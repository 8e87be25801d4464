// The summary of a distribution, as all of virga's JSON output gives it.
#pragma once

#include <string>

#include <nlohmann/json.hpp>

#include <virga/core/distribution.hpp>

namespace virga::io {

/// The mean, spread and quantiles of some samples, or null if there are none. `interval_95` holds 95 % of
/// single runs, and `mean_error` is the standard error of the mean. Times are seconds.
template <class T>
nlohmann::json summary_json(const Distribution<T>& samples) {
  using detail::bare;
  nlohmann::json summary;
  if (samples.empty()) return summary;
  summary["mean"] = bare(samples.mean());
  summary["mean_error"] = bare(samples.mean_error());
  summary["sd"] = bare(samples.sd());
  summary["min"] = bare(samples.min());
  summary["max"] = bare(samples.max());
  summary["p05"] = bare(samples.quantile(0.05));
  summary["p50"] = bare(samples.median());
  summary["p95"] = bare(samples.quantile(0.95));
  const Interval<T> interval = samples.interval(0.95);
  summary["interval_95"] = {bare(interval.low), bare(interval.high)};
  return summary;
}

/// JSON as the commands print it: indented, in ASCII, and with a line end. Bytes that are not UTF-8 become
/// U+FFFD.
inline std::string json_text(const nlohmann::json& json) {
  return json.dump(2, ' ', true, nlohmann::json::error_handler_t::replace) + '\n';
}

}  // namespace virga::io
