// The noise of a calibrated model: a policy that carries the uncertainty of its own fit.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <virga/calibrate/custom_family.hpp>
#include <virga/calibrate/extrapolation.hpp>
#include <virga/calibrate/mishaps.hpp>
#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/noise/drawn.hpp>
#include <virga/noise/heavy_tailed.hpp>
#include <virga/noise/noisiness.hpp>
#include <virga/noise/uniform.hpp>

namespace virga {

/// The kinds of noise that calibration can fit.
enum class NoiseFamily : std::uint8_t {
  none,          ///< Every task takes its mean time.
  independent,   ///< A lognormal factor for each task by itself.
  uniform,       ///< Bertot's: within ± P of a task's mean.
  noisiness,     ///< Mathá's: from the differences between pairs of runs.
  layered,       ///< Lognormal factors for the run, for each VM and for each task.
  heavy_tailed,  ///< Layered, with a Pareto tail on the factors of tasks.
  custom,        ///< One of `CalibrateOptions::families`.
};

namespace detail {
inline constexpr std::array family_names{"none",    "independent",  "uniform", "noisiness",
                                         "layered", "heavy-tailed", "custom"};
}

/// The names of the shipped families, in the order of `NoiseFamily`.
inline std::vector<std::string> noise_family_names() {
  return {detail::family_names.begin(), detail::family_names.end() - 1};
}
/// The family as `--noise` and model files spell it, such as "heavy-tailed".
constexpr std::string_view name_of(NoiseFamily family) {
  return detail::family_names[static_cast<std::size_t>(family)];
}
/// The shipped family of this name. Any other name is an `InputError`.
inline NoiseFamily noise_family(std::string_view name) {
  const std::vector<std::string> names = noise_family_names();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) detail::fail(detail::unknown_name("noise family", name, names));
  return static_cast<NoiseFamily>(found - names.begin());
}

namespace detail {

/// Marsaglia and Tsang's method for a gamma variate, which χ² is twice of.
inline double chi_squared(double degrees, Rng& rng) {
  if (degrees < 2) return chi_squared(degrees + 2, rng) * std::pow(1 - rng.uniform(), 2 / degrees);
  const double d = degrees / 2 - 1.0 / 3;
  while (true) {
    const double x = rng.normal();
    const double v = std::pow(1 + x / std::sqrt(9 * d), 3);
    if (v > 0 && std::log(1 - rng.uniform()) < x * x / 2 + d - d * v + d * std::log(v)) return 2 * d * v;
  }
}

}  // namespace detail

/// An estimated relative standard deviation, and how well it is known.
struct NoiseLayer {
  double sd = 0;       ///< As a fraction of the mean.
  double degrees = 0;  ///< The degrees of freedom behind the estimate, or 0 if `sd` is to be taken as exact.
  /// The standard deviation that finer layers added to the spread in which this one was measured.
  double floor = 0;
  double widening = 1;  ///< A factor on the variance, for the error of the fitted means.

  /// Whether it can vary anything.
  [[nodiscard]] bool is_on() const { return sd + floor > 0; }

  /// A standard deviation that the runs could have come from. Drawing one for each replication turns a
  /// normal's interval into Student's.
  double draw_sd(Rng& rng) const {
    double measured = (sd * sd + floor * floor) * widening;
    if (degrees > 0) measured *= degrees / detail::chi_squared(degrees, rng);
    // Two or three runs leave a tail so long that no number of replications would settle the mean.
    return std::min(std::sqrt(std::max(0.0, measured - floor * floor)), std::max(1.0, 2 * sd));
  }

  /// Compares all members.
  bool operator==(const NoiseLayer&) const = default;
};

/// The spread of task times, split by what the tasks have in common.
struct VarianceComponents {
  NoiseLayer run{};   ///< What all tasks of a run share.
  NoiseLayer vm{};    ///< What the tasks on one VM share. It is off if there was one VM, or one task on each.
  NoiseLayer task{};  ///< What is left for each task by itself.
  NoiseLayer alone{};  ///< All three together, as if each task drew them by itself.
};

namespace detail {

/// Lognormal factors with mean 1, whose spread is drawn anew for each replication.
class UnsureFactor {
 public:
  explicit UnsureFactor(const NoiseLayer& layer) : layer_(layer) {}

  double on_run(Rng& rng) {
    factor_ = noise::LogNormal(layer_.draw_sd(rng));
    return 1;
  }

