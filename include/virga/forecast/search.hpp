// What all methods share: the limits of a search through the database, pre-filtering, and the result.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <virga/core/distribution.hpp>
#include <virga/core/rng.hpp>
#include <virga/forecast/database.hpp>
#include <virga/forecast/observation.hpp>

namespace virga::forecast {

/// The limits of a search through the database, which all methods share.
struct SearchOptions {
  /// The wall time that it may take. A search that runs out of it goes by the fragments that it has seen.
  Seconds budget = forever;
  std::uint64_t seed = 1;  ///< Of its random choices.
  /// A fragment to keep out, with all that overlap it: the one that plays reality in a fair trial.
  std::optional<std::size_t> without{};
};

/// How the rest of a running workflow is expected to go.
struct Forecast {
  Seconds now{};  ///< When it was made, from the start of the workflow.
  /// The time from `now` to the end. Only the ensemble gives more than one sample.
  Distribution<Seconds> remaining{};
  /// A time for every task, in the plan's order. Those of finished tasks are from `fragment`, if there is
  /// one.
  std::vector<Seconds> times{};
  std::optional<std::size_t> fragment{};  ///< The one that best explains the run, if the method names one.
  double stretches = 1;                   ///< How many separate stretches of the log it rests on.
  /// Whether the run matches one place in the log, and is taken to go on as that did.
  bool recognised = false;
  bool cut_short = false;  ///< Whether the time budget ended the search.

  /// The chance that the workflow ends by this time from its start.
  [[nodiscard]] double on_time(Seconds deadline) const {
    return remaining.chance_at_most(deadline - now).value;
  }
};

/// A fragment, and how like the observed run it is.
struct Match {
  std::size_t fragment = 0;  ///< Its index in the database.
  double distance = 0;       ///< The error of its times against the observed ones; 0 if they are equal.
};

/// The paper's T_filt: the `count` fragments whose times lie nearest the observed ones by the database's
/// error function, the nearest first.
inline std::vector<Match> prefilter(const Database& database, const Observation& observation,
                                    std::size_t count, const SearchOptions& search = {});

}  // namespace virga::forecast

namespace virga::detail {

class Stopwatch {
 public:
  explicit Stopwatch(Seconds budget) : budget_(budget) {
    if (!(budget >= Seconds()))
      fail("forecast: the time budget is ", budget.count(), " s; it must not be negative");
  }

  /// Whether this share of the budget is used up. Whoever is told so must stop.
  bool is_past(double share) {
    const bool past = std::chrono::steady_clock::now() - start_ >= share * budget_;
    ran_out_ = ran_out_ || past;
    return past;
  }
  [[nodiscard]] bool ran_out() const { return ran_out_; }

 private:
  Seconds budget_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool ran_out_ = false;
};

/// The fragments that a search may use, in the order of their starts.
inline std::vector<std::size_t> admitted_fragments(const forecast::Database& database,
                                                   const forecast::Observation& observation,
                                                   const forecast::SearchOptions& search) {
  if (&observation.plan() != &database.plan())
    fail("forecast: the observation was not made with this database's plan");
  if (search.without.value_or(0) >= database.size())
    fail("forecast: there is no fragment ", search.without.value_or(0), " among ", database.size());
  std::vector<std::size_t> admitted;
  for (std::size_t index = 0; index < database.size(); ++index) {
    if (!search.without || !database[index].overlaps(database[*search.without])) admitted.push_back(index);
  }
  if (admitted.empty())
    fail("the job log is too short for a fair trial: every fragment overlaps the one that is kept out");
  return admitted;
}

template <class T>
void shuffle(std::vector<T>& items, Rng& rng) {
  for (std::size_t size = items.size(); size > 1; --size) std::swap(items[size - 1], items[rng.below(size)]);
}

/// Measures fragments for up to half of the budget, and at least one. It goes in random order, so that a part
/// is spread over the whole log. The nearest comes first.
inline std::vector<forecast::Match> rank_fragments(std::vector<std::size_t> fragments,
                                                   const std::function<double(std::size_t)>& distance,
                                                   Rng& rng, Stopwatch& stopwatch) {
  shuffle(fragments, rng);
  std::vector<forecast::Match> matches;
  for (const std::size_t fragment : fragments) {
    if (!matches.empty() && stopwatch.is_past(0.5)) break;
    matches.push_back({fragment, distance(fragment)});
  }
  // Equals stay in their random order, or the start of the log would be favoured.
  std::ranges::stable_sort(matches, {}, &forecast::Match::distance);
  return matches;
}

/// The paper's E': a fragment's error when the observed times are taken as the expected ones.
inline double simulated_error(const forecast::Database& database, const forecast::Observation& observation,
                              std::size_t fragment) {
  return forecast::past_error(database.error(), observation.times(),
                              pick_times(database[fragment].times, observation.compared()),
                              observation.times().size());
}

inline std::vector<forecast::Match> prefilter(const forecast::Database& database,
                                              const forecast::Observation& observation,
                                              std::vector<std::size_t> fragments, std::size_t count, Rng& rng,
                                              Stopwatch& stopwatch) {
  const auto error = [&](std::size_t fragment) { return simulated_error(database, observation, fragment); };
  std::vector<forecast::Match> matches = rank_fragments(std::move(fragments), error, rng, stopwatch);
  matches.resize(std::min(count, matches.size()));
  return matches;
}

/// The forecast that the tasks take exactly these times.
inline forecast::Forecast forecast_of(const forecast::Observation& observation, std::vector<Seconds> times,
                                      std::optional<std::size_t> fragment = {}) {
  const Distribution<Seconds> remaining(std::vector{observation.remaining(times)});
  return {observation.now(), remaining, std::move(times), fragment};
}

}  // namespace virga::detail

namespace virga::forecast {

inline std::vector<Match> prefilter(const Database& database, const Observation& observation,
                                    std::size_t count, const SearchOptions& search) {
  detail::Stopwatch stopwatch(search.budget);
  Rng rng(search.seed);
  return detail::prefilter(database, observation, detail::admitted_fragments(database, observation, search),
                           count, rng, stopwatch);
}

}  // namespace virga::forecast
