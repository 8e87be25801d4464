// Failed attempts and stragglers, at the rates that the recorded runs had them.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include <virga/core/rng.hpp>
#include <virga/noise/attempt.hpp>

namespace virga {

/// A noise policy, and a part of `FittedNoise`.
struct FittedFailures {
  struct OfType {
    double chance = 0;       ///< For each attempt.
    double time_factor = 1;  ///< As in `Failure`.
    /// The most that one task had. All recorded runs came to an end, so later attempts succeed.
    std::size_t most = 1;
  };

  std::map<std::string, OfType, std::less<>> by_type{};

  void validate() const {
    for (const auto& [type, failures] : by_type) {
      detail::require_fraction(failures.chance, detail::cat("the failures of '", type, "'"), "chance");
      detail::require_amount(failures.time_factor, detail::cat("the failures of '", type, "'"),
                             "time_factor");
    }
  }
  std::optional<Failure> on_failure(const BasicAttempt& attempt, Rng& rng) const {
    const auto found = by_type.find(attempt.type());
    if (found == by_type.end() || attempt.number() >= found->second.most || !rng.chance(found->second.chance))
      return std::nullopt;
    return Failure{"task failure", found->second.time_factor};
  }
};

/// Likewise: attempts that take several times as long as their task does in other runs.
struct FittedStragglers {
  struct OfType {
    double chance = 0;  ///< For each attempt.
    double factor = 1;
  };

  std::map<std::string, OfType, std::less<>> by_type{};

  void validate() const {
    for (const auto& [type, stragglers] : by_type) {
      detail::require_fraction(stragglers.chance, detail::cat("the stragglers of '", type, "'"), "chance");
      detail::require_amount(stragglers.factor, detail::cat("the stragglers of '", type, "'"), "factor");
    }
  }
  double on_compute(const BasicAttempt& attempt, Rng& rng) const {
    const auto found = by_type.find(attempt.type());
    return found != by_type.end() && rng.chance(found->second.chance) ? found->second.factor : 1;
  }
};

}  // namespace virga
