// Factors drawn from any distribution: one of Boost.Random's, or anything else callable with an `Rng&`.
#pragma once

#include <cmath>
#include <concepts>
#include <span>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/rng_batch.hpp>

namespace virga {

/// A copyable type that gives a number when it is called with an `Rng&`, as Boost.Random's distributions do.
template <class D>
concept RandomDistribution = std::copy_constructible<D> && requires(D& distribution, Rng& rng) {
  { distribution(rng) } -> std::convertible_to<double>;
};

namespace detail {

/// A distribution that may keep state between draws is copied, so that a draw depends on its stream alone.
template <RandomDistribution D>
double draw(const D& distribution, Rng& rng) {
  if constexpr (std::invocable<const D&, Rng&>) {
    return static_cast<double>(distribution(rng));
  } else {
    return static_cast<double>(D(distribution)(rng));
  }
}

template <class D>
void validate_distribution(const D& distribution) {
  if constexpr (requires { distribution.validate(); }) distribution.validate();
}

/// It can make its draw for all tasks at once.
template <class D>
concept Fills = requires(const D& distribution, const RngBatch& rngs, std::span<double> out) {
  distribution.fill(rngs, out);
};

}  // namespace detail

namespace noise {

/// A lognormal distribution with mean 1 and this standard deviation.
class LogNormal {
 public:
  /// Throws an `InputError` if `sd` is negative or not finite.
  explicit LogNormal(double sd) : log_sd_(std::sqrt(std::log1p(sd * sd))), log_mean_(-log_sd_ * log_sd_ / 2) {
    detail::require_amount(sd, "lognormal noise", "a standard deviation");
  }

  /// Draws one factor, which is positive.
  double operator()(Rng& rng) const { return factor(rng.normal()); }
  /// Sets each element to what a call would draw from its stream in `rngs`.
  void fill(const RngBatch& rngs, std::span<double> out) const {
    rngs.normal(out, [*this](double z) { return factor(z); });
  }

 private:
  [[nodiscard]] double factor(double z) const { return std::exp(log_mean_ + log_sd_ * z); }

  double log_sd_;
  double log_mean_;
};

/// One factor for all computations of a replication.
template <RandomDistribution D>
struct PerRun {
  D factor;  ///< Its draws multiply the time, so 1.3 is 30 % slower.
  /// Calls the distribution's own `validate`, if it has one.
  void validate() const { detail::validate_distribution(factor); }
  /// Draws once in a replication.
  double on_run(Rng& rng) const { return detail::draw(factor, rng); }
};

/// One factor for all engine overheads of a replication.
template <RandomDistribution D>
struct OnOverheads {
  D factor;  ///< Its draws multiply the time, so 1.3 is 30 % slower.
  /// Calls the distribution's own `validate`, if it has one.
  void validate() const { detail::validate_distribution(factor); }
  /// Draws once in a replication.
  double on_overheads(Rng& rng) const { return detail::draw(factor, rng); }
};

/// One factor for all computations on a VM.
template <RandomDistribution D>
struct PerVm {
  D factor;  ///< Its draws multiply the time, so 1.3 is 30 % slower.
  /// Calls the distribution's own `validate`, if it has one.
  void validate() const { detail::validate_distribution(factor); }
  /// Draws once for each lease.
  double on_vm(const auto&, Rng& rng) const { return detail::draw(factor, rng); }
};

/// One factor for the time that a VM takes to boot.
template <RandomDistribution D>
struct PerBoot {
  D factor;  ///< Its draws multiply the time, so 1.3 is 30 % slower.
  /// Calls the distribution's own `validate`, if it has one.
  void validate() const { detail::validate_distribution(factor); }
  /// Draws each time that a VM begins to boot.
  double on_boot(const auto&, Rng& rng) const { return detail::draw(factor, rng); }
};

/// One factor for the computation of each attempt.
template <RandomDistribution D>
struct PerTask {
  D factor;  ///< Its draws multiply the time, so 1.3 is 30 % slower.
  /// Calls the distribution's own `validate`, if it has one.
  void validate() const { detail::validate_distribution(factor); }
  /// Draws anew for each attempt, retries and copies too.
  double on_compute(const auto&, Rng& rng) const { return detail::draw(factor, rng); }
  /// The same draws for the first attempts of all tasks at once, if the distribution has `fill`.
  void fill_compute(const RngBatch& rngs, std::span<double> out) const
    requires detail::Fills<D>
  {
    factor.fill(rngs, out);
  }
};

/// One factor for the transfers of each attempt.
template <RandomDistribution D>
struct PerTransfer {
  D factor;  ///< Its draws multiply the time, so 1.3 is 30 % slower.
  /// Calls the distribution's own `validate`, if it has one.
  void validate() const { detail::validate_distribution(factor); }
  /// Draws once for all that an attempt reads and writes.
  double on_transfer(const auto&, Rng& rng) const { return detail::draw(factor, rng); }
  /// The same draws for the first attempts of all tasks at once, if the distribution has `fill`.
  void fill_transfer(const RngBatch& rngs, std::span<double> out) const
    requires detail::Fills<D>
  {
    factor.fill(rngs, out);
  }
};

// Clang 16 deduces no aggregate's arguments by itself.
template <class D>
PerRun(D) -> PerRun<D>;
template <class D>
OnOverheads(D) -> OnOverheads<D>;
template <class D>
PerVm(D) -> PerVm<D>;
template <class D>
PerBoot(D) -> PerBoot<D>;
template <class D>
PerTask(D) -> PerTask<D>;
template <class D>
PerTransfer(D) -> PerTransfer<D>;

}  // namespace noise
}  // namespace virga
