// Whether a low past error foretells a low future one (Kecskemeti, section 5.3.1).
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <virga/forecast/database.hpp>

namespace virga::forecast {

/// What `low_errors` takes for a low error, and where it looks.
struct LowErrorOptions {
  double threshold = 0;  ///< τ: an error below this is low. It has the unit of the database's error function.
  /// Where past and future are divided. The paper takes 12 of 15 sections, so the default is four fifths of
  /// the stages.
  std::optional<std::size_t> stage{};
  std::size_t least_jobs = 80;  ///< Neighbouring fragments make a stretch if they span more jobs than this.
};

/// How often a low past error and a low future error go together.
struct LowErrors {
  std::size_t stage = 0;                 ///< Where past and future were divided.
  std::vector<std::size_t> fragments{};  ///< Eq. 7: the indices of those whose E or F is below the threshold.
  std::size_t in_stretches = 0;          ///< How many of those stand in a stretch of such fragments.
  std::size_t both_low = 0;  ///< How many of the ones in stretches have both E and F below the threshold.

  /// `both_low` over `in_stretches`, if there are any. The paper finds 65 to 86 %.
  [[nodiscard]] std::optional<double> share() const {
    if (in_stretches == 0) return std::nullopt;
    return static_cast<double>(both_low) / static_cast<double>(in_stretches);
  }
};

/// Tests on a database whether a low past error foretells a low future one (the paper's section 5.3.1).
inline LowErrors low_errors(const Database& database, const LowErrorOptions& options) {
  detail::require_amount(options.threshold, "low errors", "the threshold");
  LowErrors found{.stage = options.stage.value_or(database.stages() * 4 / 5)};
  if (found.stage == 0 || found.stage >= database.stages())
    detail::fail("low errors: the stage is ", found.stage, "; it must be from 1 to ", database.stages() - 1);
  const auto lows = [&](std::size_t fragment) {
    return (database.past_error(fragment, found.stage) < options.threshold ? 1 : 0) +
           (database.future_error(fragment, found.stage) < options.threshold ? 1 : 0);
  };
  for (std::size_t first = 0, end = 0; first < database.size(); first = ++end) {
    std::size_t both_low = 0;
    for (; end < database.size() && lows(end) > 0; ++end) {
      found.fragments.push_back(end);
      if (lows(end) == 2) ++both_low;
    }
    if (end == first || database[end - 1].job - database[first].job < options.least_jobs) continue;
    found.in_stretches += end - first;
    found.both_low += both_low;
  }
  return found;
}

}  // namespace virga::forecast
