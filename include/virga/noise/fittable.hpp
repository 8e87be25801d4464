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
  std::size_t run = 0;             ///< The number of the run, counted through all experiments.
  TaskId task{};                   ///< Its id in the workflow of that experiment.
  std::string type{};              ///< The program that the task runs.
  std::size_t vm = 0;              ///< The number of the VM that it ran on; 0 if that was not recorded.
  std::optional<Seconds> start{};  ///< When it began, from the first start of its run, if that was recorded.
  Seconds time{};                  ///< How long it took in this run.
  Seconds mean{};                  ///< The mean of its times in all runs. It is above 0.
  Seconds median{};                ///< The median of those times, which rare slow runs do not move.
  std::size_t runs = 0;            ///< How many runs recorded this task: at least two.

  /// `time` over `mean`. The mean includes this run, so the variance of these factors is (`runs` - 1) /
  /// `runs` of the true one.
  [[nodiscard]] double factor() const { return time / mean; }
};

namespace detail {
struct AnyVisitor {
  void operator()(std::string_view, auto&) {}
};
}  // namespace detail

/// A noise policy that calibration can fit and a model can store. It has a default constructor, a `name`, a
/// static `fit` and `parameters`, as noise/fittable.hpp shows.
template <class P>
concept FittablePolicy = std::default_initializable<P> &&
                         requires(P& policy, std::span<const Residual> residuals, detail::AnyVisitor& visit) {
                           { P::name } -> std::convertible_to<std::string_view>;
                           { P::fit(residuals) } -> std::same_as<P>;
                           policy.parameters(visit);
                         };

}  // namespace virga
