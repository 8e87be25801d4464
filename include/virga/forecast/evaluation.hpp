// Fair trials of all methods, with the measures of Kecskemeti's section 5.3.2.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include <virga/core/parallel.hpp>
#include <virga/forecast/methods.hpp>

namespace virga::forecast {

/// How `evaluate` tries the methods.
struct EvaluationOptions {
  std::size_t trials = 100;    ///< From 1 to a million.
  std::uint64_t seed = 1;      ///< Picks each trial's fragment and stage, and seeds the searches.
  FittingOptions fitting{};    ///< The settings of the paper's method.
  EnsembleOptions ensemble{};  ///< The settings of the default method.
  std::size_t threads = 0;     ///< 0 for all cores.
  Progress progress{};         ///< If set, it is told how many trials are done.
  /// Leaves the fragment that plays reality among the candidates, as the paper does. That is no fair trial.
  bool reality_in_database = false;
  bool timed = false;  ///< Whether to measure the wall time of each search, which no seed repeats.
};

/// How one method did in one trial. E and F are the past and the future error against the plan, by the
/// database's error function.
struct TrialResult {
  double past_percent = 0;          ///< E*: the mean error of the finished tasks' times.
  double future_percent = 0;        ///< F*: the mean error of the remaining tasks' times.
  double past_level_percent = 0;    ///< Eq. 8: the mean error of E over the stages.
  double future_level_percent = 0;  ///< Eq. 9: the mean error of F over the stages.
  double past_error = 0;            ///< E of the forecast's times, at the trial's stage.
  double future_error = 0;          ///< F of the forecast's times, at the trial's stage.
  Seconds remaining{};              ///< The median of the forecast time to the workflow's end.
  Interval<Seconds> interval{};     ///< The 95 % interval of the remaining time.
  Seconds duration{};               ///< The paper's d: the wall time of the search, if it was timed.
  /// How many jobs of the log lie between reality and the fragment that the method names, if it names one.
  std::optional<double> distance{};
};

/// One test of all methods. A fragment plays reality, and they see its tasks up to a stage. In a fair trial
/// they may use no fragment that overlaps it.
struct Trial {
  std::size_t fragment = 0;          ///< The index of the one that plays reality.
  std::size_t stage = 0;             ///< How far the workflow has come when the forecast is made.
  Seconds remaining{};               ///< The true time from there to the end.
  double past_error = 0;             ///< The true E at that stage.
  double future_error = 0;           ///< The true F at that stage.
  PerMethod<TrialResult> results{};  ///< What each method forecast, and how far off it was.
};

/// How one method did over all trials. Each distribution has a sample for each trial.
struct Score {
  Distribution<> past_percent{};          ///< E*: the mean error of the finished tasks' times.
  Distribution<> future_percent{};        ///< F*: the mean error of the remaining tasks' times.
  Distribution<> past_level_percent{};    ///< Eq. 8: the mean error of E over the stages.
  Distribution<> future_level_percent{};  ///< Eq. 9: the mean error of F over the stages.
  Distribution<> remaining_percent{};     ///< The error of the remaining time.
  /// R² between the true and the forecast E. Nothing if either never varies.
  std::optional<double> past_r2{};
  /// R² between the true and the forecast F. Nothing if either never varies.
  std::optional<double> future_r2{};
  Distribution<Seconds> duration{};  ///< The wall time of the searches. Empty unless they were timed.
  /// In jobs of the log, from reality to the fragment found. Empty for a method that names none.
  Distribution<> distance{};
};

/// How well each method forecasts on one database.
struct Evaluation {
  std::vector<Trial> trials{};  ///< Each with the results of all methods.
  PerMethod<Score> scores{};    ///< Each method's results over all trials.
  double capture_95 = 0;        ///< The share of trials that the ensemble's 95 % interval holds.
  double width_95_percent = 0;  ///< The median width of that interval, against the true remaining time.
  bool is_fair = true;          ///< Whether reality was kept out of the database.
};

/// Scores all methods on the same trials. In each, a random fragment plays reality, and is seen up to a
/// random stage before the last.
inline Evaluation evaluate(const Database& database, const EvaluationOptions& options = {});

}  // namespace virga::forecast

