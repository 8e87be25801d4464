// The reports of a forecast, and of an evaluation of the methods.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <virga/report/chart_forecast.hpp>
#include <virga/report/html_simulation.hpp>

namespace virga::report {

/// The report of `virga forecast`: the time left, and the run against its plan. The deadline counts from the
/// start of the workflow.
inline Page forecast_page(const forecast::Observation& observation, const forecast::Forecast& made,
                          std::optional<Seconds> deadline = {}) {
  Page page("Forecast of a running workflow",
            detail::cat(count_text(observation.finished_count()), " of ",
                        count_text(observation.plan().size(), "task"), " have finished after ",
                        duration_text(made.now), "."));
  const bool spread = made.remaining.size() > 1;
  std::vector<Headline> figures{
      {"Time left", duration_text(made.remaining.median()),
       spread ? "95 %: " + detail::range_text(made.remaining.interval()) : ""},
      {"Makespan", duration_text(made.now + made.remaining.median()),
       "planned " + duration_text(observation.plan().makespan())},
      {"Slowdown so far", fixed_text(observation.slowdown(), 2) + " ×", "against the plan"}};
  if (deadline)
    figures.push_back(
        {"On time", percent_text(made.on_time(*deadline), 0), "within " + duration_text(*deadline)});
  page.headlines(figures);
  if (made.cut_short) page.warning("The time budget ended the search early.");
  if (spread) {
    std::vector<Seconds> makespans = made.remaining.samples();
    for (Seconds& time : makespans) time += made.now;
    page.section("Makespan")
        .chart(distribution_chart(Distribution<Seconds>(makespans), {.deadline = deadline}));
  }
  page.section("Progress").chart(progress_chart(observation, made));
  return page;
}

/// The report of `virga forecast --evaluate`: each method's errors over the trials.
inline Page evaluation_page(const forecast::Evaluation& evaluation) {
  Page page("Evaluation of the forecast methods",
            count_text(evaluation.trials.size(), "trial") +
                ". In each, one fragment of the job log plays reality, and " +
                (evaluation.is_fair ? "no method sees it."
                                    : "stays among the fragments, which flatters every search."));
  const forecast::Score& chosen = evaluation.scores[forecast::Method::ensemble];
  const auto median = [](const Distribution<>& percent) { return percent_text(percent.median() / 100); };
  page.headlines({{"Error on the time left", median(chosen.remaining_percent), "median, default method"},
                  {"Error on the tasks", median(chosen.future_percent), "median, default method"},
                  {"In the 95 % interval", percent_text(evaluation.capture_95, 0), "of the trials"},
                  {"Width of that interval", percent_text(evaluation.width_95_percent / 100),
                   "of the time left, median"}});
  page.section("Errors").chart(remaining_error_chart(evaluation)).chart(task_error_chart(evaluation));
  detail::html::Cells rows;
  for (const forecast::Method method : forecast::methods) {
    const forecast::Score& score = evaluation.scores[method];
    rows.push_back({std::string(name_of(method)), median(score.remaining_percent),
                    median(score.future_percent), median(score.past_percent)});
  }
  page.paragraph("The median error of each method:")
      .table({"Method", "Remaining time", "Remaining tasks", "Finished tasks"}, rows);
  page.section("Trials").chart(trials_chart(evaluation));
  return page;
}

}  // namespace virga::report
