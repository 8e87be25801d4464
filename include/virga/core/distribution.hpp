// Samples of one quantity, their summaries, and the sampling error of each summary.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include <virga/core/detail/array.hpp>
#include <virga/core/detail/owner.hpp>
#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga {

template <class T>
struct Interval {
  T low{};
  T high{};

  [[nodiscard]] T width() const { return high - low; }
  [[nodiscard]] bool contains(T value) const { return low <= value && value <= high; }
};

/// A probability estimated by counting, with its standard error.
struct Chance {
  double value = 0;
  double error = 0;

  /// The error is Agresti and Coull's, which stays above 0 when every trial or none is a hit.
  static Chance of(std::size_t hits, std::size_t trials) {
    const auto n = static_cast<double>(trials);
    const double padded = (static_cast<double>(hits) + 2) / (n + 4);
    return {static_cast<double>(hits) / n, std::sqrt(padded * (1 - padded) / (n + 4))};
  }
};

namespace detail {

/// The statistics of `Distribution`, on bare numbers. It sorts when a quantile is first asked for.
class Sample {
 public:
  explicit Sample(Array<double> values) : values_(std::move(values)) {
    if (values_.empty()) return;
    // Summing offsets from the first value keeps the mean of equal values exact.
    double offset = 0;
    for (const double value : values_) offset += value - values_.front();
    mean_ = values_.front() + offset / size();
    double squares = 0;
    for (const double value : values_) squares += (value - mean_) * (value - mean_);
    sd_ = values_.size() < 2 ? 0 : std::sqrt(squares / (size() - 1));
  }

  explicit Sample(const std::vector<double>& values) : Sample(copy_of(values)) {}

  [[nodiscard]] const Array<double>& values() const { return values_; }
  [[nodiscard]] double size() const { return static_cast<double>(values_.size()); }
  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double sd() const { return sd_; }

  [[nodiscard]] const Array<double>& sorted() const {
    const std::lock_guard lock(sorting_);
    if (sorted_.empty()) {
      sorted_ = values_;
      std::sort(sorted_.begin(), sorted_.end());
    }
    return sorted_;
  }

  [[nodiscard]] double quantile(double p) const {
    require_fraction(p, "quantile", "the probability");
    const auto& values = sorted();
    const double rank = p * (size() - 1);
    const auto below = static_cast<std::size_t>(rank);
    if (below + 1 >= values.size()) return values.back();
    return values[below] + (rank - static_cast<double>(below)) * (values[below + 1] - values[below]);
  }

  /// The rank of a quantile is binomial: the error is the slope of the quantiles times the rank's error.
  [[nodiscard]] double quantile_error(double p) const {
    require_fraction(p, "quantile", "the probability");
    const double rank_error = std::max(std::sqrt(p * (1 - p) / size()), 1 / size());
    const double low = std::max(0.0, p - 2 * rank_error);
    const double high = std::min(1.0, p + 2 * rank_error);
    return (quantile(high) - quantile(low)) / (high - low) * rank_error;
  }

  /// The standard error of mean + `sigmas` × sd by the delta method, which assumes no shape.
  [[nodiscard]] double error_of(double mean_weight, double sigmas) const {
    if (sd_ == 0) return 0;
    double squares = 0;
    for (const double value : values_) {
      const double z = (value - mean_) / sd_;
      const double influence = mean_weight * z + sigmas * (z * z - 1) / 2;
      squares += influence * influence;
    }
    return sd_ * std::sqrt(squares) / size();
  }

 private:
  static Array<double> copy_of(const std::vector<double>& values) {
    Array<double> copy(values.size());
    std::copy(values.begin(), values.end(), copy.begin());
    return copy;
  }

  Array<double> values_;
  double mean_ = 0;
  double sd_ = 0;
  mutable std::mutex sorting_;
  mutable Array<double> sorted_;
};

[[gnu::noinline]] inline std::shared_ptr<const Sample> make_sample(Array<double> values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) fail("sample ", i, " is ", values[i], "; it must be finite");
  }
  return share(new Sample(std::move(values)));
}

}  // namespace detail

/// The samples of a quantity (`Seconds`, `double`, ...) in the order they were made. Copies are cheap.
/// Each `..._error` is a standard error: how far the figure would move under another seed.
template <class T = double>
class Distribution {
 public:
  Distribution() = default;
  explicit Distribution(const std::vector<T>& samples) {
    detail::Array<double> values(samples.size());
    for (std::size_t i = 0; i < samples.size(); ++i) values[i] = detail::bare(samples[i]);
    sample_ = detail::make_sample(std::move(values));
  }
  explicit Distribution(std::shared_ptr<const detail::Sample> sample) : sample_(std::move(sample)) {}

  [[nodiscard]] std::size_t size() const { return sample_ ? sample_->values().size() : 0; }
  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] T operator[](std::size_t index) const { return T(sample().values()[index]); }
  [[nodiscard]] std::vector<T> samples() const {
    std::vector<T> copy(size());
    for (std::size_t i = 0; i < copy.size(); ++i) copy[i] = (*this)[i];
    return copy;
  }

  [[nodiscard]] T mean() const { return T(sample().mean()); }
  /// With n - 1 as the divisor; 0 for a single sample.
  [[nodiscard]] T sd() const { return T(sample().sd()); }
  [[nodiscard]] T min() const { return quantile(0); }
  [[nodiscard]] T max() const { return quantile(1); }
  [[nodiscard]] T median() const { return quantile(0.5); }
  /// Interpolated between order statistics, as R and NumPy do by default.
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
  [[nodiscard]] std::size_t count_at_most(T limit) const {
    if (empty()) return 0;
    const auto& values = sample().sorted();
    return static_cast<std::size_t>(std::upper_bound(values.begin(), values.end(), detail::bare(limit)) -
                                    values.begin());
  }
  [[nodiscard]] Chance chance_at_most(T limit) const {
    return Chance::of(count_at_most(limit), sample().values().size());
  }

  [[nodiscard]] T mean_error() const { return T(sample().sd() / std::sqrt(sample().size())); }
  [[nodiscard]] T sd_error() const { return T(sample().error_of(0, 1)); }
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