namespace virga::detail {

/// The square of Pearson's correlation.
inline std::optional<double> r_squared(const Distribution<>& x, const Distribution<>& y) {
  if (x.sd() == 0 || y.sd() == 0) return std::nullopt;
  double products = 0;
  for (std::size_t i = 0; i < x.size(); ++i) products += (x[i] - x.mean()) * (y[i] - y.mean());
  const double r = products / (static_cast<double>(x.size() - 1) * x.sd() * y.sd());
  return r * r;
}

inline double percent_of(Seconds part, Seconds whole) { return whole > Seconds() ? 100 * (part / whole) : 0; }

/// Eq. 8 and 9 over the stages. A stage whose true error is 0 has no percentage, and is left out.
inline void add_level_errors(forecast::TrialResult& result, const forecast::Database& database,
                             const forecast::Trial& trial, std::span<const Seconds> times) {
  std::vector<Seconds> true_past;
  std::vector<Seconds> true_future;
  std::vector<Seconds> past;
  std::vector<Seconds> future;
  for (std::size_t stage = 1; stage <= database.stages(); ++stage) {
    const std::size_t finished = database.finished_at(stage);
    true_past.emplace_back(database.past_error(trial.fragment, stage));
    true_future.emplace_back(database.future_error(trial.fragment, stage));
    past.emplace_back(forecast::past_error(database.error(), database.plan().times(), times, finished));
    future.emplace_back(forecast::future_error(database.error(), database.plan().times(), times, finished));
  }
  result.past_level_percent = forecast::mape(true_past, past);
  result.future_level_percent = forecast::mape(true_future, future);
  result.past_error = past[trial.stage - 1].count();
  result.future_error = future[trial.stage - 1].count();
}

inline forecast::TrialResult judge_forecast(const forecast::Forecast& made,
                                            const forecast::Database& database,
                                            const forecast::Observation& observation,
                                            const forecast::Trial& trial) {
  const std::vector<Seconds>& truth = database[trial.fragment].times;
  const auto error_at = [&](std::span<const std::size_t> positions) {
    return forecast::mape(pick_times(truth, positions), pick_times(made.times, positions));
  };
  forecast::TrialResult result{.past_percent = error_at(observation.compared()),
                               .future_percent = error_at(observation.unfinished()),
                               .remaining = made.remaining.median(),
                               .interval = made.remaining.interval(0.95)};
  add_level_errors(result, database, trial, made.times);
  if (made.fragment) {
    result.distance = std::abs(static_cast<double>(database[*made.fragment].job) -
                               static_cast<double>(database[trial.fragment].job));
  }
  return result;
}

inline forecast::Trial run_trial(const forecast::Database& database, std::span<const std::size_t> realities,
                                 Rng rng, const forecast::EvaluationOptions& options) {
  forecast::Trial trial{.fragment = realities[rng.below(realities.size())],
                        .stage = 1 + rng.below(database.stages() - 1)};
  std::vector<forecast::FinishedTask> finished = database.replay(trial.fragment);
  const Seconds makespan = finished.back().end.value_or(Seconds());
  finished.resize(database.finished_at(trial.stage));
  const forecast::Observation observation(database.plan(), finished);
  trial.remaining = makespan - observation.now();
  trial.past_error = database.past_error(trial.fragment, trial.stage);
  trial.future_error = database.future_error(trial.fragment, trial.stage);
  for (const forecast::Method method : forecast::methods) {
    forecast::SearchOptions search{.seed = rng()};
    if (!options.reality_in_database) search.without = trial.fragment;
    const auto began = std::chrono::steady_clock::now();
    const auto made =
        forecast::by_method(method, database, observation, search, options.fitting, options.ensemble);
    const Seconds duration = std::chrono::steady_clock::now() - began;
    trial.results[method] = judge_forecast(made, database, observation, trial);
    if (options.timed) trial.results[method].duration = duration;
  }
  return trial;
}

template <class Measure>
Distribution<> over_trials(std::span<const forecast::Trial> trials, Measure measure) {
  std::vector<double> values(trials.size());
  for (std::size_t i = 0; i < trials.size(); ++i) values[i] = std::invoke(measure, trials[i]);
  return Distribution<>(values);
}

inline forecast::Score score_method(std::span<const forecast::Trial> trials, forecast::Method method,
                                    bool timed) {
  using forecast::Trial;
  using forecast::TrialResult;
  const auto all = [&](double TrialResult::*measure) {
    return over_trials(trials, [&](const Trial& trial) { return trial.results[method].*measure; });
  };
  const auto remaining_error = [&](const Trial& trial) {
    return percent_of(std::chrono::abs(trial.results[method].remaining - trial.remaining), trial.remaining);
  };
  std::vector<Seconds> durations;
  std::vector<double> distances;
  for (const Trial& trial : trials) {
    if (timed) durations.push_back(trial.results[method].duration);
    if (const auto distance = trial.results[method].distance) distances.push_back(*distance);
  }
  return {all(&TrialResult::past_percent),
          all(&TrialResult::future_percent),
          all(&TrialResult::past_level_percent),
          all(&TrialResult::future_level_percent),
          over_trials(trials, remaining_error),
          r_squared(over_trials(trials, &Trial::past_error), all(&TrialResult::past_error)),
          r_squared(over_trials(trials, &Trial::future_error), all(&TrialResult::future_error)),
          Distribution<Seconds>(durations),
          Distribution<>(distances)};
}

/// The fragments that leave some other in the database when they are kept out.
inline std::vector<std::size_t> possible_realities(const forecast::Database& database) {
  Seconds first_end = forever;
  for (const forecast::Fragment& fragment : database.fragments())
    first_end = std::min(first_end, fragment.span.high);
  const Seconds last_beginning = database.fragments().back().span.low;
  std::vector<std::size_t> realities;
  for (std::size_t index = 0; index < database.size(); ++index) {
    if (database[index].span.low > first_end || database[index].span.high < last_beginning)
      realities.push_back(index);
  }
  if (realities.empty()) {
    fail(
        "the job log is too short for a fair trial: it must hold two runs of the workflow that do not "
        "overlap, warm-up included, and one takes ",
        database[0].span.width().count(), " s of it");
  }
  return realities;
}

}  // namespace virga::detail

