// A noise policy of your own as a family that calibration can fit, and as a part of a model.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <virga/calibrate/detail/parameters.hpp>
#include <virga/noise/compose.hpp>
#include <virga/noise/fittable.hpp>

namespace virga {

/// A policy's parameters by name, each a number or a list of numbers. Times are in seconds.
using NoiseParameters = detail::ParameterMap;

/// A fitted noise policy of your own, held without its type so that a model can store it. It is a noise
/// policy itself.
struct CustomNoise {
  std::string name{};            ///< The policy's `P::name`, by which a model file knows it.
  NoiseParameters parameters{};  ///< What a model file stores of the policy.
  noise::Any policy{};           ///< What draws the noise.
  /// The policy's average factor on a task's time. A model's times are means already, so it is divided out.
  double mean_factor = 1;

  /// Wraps a policy whose parameters are set.
  template <FittablePolicy P>
  static CustomNoise of(P policy) {
    return {std::string(P::name), detail::parameters_of(policy), policy};
  }

  /// Rebuilds the policy in its own type. It is an `InputError` if `P` has another name.
  template <FittablePolicy P>
  [[nodiscard]] P as() const {
    if (name != P::name)
      detail::fail("the noise policy is '", name, "', not '", std::string_view(P::name), "'");
    return detail::with_parameters<P>(parameters);
  }

  /// Hands the engine the policy, and the division by `mean_factor`.
  void parts(auto& add) const {
    add(policy);
    add(detail::ConstantFactor{1 / mean_factor}, mean_factor != 1);
  }
};

/// A kind of noise policy that can be fitted and read from a model file. `noise_family<P>()` makes one.
struct CustomFamily {
  std::string name;                               ///< The policy's `P::name`.
  CustomNoise (*fit)(std::span<const Residual>);  ///< Estimates the parameters from recorded times.
  CustomNoise (*load)(const NoiseParameters&);    ///< Rebuilds the policy from stored parameters.
};

/// Makes a `FittablePolicy` into a family for `CalibrateOptions::families`. The policy's hooks get a
/// `BasicAttempt` and a `virga::Vm`, since a model serves any task and VM types.
template <class P>
CustomFamily noise_family() {
  constexpr bool is_fittable = FittablePolicy<P>;
  static_assert(is_fittable,
                "A noise family needs a default constructor, static constexpr std::string_view name, "
                "static P fit(std::span<const virga::Residual>) and void parameters(auto& visit).");
  if constexpr (is_fittable) {
    return {std::string(P::name),
            [](std::span<const Residual> residuals) { return CustomNoise::of(P::fit(residuals)); },
            [](const NoiseParameters& parameters) {
              return CustomNoise::of(detail::with_parameters<P>(parameters));
            }};
  } else {
    return {};
  }
}

}  // namespace virga
