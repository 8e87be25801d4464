// Slowdowns that follow the clock: a measured series, and a daily cycle.
#pragma once

#include <chrono>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/noise/attempt.hpp>

namespace virga::noise {

/// How a `Series` is laid on the clock.
struct SeriesOptions {
  Seconds step{60};                ///< For how long each slowdown holds.
  std::optional<Seconds> start{};  ///< Where in the series a run begins. If missing, each run draws that.
  bool per_vm = false;             ///< Each VM draws a start of its own.
};

/// Replays measured slowdowns, round and round. Running tasks keep their progress.
class Series {
 public:
  static constexpr bool state_per_vm = true;  ///< Each VM keeps its own place in the series.

  /// Takes a factor on time for each step, finite and above 0. Bad factors or options, such as both a `start`
  /// and `per_vm`, are an `InputError`.
  explicit Series(std::vector<double> slowdowns, const SeriesOptions& options = {})
      : slowdowns_(std::make_shared<const std::vector<double>>(std::move(slowdowns))), options_(options) {
    if (slowdowns_->empty()) throw InputError("a series of slowdowns: there are none");
    for (const double slowdown : *slowdowns_) {
      if (!(slowdown > 0 && std::isfinite(slowdown)))
        throw InputError("a series of slowdowns: each must be finite and above 0");
    }
    if (!(options.step > Seconds(0) && options.step < forever))
      throw InputError("a series of slowdowns: the step must be finite and above 0");
    if (options.start && !(*options.start >= Seconds(0) && *options.start < forever))
      throw InputError("a series of slowdowns: the start must be finite and not negative");
    if (options.start && options.per_vm)
      throw InputError("a series of slowdowns: give a start or per_vm, not both");
  }

  /// Draws the start that all VMs share, unless the options give one or ask for `per_vm`. The factor that it
  /// gives is always 1.
  double on_run(Rng& rng) {
    if (!options_.per_vm) draw_start(rng);
    return 1;
  }

  /// The slowdown that holds now, until the end of its step.
  SpeedChange on_change(const auto& /*vm*/, const VmContext& context, Rng& rng) {
    draw_start(rng);
    const double position = (*options_.start + context.now()) / options_.step;
    const double passed = std::floor(position + 1e-6);  // The last step may have ended a rounding early.
    const auto index = static_cast<std::size_t>(std::fmod(passed, length()));
    return {(*slowdowns_)[index], (passed + 1 - position) * options_.step};
  }

 private:
  [[nodiscard]] double length() const { return static_cast<double>(slowdowns_->size()); }
  void draw_start(Rng& rng) {
    if (!options_.start) options_.start = rng.uniform() * length() * options_.step;
  }

  std::shared_ptr<const std::vector<double>>
      slowdowns_;  ///< Shared, since each VM gets a copy of the policy.
  SeriesOptions options_;
};

/// All VMs are slowed by 1 + `amplitude` × cos(2π (time of day - `peak`) / 24 h), in steps of half an hour.
struct DailyCycle {
  double amplitude = 0.1;  ///< 0.1 makes work take 10 % longer at the peak, and 10 % less 12 h later.
  Seconds peak = std::chrono::hours(14);  ///< The time of day at which VMs are slowest.
  std::optional<Seconds> start{};  ///< The time of day at which a run begins. If missing, each run draws one.

  /// Throws an `InputError` unless the amplitude is from 0 to below 1.
  void validate() const {
    if (!(amplitude >= 0 && amplitude < 1))
      throw InputError("daily cycle: the amplitude must be from 0 to below 1");
  }

  /// Adds a `Series` of one day, unless the amplitude is 0.
  void parts(auto& add) const {
    const Seconds day = std::chrono::hours(24);
    const Seconds step = std::chrono::minutes(30);
    std::vector<double> slowdowns;
    for (Seconds middle = step / 2; middle < day; middle += step)
      slowdowns.push_back(1 + amplitude * std::cos(2 * std::numbers::pi * (middle - peak) / day));
    add(Series(std::move(slowdowns), {step, start}), amplitude > 0);
  }
};

}  // namespace virga::noise