namespace virga::forecast {

inline Evaluation evaluate(const Database& database, const EvaluationOptions& options) {
  if (options.trials == 0 || options.trials > 1'000'000)
    detail::fail("forecast: the number of trials is ", options.trials, "; it must be from 1 to a million");
  if (database.plan().size() < 2) detail::fail("forecast: a trial needs a workflow of at least two tasks");
  const std::vector<std::size_t> realities = detail::possible_realities(database);
  Evaluation evaluation{.trials = std::vector<Trial>(options.trials),
                        .is_fair = !options.reality_in_database};
  const auto run = [&](std::size_t index, std::size_t) {
    evaluation.trials[index] =
        detail::run_trial(database, realities, Rng(detail::derive_key(options.seed, index)), options);
  };
  detail::parallel_for(options.trials, options.threads, run, options.progress);

  for (const Method method : methods)
    evaluation.scores[method] = detail::score_method(evaluation.trials, method, options.timed);
  const auto is_held = [](const Trial& trial) {
    // Times are kept to 24 bits, so a run that is foreseen exactly still differs in the eighth digit.
    const Seconds rounding = 1e-6 * trial.remaining;
    const Interval<Seconds> interval = trial.results[Method::ensemble].interval;
    return Interval<Seconds>{interval.low - rounding, interval.high + rounding}.contains(trial.remaining);
  };
  const auto width = [](const Trial& trial) {
    return detail::percent_of(trial.results[Method::ensemble].interval.width(), trial.remaining);
  };
  evaluation.capture_95 = detail::over_trials(evaluation.trials, is_held).mean();
  evaluation.width_95_percent = detail::over_trials(evaluation.trials, width).median();
  return evaluation;
}

}  // namespace virga::forecast
