// Kecskemeti's Algorithm 1: fitting based prediction.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include <virga/forecast/search.hpp>

namespace virga::forecast {

/// The inputs of the paper's Algorithm 1. The first four defaults are those of Eq. 10. The paper starts a
/// fragment at every job, so windows and the precision are counted in jobs of the log.
struct FittingOptions {
  std::size_t evaluations = 20;  ///< P: how many alignments (Eq. 5) are tried in each round.
  std::size_t rounds = 32;       ///< I: the most iterations of the search.
  double window = 1000;          ///< S: the width of the primary search window.
  double secondary_window = 50;  ///< Its width, as a multiple of `window`.
  /// Π: the search ends once its target moves by less than this. The paper gives no value.
  double precision = 1;
  /// The size of T_filt, the fragments that pre-filtering keeps. The paper simulates 80 in its minute.
  std::size_t filtered = 80;
  /// Whether T_filt is drawn at random, and not the fragments nearest the run. The paper leaves that open.
  bool random_filter = false;
};

/// The paper's method: the rest goes as in the one fragment that Algorithm 1 finds.
inline Forecast by_fitting(const Database& database, const Observation& observation,
                           const SearchOptions& search = {}, const FittingOptions& fitting = {});

}  // namespace virga::forecast

namespace virga::detail {

inline void validate(const forecast::FittingOptions& fitting) {
  const char* const owner = "Algorithm 1";
  require_positive(static_cast<double>(fitting.evaluations), owner, "evaluations (P)");
  require_positive(static_cast<double>(fitting.rounds), owner, "rounds (I)");
  require_positive(static_cast<double>(fitting.filtered), owner, "filtered");
  require_positive(fitting.window, owner, "window (S)");
  require_amount(fitting.window, owner, "window (S)");
  require_positive(fitting.secondary_window, owner, "secondary_window");
  require_amount(fitting.precision, owner, "precision (Pi)");
}

/// Fragments stand for their places in the log, and every list of them is in that order. The numbers are the
/// lines of Algorithm 1.
class FittingSearch {
 public:
  FittingSearch(const forecast::Database& database, const forecast::Observation& observation,
                const forecast::SearchOptions& search, const forecast::FittingOptions& fitting)
      : database_(database),
        observation_(observation),
        fitting_(fitting),
        stage_(database.stage_of(observation.finished_count())),
        stopwatch_(search.budget),
        rng_(search.seed),
        all_(admitted_fragments(database, observation, search)),
        simulated_(database.size(), -1) {}

  forecast::Forecast run() {
    const std::vector<std::size_t> filtered = filter();
    std::size_t initial = filtered[rng_.below(filtered.size())];  // 1
    std::size_t target = initial;
    std::vector<std::size_t> listed;  // 2
    while (listed.size() < fitting_.rounds && !stopwatch_.is_past(0.9)) {
      const std::optional<std::size_t> aligned = best_alignment(initial, listed);  // 4 to 14
      if (!aligned) break;
      listed.push_back(*aligned);  // 15
      const double previous = place(target);
      target = steadiest_near(*aligned);                                                        // 16
      initial = nearest(filtered, place(target));                                               // 17
      if (listed.size() > 1 && std::abs(place(target) - previous) < fitting_.precision) break;  // 18
    }
    forecast::Forecast result = forecast_of(observation_, database_[target].times, target);
    result.cut_short = stopwatch_.ran_out();
    return result;
  }

 private:
  using Fragments = std::span<const std::size_t>;

  /// T_filt.
  std::vector<std::size_t> filter() {
    std::vector<std::size_t> kept;
    if (fitting_.random_filter) {
      kept = all_;
      shuffle(kept, rng_);
      kept.resize(std::min(kept.size(), fitting_.filtered));
    } else {
      for (const forecast::Match& match :
           prefilter(database_, observation_, all_, fitting_.filtered, rng_, stopwatch_))
        kept.push_back(match.fragment);
    }
    std::sort(kept.begin(), kept.end());
    return kept;
  }

  [[nodiscard]] double place(std::size_t fragment) const {
    return static_cast<double>(database_[fragment].job);
  }

  [[nodiscard]] Fragments::iterator first_from(Fragments fragments, double point) const {
    return std::ranges::lower_bound(fragments, point, {},
                                    [&](std::size_t fragment) { return place(fragment); });
  }

  [[nodiscard]] std::size_t nearest(Fragments fragments, double point) const {
    const auto after = first_from(fragments, point);
    if (after == fragments.end()) return fragments.back();
    if (after == fragments.begin()) return *after;
    return point - place(after[-1]) <= place(*after) - point ? after[-1] : *after;
  }

  /// It holds `centre` itself, however narrow it is.
  [[nodiscard]] Fragments around(std::size_t centre, double width) const {
    const auto last =
        std::max(first_from(all_, place(centre) + width / 2), first_from(all_, place(centre)) + 1);
    return {first_from(all_, place(centre) - width / 2), last};
  }

  /// t_min, or nothing once every fragment of the secondary window is listed.
  std::optional<std::size_t> best_alignment(std::size_t initial, Fragments listed) {
    const Fragments primary = around(initial, fitting_.window);
    std::vector<double> simulated;
    for (const std::size_t fragment : primary) {
      if (!simulated.empty() && stopwatch_.is_past(0.9)) break;
      double& error = simulated_[fragment];
      if (error < 0) error = simulated_error(database_, observation_, fragment);
      simulated.push_back(error);
    }

    std::vector<std::size_t> reduced;
    for (const std::size_t fragment : around(initial, fitting_.secondary_window * fitting_.window)) {
      if (std::ranges::find(listed, fragment) == listed.end()) reduced.push_back(fragment);
    }
    shuffle(reduced, rng_);
    reduced.resize(std::min(reduced.size(), fitting_.evaluations));
    std::sort(reduced.begin(), reduced.end());

    std::optional<std::size_t> best;
    double least = infinity;
    for (const std::size_t x : reduced) {
      if (best && stopwatch_.is_past(0.9)) break;
      double phi = 0;  // Eq. 5
      for (std::size_t i = 0; i < simulated.size(); ++i) {
        const double point = place(x) + place(primary[i]) - place(initial) + fitting_.window / 2;
        phi += std::abs(simulated[i] - database_.past_error(nearest(all_, point), stage_));
      }
      if (phi >= least) continue;
      least = phi;
      best = x;
    }
    return best;
  }

  /// The fragment whose future error is closest to its past error.
  [[nodiscard]] std::size_t steadiest_near(std::size_t centre) const {
    const auto change = [&](std::size_t fragment) {
      return std::abs(database_.future_error(fragment, stage_) - database_.past_error(fragment, stage_));
    };
    return *std::ranges::min_element(around(centre, fitting_.window), {}, change);
  }

  const forecast::Database& database_;
  const forecast::Observation& observation_;
  forecast::FittingOptions fitting_;
  std::size_t stage_;
  Stopwatch stopwatch_;
  Rng rng_;
  std::vector<std::size_t> all_;
  std::vector<double> simulated_;  ///< E' by fragment; negative until it is needed.
};

}  // namespace virga::detail

namespace virga::forecast {

inline Forecast by_fitting(const Database& database, const Observation& observation,
                           const SearchOptions& search, const FittingOptions& fitting) {
  detail::validate(fitting);
  return detail::FittingSearch(database, observation, search, fitting).run();
}

}  // namespace virga::forecast
