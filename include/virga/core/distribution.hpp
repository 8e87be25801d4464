// Samples of one quantity, their summaries, and the sampling error of each summary.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <virga/core/detail/sample.hpp>
#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// A range of values that includes both its ends.
template <class T>
struct Interval {
  T low{};   ///< The least value in it.
  T high{};  ///< The greatest value in it.

  /// `high` minus `low`.
  [[nodiscard]] T width() const { return high - low; }
  /// Whether the value lies between the ends or on one.
  [[nodiscard]] bool contains(T value) const { return low <= value && value <= high; }
};

/// A probability estimated by counting, with its standard error.
struct Chance {
  double value = 0;  ///< The share of trials that were hits, from 0 to 1.
  double error = 0;  ///< The standard error of `value`.

  /// The estimate from at least one trial. The error is Agresti and Coull's, which stays above 0 when every
  /// trial or none is a hit.
  static Chance of(std::size_t hits, std::size_t trials) {
    const auto n = static_cast<double>(trials);
    const double padded = (static_cast<double>(hits) + 2) / (n + 4);
    return {static_cast<double>(hits) / n, std::sqrt(padded * (1 - padded) / (n + 4))};
  }
};

/// The samples of a quantity (`Seconds`, `double`, ...) in the order they were made. Copies are cheap. Each
/// `..._error` is a standard error: how far the figure would move under another seed. Asking an empty
/// distribution for a summary throws an `Error`.
template <class T = double>
class Distribution {
 public:
  Distribution() = default;
  /// Copies the samples. One that is not finite is an `InputError`.
  explicit Distribution(const std::vector<T>& samples) {
    std::vector<double> values(samples.size());
    for (std::size_t i = 0; i < samples.size(); ++i) values[i] = detail::bare(samples[i]);
    sample_ = detail::make_sample(std::move(values));
  }
  explicit Distribution(std::shared_ptr<const detail::Sample> sample) : sample_(std::move(sample)) {}

  /// The number of samples.
  [[nodiscard]] std::size_t size() const { return sample_ ? sample_->values().size() : 0; }
  /// Whether there is no sample, as when every run failed.
  [[nodiscard]] bool empty() const { return size() == 0; }
  /// The sample at this position, which must be below `size()`.
  [[nodiscard]] T operator[](std::size_t index) const { return T(sample().values()[index]); }
  /// A copy of all samples, with their unit.
  [[nodiscard]] std::vector<T> samples() const {
    std::vector<T> copy(size());
    for (std::size_t i = 0; i < copy.size(); ++i) copy[i] = (*this)[i];
    return copy;
  }

  /// The samples as bare numbers, without a copy. They last as long as any copy of the distribution does.
  [[nodiscard]] std::span<const double> values() const {
    return sample_ ? std::span<const double>(sample_->values()) : std::span<const double>();
  }

  /// The sum of the samples over their number.
  [[nodiscard]] T mean() const { return T(sample().mean()); }
  /// The standard deviation, with n - 1 as the divisor. It is 0 for a single sample.
  [[nodiscard]] T sd() const { return T(sample().sd()); }
  /// The least sample.
  [[nodiscard]] T min() const { return quantile(0); }
  /// The greatest sample.
  [[nodiscard]] T max() const { return quantile(1); }
  /// The value that half the samples lie below: `quantile(0.5)`.
  [[nodiscard]] T median() const { return quantile(0.5); }
  /// The value that the share `p` of the samples lie below, for `p` from 0 to 1. It is interpolated between
  /// the sorted samples, as R and NumPy do by default.
  [[nodiscard]] T quantile(double p) const { return T(sample().quantile(p)); }

  /// The central range that holds this share of single runs.
  [[nodiscard]] Interval<T> interval(double share = 0.95) const {
    detail::require_fraction(share, "interval", "the share");
    return {quantile((1 - share) / 2), quantile((1 + share) / 2)};
  }
  /// Bertot's normal-fit interval, mean ± `sigmas` × sd: 2 for his 95 %, 3 for his 99 %.
  [[nodiscard]] Interval<T> normal_interval(double sigmas = 2) const {
    return {mean() - sigmas * sd(), mean() + sigmas * sd()};
  }
  /// How many samples are no greater than the limit.
  [[nodiscard]] std::size_t count_at_most(T limit) const {
    if (empty()) return 0;
    const auto& values = sample().sorted();
    return static_cast<std::size_t>(std::upper_bound(values.begin(), values.end(), detail::bare(limit)) -
                                    values.begin());
  }
  /// The share of samples that are no greater than the limit.
  [[nodiscard]] Chance chance_at_most(T limit) const {
    return Chance::of(count_at_most(limit), sample().values().size());
  }

  /// `sd()` over the root of the number of samples.
  [[nodiscard]] T mean_error() const { return T(sample().sd() / std::sqrt(sample().size())); }
  /// How far `sd()` would move under another seed. It does not assume normal samples.
  [[nodiscard]] T sd_error() const { return T(sample().error_of(0, 1)); }
  /// How far `quantile(p)` would move under another seed.
  [[nodiscard]] T quantile_error(double p) const { return T(sample().quantile_error(p)); }
  /// The larger of the errors of the two ends of `normal_interval`.
  [[nodiscard]] T normal_interval_error(double sigmas = 2) const {
    return T(std::max(sample().error_of(1, sigmas), sample().error_of(1, -sigmas)));
  }

 private:
  [[nodiscard]] const detail::Sample& sample() const {
    if (empty()) detail::fail<Error>("the distribution has no samples: nothing was run, or every run failed");
    return *sample_;
  }

  std::shared_ptr<const detail::Sample> sample_;
};

}  // namespace virga
