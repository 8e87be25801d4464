#include <virga/forecast.hpp>

#include "v1_1_pins.hpp"

namespace v1_1::forecast_room {

using namespace virga::forecast;

PIN_FIELDS(EvaluationOptions, (trials, Count), (seed, Seed), (fitting, FittingOptions),
           (ensemble, EnsembleOptions), (threads, Count), (progress, Progress), (reality_in_database, bool),
           (timed, bool));
PIN_FIELDS(TrialResult, (past_percent, double), (future_percent, double), (past_level_percent, double),
           (future_level_percent, double), (past_error, double), (future_error, double), (remaining, Seconds),
           (interval, Interval<Seconds>), (duration, Seconds), (distance, Maybe<double>));
PIN_FIELDS(Score, (past_percent, Distribution<>), (future_percent, Distribution<>),
           (past_level_percent, Distribution<>), (future_level_percent, Distribution<>),
           (remaining_percent, Distribution<>), (past_r2, Maybe<double>), (future_r2, Maybe<double>),
           (duration, Distribution<Seconds>), (distance, Distribution<>));
PIN_FIELDS(Evaluation, (trials, List<Trial>), (scores, PerMethod<Score>), (capture_95, double),
           (width_95_percent, double), (is_fair, bool));
PIN_FIELDS(FittingOptions, (evaluations, Count), (rounds, Count), (window, double),
           (secondary_window, double), (precision, double), (filtered, Count), (random_filter, bool));
PIN_FIELDS(LowErrorOptions, (threshold, double), (stage, Maybe<Count>), (least_jobs, Count));
PIN_FIELDS(LowErrors, (stage, Count), (fragments, List<Count>), (in_stretches, Count), (both_low, Count));
PIN(LowErrors, low_errors(a<Database>(), a<LowErrorOptions>()));
PIN(Maybe<double>, a<LowErrors>().share());

static_assert(name_of(Method::plan) == "plan" && name_of(Method::blind) == "blind" &&
              name_of(Method::median_run) == "median-run");
PIN(Forecast, one_of(by_plan(a<Observation>()), by_blind_median(a<Database>(), a<Observation>()),
                     by_blind_median(a<Database>(), a<Observation>(), a<SearchOptions>()),
                     by_median_run(a<Database>(), a<Observation>()),
                     by_median_run(a<Database>(), a<Observation>(), a<SearchOptions>())));

}  // namespace v1_1::forecast_room
