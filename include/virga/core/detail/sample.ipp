// Moments, quantiles and their standard errors.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include <virga/core/detail/sample.hpp>
#include <virga/core/error.hpp>

namespace virga::detail {

VIRGA_DECL Sample::Sample(std::vector<double> values) : values_(std::move(values)) {
  if (values_.empty()) return;
  // Summing offsets from the first value keeps the mean of equal values exact.
  double offset = 0;
  for (const double value : values_) offset += value - values_.front();
  mean_ = values_.front() + offset / size();
  double squares = 0;
  for (const double value : values_) squares += (value - mean_) * (value - mean_);
  sd_ = values_.size() < 2 ? 0 : std::sqrt(squares / (size() - 1));
}

VIRGA_DECL const std::vector<double>& Sample::sorted() const {
  const std::lock_guard lock(sorting_);
  if (sorted_.empty()) {
    sorted_ = values_;
    std::sort(sorted_.begin(), sorted_.end());
  }
  return sorted_;
}

VIRGA_DECL double Sample::quantile(double p) const {
  require_fraction(p, "quantile", "the probability");
  const auto& values = sorted();
  const double rank = p * (size() - 1);
  const auto below = static_cast<std::size_t>(rank);
  if (below + 1 >= values.size()) return values.back();
  return values[below] + (rank - static_cast<double>(below)) * (values[below + 1] - values[below]);
}

/// The rank of a quantile is binomial: the error is the slope of the quantiles times the rank's error.
VIRGA_DECL double Sample::quantile_error(double p) const {
  require_fraction(p, "quantile", "the probability");
  const double rank_error = std::max(std::sqrt(p * (1 - p) / size()), 1 / size());
  const double low = std::max(0.0, p - 2 * rank_error);
  const double high = std::min(1.0, p + 2 * rank_error);
  return (quantile(high) - quantile(low)) / (high - low) * rank_error;
}

VIRGA_DECL double Sample::error_of(double mean_weight, double sigmas) const {
  if (sd_ == 0) return 0;
  double squares = 0;
  for (const double value : values_) {
    const double z = (value - mean_) / sd_;
    const double influence = mean_weight * z + sigmas * (z * z - 1) / 2;
    squares += influence * influence;
  }
  return sd_ * std::sqrt(squares) / size();
}

VIRGA_DECL std::shared_ptr<const Sample> make_sample(std::vector<double> values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) fail("sample ", i, " is ", values[i], "; it must be finite");
  }
  return std::make_shared<const Sample>(std::move(values));
}

}  // namespace virga::detail
