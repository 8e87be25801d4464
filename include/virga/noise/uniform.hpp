// Bertot, Genaud and Gossa (2018), Eq. 1: a time is uniform within ± P of its mean.
#pragma once

#include <span>

#include <virga/core/error.hpp>
#include <virga/noise/drawn.hpp>

namespace virga::detail {

struct AroundOne {
  double half_width;

  [[nodiscard]] double factor(double u) const { return 1 + half_width * (2 * u - 1); }
  double operator()(Rng& rng) const { return factor(rng.uniform()); }
  void fill(const RngBatch& rngs, std::span<double> out) const {
    rngs.uniform(out, [*this](double u) { return factor(u); });
  }
};

}  // namespace virga::detail

namespace virga::noise {

/// Each time is uniform within ± P of its mean (Bertot et al., Eq. 1).
struct Uniform {
  double perturbation = 0;  ///< P for computations: 0.1 is ± 10 %.
  double transfer = 0;      ///< P for transfers, which the paper leaves alone.

  /// Throws an `InputError` unless both are from 0 to 1.
  void validate() const {
    detail::require_fraction(perturbation, "uniform noise", "the perturbation");
    detail::require_fraction(transfer, "uniform noise", "the perturbation of transfers");
  }
  /// Adds a policy for computations and one for transfers, each unless its P is 0.
  void parts(auto& add) const {
    add(PerTask{detail::AroundOne{perturbation}}, perturbation > 0);
    add(PerTransfer{detail::AroundOne{transfer}}, transfer > 0);
  }
};

}  // namespace virga::noise
