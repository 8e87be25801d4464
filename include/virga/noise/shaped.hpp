// The nine distributions that DynamicCloudSim draws speeds from, each with mean 1 and a given spread.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include <boost/random/gamma_distribution.hpp>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>

namespace virga::noise {

/// The family of a `Shaped` distribution.
enum class Law : std::uint8_t {
  normal,       ///< Symmetric. A wide one can draw negative values.
  lognormal,    ///< Its logarithm is normal.
  uniform,      ///< Flat within √3 standard deviations of 1.
  exponential,  ///< Shifted to begin one standard deviation below 1.
  gamma,        ///< With the shape 1 / variance.
  weibull,      ///< With the exponent that gives the spread.
  pareto,       ///< A power-law tail, with the exponent that gives the spread.
  lomax,        ///< A power-law tail, with the exponent of the `Shape`.
  zipf,         ///< Discrete: rank k has the weight k to the power of minus the exponent of the `Shape`.
};

/// Every `Law`, in the order of its declaration.
inline constexpr std::array laws{Law::normal,  Law::lognormal, Law::uniform, Law::exponential, Law::gamma,
                                 Law::weibull, Law::pareto,    Law::lomax,   Law::zipf};

/// The word for it in files and on the command line, such as "weibull".
constexpr std::string_view name_of(Law law) {
  return std::array{"normal",  "lognormal", "uniform", "exponential", "gamma",
                    "weibull", "pareto",    "lomax",   "zipf"}[static_cast<std::size_t>(law)];
}

/// A law and its own parameters. The mean and the spread fix every law but Lomax and Zipf, for which the
/// paper has no defaults.
struct Shape {
  Law law = Law::normal;  ///< The family to draw from.
  double exponent = 0;    ///< Above 2 for Lomax, above 0 and up to 20 for Zipf, and 0 for the other laws.
  std::size_t ranks = 0;  ///< The number of Zipf's values, from 2 to a million; 0 for the other laws.
};

/// A distribution with mean 1 and a given standard deviation. The exponential, Lomax and Zipf laws cannot
/// have just any spread, so they are shifted and stretched to it.
class Shaped {
 public:
  /// Throws an `InputError` if `sd` is negative or not finite, or the shape's parameters do not suit its law.
  Shaped(const Shape& shape, double sd) : law_(shape.law), sd_(sd), exponent_(shape.exponent) {
    detail::require_amount(sd, owner, "the standard deviation");
    if ((shape.exponent != 0 && law_ != Law::lomax && law_ != Law::zipf) ||
        (shape.ranks != 0 && law_ != Law::zipf))
      detail::fail(owner, ": only lomax and zipf have an exponent, and only zipf has ranks");
    if (law_ == Law::lomax) fit_lomax();
    if (law_ == Law::zipf) fit_zipf(shape.ranks);
    if (law_ == Law::weibull && sd > 0) fit_weibull();
  }

  /// Draws one value. It is not cut off at 0.
  double operator()(Rng& rng) const {
    if (law_ == Law::normal) return rng.normal(1, sd_);
    return sd_ == 0 ? 1 : draw(rng);
  }

 private:
  static constexpr const char* owner = "a distribution of speeds";

  [[nodiscard]] double draw(Rng& rng) const {
    const double variance = sd_ * sd_;
    const auto exponential = [&] { return -std::log1p(-rng.uniform(0, 1)); };
    const auto stretched = [&](double x) { return 1 + sd_ * (x - own_mean_) / own_sd_; };
    switch (law_) {
      case Law::lognormal: return rng.lognormal(-std::log1p(variance) / 2, std::sqrt(std::log1p(variance)));
      case Law::uniform: return 1 + std::sqrt(3 * variance) * rng.uniform(-1, 1);
      case Law::gamma: return boost::random::gamma_distribution<>(1 / variance, variance)(rng);
      case Law::weibull: return std::pow(exponential(), 1 / exponent_) / own_mean_;
      case Law::pareto: {
        const double alpha = 1 + std::sqrt(1 + 1 / variance);
        return (alpha - 1) / alpha * std::exp(exponential() / alpha);
      }
      case Law::lomax: return stretched(std::expm1(exponential() / exponent_));
      case Law::zipf: {
        const auto rank =
            std::ranges::lower_bound(*sums_, rng.uniform(0, sums_->back())) - sums_->begin() + 1;
        return stretched(static_cast<double>(rank));
      }
      default: return stretched(exponential());
    }
  }

  void fit_lomax() {
    if (!(exponent_ > 2 && exponent_ < 1e6))
      detail::fail(owner, ": lomax needs an exponent above 2, or it has no standard deviation");
    own_mean_ = 1 / (exponent_ - 1);
    own_sd_ = own_mean_ * std::sqrt(exponent_ / (exponent_ - 2));
  }

  void fit_zipf(std::size_t ranks) {
    if (!(exponent_ > 0 && exponent_ <= 20) || ranks < 2 || ranks > 1'000'000)
      detail::fail(owner, ": zipf needs an exponent above 0 and up to 20, and from 2 to a million ranks");
    std::vector<double> sums(ranks);
    std::array<double, 3> moments{};
    for (std::size_t i = 0; i < ranks; ++i) {
      const auto rank = static_cast<double>(i + 1);
      const double weight = std::pow(rank, -exponent_);
      moments = {moments[0] + weight, moments[1] + weight * rank, moments[2] + weight * rank * rank};
      sums[i] = moments[0];
    }
    own_mean_ = moments[1] / moments[0];
    own_sd_ = std::sqrt(moments[2] / moments[0] - own_mean_ * own_mean_);
    sums_ = std::make_shared<const std::vector<double>>(std::move(sums));
  }

  /// The spread falls as the exponent rises.
  void fit_weibull() {
    double low = 0.05;
    double high = 1e7;
    for (int step = 0; step < 60; ++step) {
      exponent_ = std::sqrt(low * high);
      own_mean_ = std::tgamma(1 + 1 / exponent_);
      (std::tgamma(1 + 2 / exponent_) / (own_mean_ * own_mean_) - 1 > sd_ * sd_ ? low : high) = exponent_;
    }
  }

  Law law_;
  double sd_;
  double exponent_;
  double own_mean_ = 1;  ///< Of the law before it is scaled.
  double own_sd_ = 1;
  std::shared_ptr<const std::vector<double>> sums_;  ///< Zipf's weights, summed up to each rank.
};

}  // namespace virga::noise
