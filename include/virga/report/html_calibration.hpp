// The reports of a calibration and of a validation.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/calibrate.hpp>
#include <virga/report/chart_calibration.hpp>
#include <virga/report/detail/text/validation.hpp>
#include <virga/report/html_simulation.hpp>
#include <virga/report/text_calibration.hpp>

namespace virga::detail::html {

/// Those beyond it are in the tables only.
inline constexpr std::size_t most_charted_experiments = 12;

inline void add_predictions(report::Page& page, const Validation& validation) {
  page.chart(report::prediction_chart(validation));
  Cells rows;
  for (const ValidatedExperiment& experiment : validation.experiments) {
    const ScoredPrediction& model = experiment.model;
    rows.push_back({svg::experiment_label(experiment.name), count_text(experiment.observed.size()),
                    mean_text(experiment.observed), mean_text(model.makespan), percent_text(model.mean_error),
                    svg::signed_text(svg::Measure::share, model.error), percent_text(model.central.rate, 0),
                    percent_text(model.central.width)});
  }
  add_table(page,
            {"Experiment", "Runs", "Observed", "Predicted", "Error", "Bias", "In interval", "Its width"},
            std::move(rows));
}

inline void add_distributions(report::Page& page, const Validation& validation) {
  const std::size_t count = validation.experiments.size();
  page.section("Distributions");
  if (count > most_charted_experiments)
    page.paragraph(cat("These are the first ", most_charted_experiments, " of ", count, " experiments."));
  for (std::size_t i = 0; i < std::min(count, most_charted_experiments); ++i) {
    const ValidatedExperiment& experiment = validation.experiments[i];
    add_failures(page, experiment.result, experiment.name);
    if (experiment.model.makespan.empty()) continue;
    const std::vector<Seconds> observed = experiment.observed.samples();
    report::Chart chart = report::distribution_chart(experiment.model.makespan, {.observed = observed});
    // The picture pools all fits of a cross-validation, some of which saw a given run.
    if (experiment.model.makespan.size() > experiment.result.makespan.size()) {
      chart.caption += cat(
          " These are the runs of all fits together. Against only a fit that did not see each, it holds for ",
          percent_text(experiment.model.central.rate, 0), ".");
    }
    page.chart(titled(std::move(chart), svg::experiment_label(experiment.name)));
  }
}

/// For the first few experiments that have start times, on one scale.
inline void add_recorded_runs(report::Page& page, const Validation& validation) {
  constexpr std::size_t most = 4;
  std::size_t shown = 0;
  for (const ValidatedExperiment& experiment : validation.experiments) {
    if (!experiment.recorded || !experiment.simulation || shown == most) continue;
    if (++shown == 1) page.section("Recorded and simulated");
    const Schedule typical = experiment.simulation->schedule(typical_replication(experiment.result));
    const Seconds until = std::max(typical.outcome.makespan, experiment.recorded->outcome.makespan);
    const std::string name = svg::experiment_label(experiment.name);
    page.chart(titled(report::gantt_chart(*experiment.recorded, {until, true}), "Recorded: " + name));
    page.chart(titled(report::gantt_chart(typical, {until}), "Simulated: " + name));
  }
}

inline void add_candidates(report::Page& page, const char* kind,
                           const std::vector<CalibrationCandidate>& candidates) {
  Cells rows;
  for (const CalibrationCandidate& candidate : candidates) {
    rows.push_back({cat(candidate.name, candidate.chosen ? " (chosen)"
                                        : candidate.tied ? " (as good)"
                                                         : ""),
                    count_text(candidate.parameters), number_text(candidate.score)});
  }
  if (!rows.empty()) add_table(page, {kind, "Parameters", "Loss"}, std::move(rows));
}

}  // namespace virga::detail::html

namespace virga::report {

/// The report of `virga validate`: predictions against recorded runs, and against the baselines.
inline Page validation_page(const Validation& validation) {
  namespace html = detail::html;
  const std::vector<ValidatedExperiment>& experiments = validation.experiments;
  if (experiments.empty()) detail::fail("validation_page: the validation has no experiments");
  std::size_t runs = 0;
  double captured = 0;
  double widths = 0;
  for (const ValidatedExperiment& experiment : experiments) {
    runs += experiment.observed.size();
    captured += experiment.model.central.rate * static_cast<double>(experiment.observed.size());
    widths += experiment.model.central.width;
  }
  Page page("Validation on " + count_text(runs, "recorded run"), "Method: " + validation.method);
  page.headlines({{"Error of the mean", percent_text(validation.mean_error()),
                   "over " + count_text(experiments.size(), "experiment") + "; bias " +
                       detail::error_text(validation.bias())},
                  {"In the 95 % interval", percent_text(captured / static_cast<double>(runs), 0),
                   "of the recorded runs"},
                  {"Width of that interval", percent_text(widths / static_cast<double>(experiments.size())),
                   "of the makespan"}});
  for (std::size_t i = 0; i < std::min(experiments.size(), html::most_charted_experiments); ++i) {
    if (const std::string seen = detail::seen_text(experiments[i]); !seen.empty())
      page.warning(detail::svg::experiment_label(experiments[i].name) + ": " + seen);
  }
  html::add_predictions(page.section("Predictions"), validation);
  if (!experiments.front().baselines.empty()) page.section("Baselines").chart(baseline_chart(validation));
  html::add_distributions(page, validation);
  html::add_recorded_runs(page, validation);
  if (experiments.size() == 1 && experiments.front().simulation)
    html::add_runs(page, *experiments.front().simulation, experiments.front().result);
  return page;
}

/// The report of `virga calibrate`: the model, the candidates that were tried, and the task times. `fit` is
/// the model's validation on the experiments that it was fitted to, and may be left empty.
inline Page calibration_page(const Calibration& calibration, const Validation& fit = {}) {
  namespace html = detail::html;
  const Model& model = calibration.model;
  std::size_t runs = 0;
  for (const CalibratedWorkflow& workflow : model.workflows) runs += workflow.runs;
  Page page("Calibration on " + count_text(runs, "recorded run"),
            count_text(model.workflows.size(), "experiment"));
  page.section("Model").headlines(
      {{"Noise", noise_text(model.noise)}, {"Overheads", overheads_text(model.overheads)}});
  if (model.contention != Contention() || !model.caps.empty())
    page.headlines({{"Contention", contention_text(model.contention)}, {"Caps", caps_text(model.caps)}});
  for (const std::string& note : calibration.notes) page.warning(note);
  if (!calibration.noise_candidates.empty() || !calibration.overhead_candidates.empty())
    page.paragraph("Each candidate is scored on data that it was not fitted to. A lower loss is better.");
  html::add_candidates(page, "Noise", calibration.noise_candidates);
  html::add_candidates(page, "Overheads", calibration.overhead_candidates);
  page.section("Task times");
  for (std::size_t i = 0; i < std::min(model.workflows.size(), html::most_charted_experiments); ++i)
    page.chart(work_chart(model.workflows[i]));
  if (model.workflows.size() > html::most_charted_experiments)
    page.paragraph(
        detail::svg::left_out(model.workflows.size() - html::most_charted_experiments, "experiment"));
  if (fit.experiments.empty()) return page;
  page.section("Fit").paragraph(
      "The model was fitted to these runs, so this flatters it. Validation predicts runs that it has not "
      "seen.");
  html::add_predictions(page, fit);
  html::add_distributions(page, fit);
  return page;
}

}  // namespace virga::report
