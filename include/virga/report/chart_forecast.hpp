// A running workflow against its plan, and the errors of the methods of forecasting.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <virga/forecast/evaluation.hpp>
#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/plot.hpp>
#include <virga/report/detail/svg/rows.hpp>

namespace virga::detail::svg {

/// `percent` picks a figure of the scores.
inline IntervalRows errors_by_method(const forecast::Evaluation& evaluation,
                                     Distribution<> forecast::Score::*percent) {
  IntervalRows rows{"Error", Measure::share, "Middle half of the trials", "Median"};
  for (const forecast::Method method : forecast::methods) {
    const Distribution<>& errors = evaluation.scores[method].*percent;
    rows.rows.push_back({std::string(name_of(method)), errors.quantile(0.25) / 100, errors.median() / 100,
                         errors.quantile(0.75) / 100, percent_text(errors.median() / 100)});
  }
  return rows;
}

}  // namespace virga::detail::svg

namespace virga::report {

/// The running sum of the tasks' times: as planned, as observed so far, and as forecast from there on.
inline Chart progress_chart(const forecast::Observation& observation, const forecast::Forecast& made) {
  namespace svg = detail::svg;
  const auto planned_times = observation.plan().times();
  if (made.times.size() != planned_times.size())
    detail::fail("progress_chart: the forecast is of ", made.times.size(), " tasks, but the plan has ",
                 planned_times.size());
  const auto extend = [](std::vector<svg::Point>& sums, Seconds time) {
    sums.push_back({sums.back().x + 1, sums.back().y + time.count()});
  };
  std::vector<svg::Point> planned(1);
  std::vector<svg::Point> observed(1);
  for (std::size_t i = 0; i < observation.compared().size(); ++i) {
    extend(planned, planned_times[observation.compared()[i]]);
    extend(observed, observation.times()[i]);
  }
  std::vector<svg::Point> ahead{observed.back()};
  for (const std::size_t position : observation.unfinished()) {
    extend(planned, planned_times[position]);
    extend(ahead, made.times[position]);
  }
  const std::size_t others = planned_times.size() + 1 - planned.size();
  return {"Task times against the plan",
          detail::cat("Finished tasks come first, then the others, each in the plan's order. A line that "
                      "climbs faster than the plan's is a slowdown.",
                      svg::left_out(others, "unreported or outlying task")),
          svg::Plot{"Number of tasks",
                    svg::Measure::count,
                    "Sum of their times",
                    svg::Measure::time,
                    {{{"Plan", svg::colour::grey, svg::Mark::line}, std::move(planned)},
                     {{"Observed", svg::colour::vermilion, svg::Mark::line}, std::move(observed)},
                     {{"Forecast", svg::colour::blue, svg::Mark::dashes}, std::move(ahead)}}}};
}

/// For each method, the median and the middle half of its errors on the remaining tasks' times (F*).
inline Chart task_error_chart(const forecast::Evaluation& evaluation) {
  return {"Error on the remaining tasks",
          "In each trial, the mean error of the times forecast for the tasks that had not finished.",
          detail::svg::errors_by_method(evaluation, &forecast::Score::future_percent)};
}

/// For each method, the median and the middle half of its errors on the time until the workflow ends.
inline Chart remaining_error_chart(const forecast::Evaluation& evaluation) {
  return {"Error on the remaining time",
          "In each trial, the error of the time forecast until the workflow ends.",
          detail::svg::errors_by_method(evaluation, &forecast::Score::remaining_percent)};
}

/// One method's forecast of the remaining time against the true one, with a dot for each trial.
inline Chart trials_chart(const forecast::Evaluation& evaluation,
                          forecast::Method method = forecast::Method::ensemble) {
  namespace svg = detail::svg;
  std::vector<svg::Point> trials;
  svg::Extent truth;
  for (const forecast::Trial& trial : evaluation.trials) {
    trials.push_back({trial.remaining.count(), trial.results[method].remaining.count()});
    truth.add(trial.remaining.count());
  }
  const svg::Key exact{"No error", svg::colour::silver, svg::Mark::line};
  const svg::Key trial{"Trial", svg::colour::blue, svg::Mark::ring};
  return {
      "Forecast against outcome",
      detail::cat("The time that remained in each trial, and what the method '", name_of(method),
                  "' forecast."),
      svg::Plot{"True remaining time",
                svg::Measure::time,
                "Forecast",
                svg::Measure::time,
                {{exact, {{truth.low, truth.low}, {truth.high, truth.high}}}, {trial, std::move(trials)}}}};
}

}  // namespace virga::report
