// A job log made from a seed, for when there is no recorded one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <vector>

#include <virga/cloud/data_centre.hpp>
#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/units.hpp>

namespace virga::forecast {

/// The shape of a made-up job log. Jobs come as a Poisson process whose rate follows the time of day, and
/// busy and quiet spells. The defaults are illustrative: they are fitted to no log.
struct SyntheticLoadOptions {
  Seconds length{180 * 86'400};  ///< The time over which jobs are submitted.
  Seconds mean_gap{900};         ///< The average time between submissions.
  Seconds mean_runtime{7'200};   ///< Runtimes are exponential.
  int max_cores = 8;             ///< Cores are uniform from 1 to this.
  double daily_swing = 0.3;      ///< The rate is this share above its mean at noon, and below it at midnight.
  double spell_swing = 0.8;      ///< A spell's rate is uniform within this share of the mean.
  Seconds mean_spell{2 * 86'400};  ///< The lengths of spells are exponential.
  std::uint64_t seed = 1;          ///< The same seed gives the same log.
};

/// Draws a job log, in order of submission. It begins at time 0, which is a midnight.
inline std::vector<BackgroundJob> synthetic_load(const SyntheticLoadOptions& load = {}) {
  const char* const owner = "synthetic load";
  detail::require_amount(load.length.count(), owner, "length");
  detail::require_positive(load.mean_gap.count(), owner, "mean_gap");
  detail::require_amount(load.mean_runtime.count(), owner, "mean_runtime");
  detail::require_positive(load.max_cores, owner, "max_cores");
  detail::require_fraction(load.daily_swing, owner, "daily_swing");
  detail::require_fraction(load.spell_swing, owner, "spell_swing");
  detail::require_positive(load.mean_spell.count(), owner, "mean_spell");
  if (load.length / std::min(load.mean_gap, load.mean_spell) > 1e8)
    detail::fail(owner, ": its length holds over 100 million gaps or spells");

  // Thinning: draw at the highest rate, and keep each job with the chance that the rate of its time gives.
  const double peak = (1 + load.daily_swing) * (1 + load.spell_swing);
  Rng rng(load.seed);
  std::vector<BackgroundJob> jobs;
  Seconds spell_end{};
  double spell = 1;
  for (Seconds now = rng.exponential(load.mean_gap / peak); now < load.length;
       now += rng.exponential(load.mean_gap / peak)) {
    for (; spell_end <= now; spell_end += rng.exponential(load.mean_spell))
      spell = 1 + load.spell_swing * rng.uniform(-1, 1);
    const double daily = 1 - load.daily_swing * std::cos(2 * std::numbers::pi * (now / Seconds(86'400)));
    if (!rng.chance(spell * daily / peak)) continue;
    jobs.push_back({.submit = now,
                    .runtime = rng.exponential(load.mean_runtime),
                    .cores = 1 + static_cast<int>(rng.below(static_cast<std::size_t>(load.max_cores)))});
  }
  return jobs;
}

}  // namespace virga::forecast
