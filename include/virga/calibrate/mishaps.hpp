// Failed attempts and stragglers, at the rates that the recorded runs had them.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include <virga/calibrate/detail/type_lookup.hpp>
#include <virga/core/rng.hpp>
#include <virga/noise/attempt.hpp>

namespace virga {

/// A noise policy that fails attempts as often as the recorded runs did. It is a part of `FittedNoise`.
struct FittedFailures {
  /// How the tasks of one type fail.
  struct OfType {
    double chance = 0;       ///< That an attempt fails, from 0 to 1.
    double time_factor = 1;  ///< It fails after this multiple of the time that its computation would take.
    /// The most failures that one task had. All recorded runs came to an end, so attempts after that many
    /// succeed.
    std::size_t most = 1;
  };

  std::map<std::string, OfType, std::less<>> by_type{};  ///< A type of task that is not listed never fails.
  detail::TypeLookup<OfType> lookup{};                   ///< For virga's own use.

  /// Looks up the workflow's types once, for all replications.
  void prepare_for(const WorkflowOnCloud& scene) { lookup.prepare(by_type, scene); }
  /// Throws `InputError` for a chance outside 0 to 1, or a factor that is negative or not finite.
  void validate() const {
    for (const auto& [type, failures] : by_type) {
      detail::require_fraction(failures.chance, detail::cat("the failures of '", type, "'"), "chance");
      detail::require_amount(failures.time_factor, detail::cat("the failures of '", type, "'"),
                             "time_factor");
    }
  }
  /// Draws whether this attempt fails.
  std::optional<Failure> on_failure(const BasicAttempt& attempt, Rng& rng) const {
    const OfType* const own = lookup.find(by_type, attempt);
    if (own == nullptr || attempt.number() >= own->most || !rng.chance(own->chance)) return std::nullopt;
    return Failure{"task failure", own->time_factor};
  }
};

/// A noise policy that makes a few attempts take several times as long as usual, as often as the recorded
/// runs did. It is a part of `FittedNoise`.
struct FittedStragglers {
  /// How the tasks of one type straggle.
  struct OfType {
    double chance = 0;  ///< That an attempt straggles, from 0 to 1.
    double factor = 1;  ///< How many times as long it then takes.
  };

  /// A type of task that is not listed never straggles.
  std::map<std::string, OfType, std::less<>> by_type{};
  detail::TypeLookup<OfType> lookup{};  ///< For virga's own use.

  /// Looks up the workflow's types once, for all replications.
  void prepare_for(const WorkflowOnCloud& scene) { lookup.prepare(by_type, scene); }
  /// Throws `InputError` for a chance outside 0 to 1, or a factor that is negative or not finite.
  void validate() const {
    for (const auto& [type, stragglers] : by_type) {
      detail::require_fraction(stragglers.chance, detail::cat("the stragglers of '", type, "'"), "chance");
      detail::require_amount(stragglers.factor, detail::cat("the stragglers of '", type, "'"), "factor");
    }
  }
  /// Draws the factor on this attempt's time, which is 1 unless it straggles.
  double on_compute(const BasicAttempt& attempt, Rng& rng) const {
    const OfType* const own = lookup.find(by_type, attempt);
    return own != nullptr && rng.chance(own->chance) ? own->factor : 1;
  }
};

}  // namespace virga
