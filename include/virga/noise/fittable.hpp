// The concept of a noise policy that calibration can fit, and that a model can hold. Beside its hooks it has:
//
//   static constexpr std::string_view name = "spikes";
//   static Policy fit(std::span<const Residual> residuals);
//   void parameters(auto& visit) { visit("chance", chance); ... }
//
// `parameters` lists all that `fit` sets. Each is a number, a `Seconds` or a `std::vector<double>`.
#pragma once

#include <concepts>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// A task's time in one run, beside its times in all runs of that experiment. Times are for a VM of speed 1.
struct Residual {
  std::size_t run = 0;  ///< Counted through all experiments.
  TaskId task{};
  std::string type{};
  std::size_t vm = 0;
  std::optional<Seconds> start{};  ///< From the first start of its run.
  Seconds time{};
  Seconds mean{};        ///< Above 0.
  Seconds median{};      ///< Rare slow runs do not move it.
  std::size_t runs = 0;  ///< That recorded this task: at least two.

  /// The mean includes this run, so the variance of these is (`runs` - 1) / `runs` of the true one.
  [[nodiscard]] double factor() const { return time / mean; }
};

namespace detail {
struct AnyVisitor {
  void operator()(std::string_view, auto&) {}
};
}  // namespace detail

template <class P>
concept FittablePolicy = std::default_initializable<P> &&
                         requires(P& policy, std::span<const Residual> residuals, detail::AnyVisitor& visit) {
                           { P::name } -> std::convertible_to<std::string_view>;
                           { P::fit(residuals) } -> std::same_as<P>;
                           policy.parameters(visit);
                         };

}  // namespace virga