 protected:
  double draw(Rng& rng) const { return factor_(rng); }
  void fill(const RngBatch& rngs, std::span<double> out) const { factor_.fill(rngs, out); }

 private:
  NoiseLayer layer_;
  noise::LogNormal factor_{0};
};

struct UnsureVm : UnsureFactor {
  using UnsureFactor::UnsureFactor;
  double on_vm(const auto&, Rng& rng) const { return draw(rng); }
};
struct UnsureTask : UnsureFactor {
  using UnsureFactor::UnsureFactor;
  double on_compute(const auto&, Rng& rng) const { return draw(rng); }
  void fill_compute(const RngBatch& rngs, std::span<double> out) const { fill(rngs, out); }
};
struct UnsureTransfer : UnsureFactor {
  using UnsureFactor::UnsureFactor;
  double on_transfer(const auto&, Rng& rng) const { return draw(rng); }
  void fill_transfer(const RngBatch& rngs, std::span<double> out) const { fill(rngs, out); }
};
struct UnsureRun {
  NoiseLayer layer;
  double on_run(Rng& rng) const { return noise::LogNormal(layer.draw_sd(rng))(rng); }
};
struct UnsureOverheads {
  NoiseLayer layer;
  double on_overheads(Rng& rng) const { return noise::LogNormal(layer.draw_sd(rng))(rng); }
};

}  // namespace detail

/// The noise policy of a model. Of the members for task times and transfers, only those that its `family`
/// uses are set.
struct FittedNoise {
  NoiseFamily family = NoiseFamily::none;  ///< The kind that was fitted.
  NoiseLayer run{};                        ///< One factor a run on all task times.
  NoiseLayer vm{};                         ///< One factor for each VM on the times of its tasks.
  NoiseLayer task{};                       ///< A factor on each computation.
  NoiseLayer transfer{};                   ///< A factor on each transfer.
  NoiseLayer overheads{};                  ///< One factor a run on all of the engine's overheads.
  noise::Uniform uniform{};                ///< Bertot's P, if that is the family.
  noise::Noisiness noisiness{};            ///< Mathá's figures, if that is the family.
  FittedFailures failures{};               ///< The failed attempts that the recorded runs had.
  FittedStragglers stragglers{};           ///< The very slow attempts that the recorded runs had.
  Extrapolation extrapolation{};           ///< Widens predictions of other fleets and inputs.
  /// The Pareto tail of the heavy-tailed family, whose lognormal part is `task`.
  noise::HeavyTailed tail{.chance = 0};
  std::optional<CustomNoise> custom{};  ///< Your own policy, if that is the family.

  /// What reports call this noise: the custom policy's name, or else the family's.
  [[nodiscard]] std::string_view name() const {
    return custom ? std::string_view(custom->name) : name_of(family);
  }
  /// Throws `InputError` if a layer has a figure that is negative or not finite.
  void validate() const;
  /// Hands the engine a policy for each member that is set.
  void parts(auto& add) const {
    add(detail::UnsureRun{run}, run.is_on());
    add(detail::UnsureVm(vm), vm.is_on());
    add(detail::UnsureTask(task), task.is_on());
    add(detail::UnsureTransfer(transfer), transfer.is_on());
    add(detail::UnsureOverheads{overheads}, overheads.is_on());
    add(uniform);
    add(noisiness);
    add(failures, !failures.by_type.empty());
    add(stragglers, !stragglers.by_type.empty());
    add(extrapolation);
    add(tail, tail.chance > 0);
    if (custom) add(*custom);
  }
};

namespace detail {

struct NamedLayer {
  const char* name;
  NoiseLayer FittedNoise::*member;
};
inline constexpr std::array<NamedLayer, 5> noise_layers{{{"run", &FittedNoise::run},
                                                         {"vm", &FittedNoise::vm},
                                                         {"task", &FittedNoise::task},
                                                         {"transfer", &FittedNoise::transfer},
                                                         {"overheads", &FittedNoise::overheads}}};

}  // namespace detail

inline void FittedNoise::validate() const {
  for (const auto& [name, member] : detail::noise_layers) {
    const NoiseLayer& layer = this->*member;
    const std::string owner = detail::cat("the noise layer '", name, "'");
    detail::require_amount(layer.sd, owner, "sd");
    detail::require_amount(layer.degrees, owner, "degrees");
    detail::require_amount(layer.floor, owner, "floor");
    detail::require_amount(layer.widening, owner, "widening");
  }
}

}  // namespace virga
