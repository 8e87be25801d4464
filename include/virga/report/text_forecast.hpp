// A forecast and the evaluation of the methods, on a terminal.
#pragma once

#include <optional>
#include <string>

#include <virga/forecast/evaluation.hpp>
#include <virga/forecast/forecaster.hpp>
#include <virga/forecast/low_errors.hpp>
#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>
#include <virga/report/text_distribution.hpp>

namespace virga::detail {

inline std::string progress_text(const forecast::Observation& observation) {
  const forecast::EnactmentPlan& plan = observation.plan();
  std::string text = cat(count_text(observation.finished_count()), " of ", count_text(plan.size(), "task"),
                         " finished after ", duration_text(observation.now()));
  if (!observation.compared().empty())
    text += ", in " + fixed_text(observation.slowdown(), 2) + " times the planned time";
  text += ".\n";
  const auto aside = observation.set_aside();
  if (aside.empty()) return text;
  text +=
      "Set aside as slow for their input, not for the load: " + printable(plan.scene().name(aside.front()));
  return text + (aside.size() > 1 ? " and " + count_text(aside.size() - 1) + " more.\n" : ".\n");
}

inline std::string remaining_text(const forecast::Forecast& made, Seconds planned,
                                  std::optional<Seconds> deadline) {
  const Interval<Seconds> range = made.remaining.interval(0.95);
  std::string text = "About " + duration_text(made.remaining.median()) + " to go";
  if (has_spread(range.low.count(), range.high.count()))
    text += " (95 % interval: " + range_text(range) + ")";
  text += ", against " + duration_text(planned) + " on an idle cloud.\n";
  if (!deadline) return text;
  const std::string limit = duration_text(*deadline) + " of the start";
  if (made.remaining.size() == 1)
    return text + (made.on_time(*deadline) > 0 ? "That is" : "That is not") + " within " + limit + ".\n";
  return text + "The chance of ending within " + limit + " is " + percent_text(made.on_time(*deadline), 0) +
         ".\n";
}

}  // namespace virga::detail

namespace virga::report {

/// What `virga forecast` prints: the progress so far, and the time left or why there is no forecast.
/// `deadline` is from the start of the workflow.
inline std::string assessment_text(const forecast::Assessment& assessment, const forecast::Database& database,
                                   std::optional<Seconds> deadline = {}) {
  const forecast::Observation& observation = assessment.observation;
  const Seconds planned = observation.remaining(database.plan().times());
  std::string text = detail::progress_text(observation);
  if (observation.unfinished().empty()) return text + "No forecast: the workflow has ended.\n";
  if (!assessment.forecast) {
    text += assessment.verdict == forecast::Verdict::on_plan
                ? "No forecast: the error, " + number_text(assessment.error) + ", is below the threshold."
                : "No forecast: less work remains than the time budget of a search.";
    return text + " By the plan, " + duration_text(planned) + " to go.\n";
  }

  const forecast::Forecast& made = *assessment.forecast;
  text += detail::remaining_text(made, planned, deadline);
  if (made.fragment && !observation.compared().empty()) {
    const Seconds start = database[*made.fragment].start;
    const Seconds first = database.plan().scene().platform().background.jobs->front().submit;
    text += detail::cat(made.recognised ? "The run matches exactly" : "The run is most like",
                        " one that begins ", duration_text(start - first), " into the log.\n");
  }
  if (made.cut_short) text += "The time budget ended the search early.\n";
  const std::string histogram = histogram_text(made.remaining);
  if (histogram.empty()) return text;
  return detail::cat(text, "\nRemaining time, from about ", fixed_text(made.stretches, 0),
                     " separate stretches of the log\n", histogram);
}

/// What `virga forecast --evaluate` prints: a table of each method's median errors.
inline std::string evaluation_text(const forecast::Evaluation& evaluation) {
  const auto r2_text = [](std::optional<double> r2) { return r2 ? fixed_text(*r2, 2) : "-"; };
  detail::TextTable table;
  const bool timed = !evaluation.scores[forecast::Method::fitting].duration.empty();
  table.row({"", "remaining", "remaining", "finished", "past error", "future error"});
  table.row({"method", "time", "tasks (F*)", "tasks (E*)", "(Eq. 8)", "(Eq. 9)", "R² of E", "R² of F",
             timed ? "d" : ""});
  for (const forecast::Method method : forecast::methods) {
    const forecast::Score& score = evaluation.scores[method];
    const auto median = [](const Distribution<>& errors) { return fixed_text(errors.median(), 1); };
    table.row({std::string(name_of(method)), median(score.remaining_percent), median(score.future_percent),
               median(score.past_percent), median(score.past_level_percent),
               median(score.future_level_percent), r2_text(score.past_r2), r2_text(score.future_r2),
               timed ? duration_text(score.duration.median()) : ""});
  }
  std::string text =
      detail::cat("Median errors in per cent, over ",
                  count_text(evaluation.trials.size(), evaluation.is_fair ? "fair trial" : "trial"),
                  evaluation.is_fair ? "" : " with reality among the fragments, which flatters every search",
                  "\n", table.text(), "\nThe default's 95 % interval held the remaining time in ",
                  percent_text(evaluation.capture_95, 0), " of the trials.\nIts median width was ",
                  fixed_text(evaluation.width_95_percent, 0), " % of that time.\n");
  if (const Distribution<>& distance = evaluation.scores[forecast::Method::fitting].distance;
      !distance.empty())
    text += "The paper's method found a fragment " + fixed_text(distance.median(), 0) +
            " jobs from reality, as a median.\n";
  return text;
}

/// A sentence or two on how many fragments Eq. 7 keeps, and how many of those have both errors low.
inline std::string low_errors_text(const forecast::LowErrors& low) {
  const std::string kept =
      detail::cat("After stage ", low.stage, ", Eq. 7 keeps ", count_text(low.fragments.size(), "fragment"));
  const auto share = low.share();
  if (!share) return kept + ", and none stands in a stretch of such.\n";
  return detail::cat(kept, ". Of the ", count_text(low.in_stretches), " in stretches, ",
                     percent_text(*share, 0), " have both errors low.\n");
}

}  // namespace virga::report
