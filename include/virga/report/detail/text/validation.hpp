// The tables of a validation and of a sensitivity analysis.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>

#include <virga/calibrate/sensitivity.hpp>
#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>
#include <virga/report/text_scaling.hpp>

namespace virga::detail {

inline std::string error_text(double error) {
  return cat(error >= 0.0005 ? "+" : "", fixed_text(100 * error, 1), " %");
}

inline std::string capture_text(const IntervalCapture& capture) {
  return percent_text(capture.rate, 0) + " in " + percent_text(capture.width);
}

/// What the prediction knew of these runs that a user would not. It is empty for a fair test.
inline std::string seen_text(const ValidatedExperiment& experiment) {
  if (!experiment.fitted_runs) {
    return "The model was fitted on this workflow and fleet, and does not list its runs. If these are among "
           "them, the scores flatter it.";
  }
  if (*experiment.fitted_runs > 0) {
    return cat("The model was fitted on ", *experiment.fitted_runs, " of these ", experiment.observed.size(),
               " runs, so the scores flatter it. Give it other runs, or cross-validate.");
  }
  if (!experiment.used_own_times) return "";
  return "The prediction used the predicted runs' own task times, so it tests only the overheads and the "
         "noise. A blind one uses none.";
}

inline std::string experiment_text(const ValidatedExperiment& experiment) {
  const bool has_periods = experiment.model.periods.has_value();
  detail::TextTable table("lr");
  table.row({"", "Predicted", "Error", "Bias", "Per run", "Capture", "Width", "Mean ± 2 sd", "± 3 sd (99 %)",
             has_periods ? "Billed periods" : ""});
  const auto add = [&](const ScoredPrediction& of) {
    table.row({of.name, duration_text(of.makespan.mean()), percent_text(of.mean_error), error_text(of.error),
               percent_text(of.run_error), percent_text(of.central.rate), percent_text(of.central.width),
               capture_text(of.two_sigmas), capture_text(of.three_sigmas),
               of.periods ? capture_text(*of.periods) : ""});
  };
  add(experiment.model);
  for (const ScoredPrediction& baseline : experiment.baselines) add(baseline);
  std::string notes;
  for (const std::string& note :
       {seen_text(experiment), report::reach_text(experiment.reach.value_or(Reach()))}) {
    if (!note.empty()) notes += wrapped(note, 100) + "\n";
  }
  return cat(detail::printable(experiment.name), "\n", count_text(experiment.observed.size(), "run"), " of ",
             duration_text(experiment.observed.mean()), experiment.observed.size() > 1 ? " on average" : "",
             "; task times from ",
             experiment.times == TimesFrom::workflow ? "the workflow itself" : "the model",
             experiment.times == TimesFrom::types ? ", by type" : "", "\n", table.text(), notes);
}

/// Each predictor's figures, averaged over the experiments.
inline std::string averages_text(const Validation& validation) {
  const auto count = static_cast<double>(validation.experiments.size());
  detail::TextTable table("lr");
  table.row({"", "Mean error", "Bias", "Worst", "Capture", "Width"});
  const auto count_of_baselines = [](const ValidatedExperiment& experiment) {
    return experiment.baselines.size();
  };
  const std::size_t baselines =
      count_of_baselines(*std::ranges::min_element(validation.experiments, {}, count_of_baselines));
  for (std::size_t row = 0; row <= baselines; ++row) {
    ScoredPrediction mean;
    double worst = 0;
    for (const ValidatedExperiment& experiment : validation.experiments) {
      const ScoredPrediction& of = row == 0 ? experiment.model : experiment.baselines[row - 1];
      mean.name = of.name;
      mean.mean_error += of.mean_error / count;
      mean.error += of.error / count;
      mean.central.rate += of.central.rate;  // Divided last, so that a mean of ones is exactly 1.
      mean.central.width += of.central.width / count;
      worst = std::max(worst, of.mean_error);
    }
    table.row({mean.name, percent_text(mean.mean_error), error_text(mean.error), percent_text(worst),
               percent_text(mean.central.rate / count), percent_text(mean.central.width)});
  }
  return cat("All ", count, " experiments\n", table.text());
}

inline std::string borrowing_text(const char* title, const BorrowingStudy& study, const char* needs) {
  if (study.borrowings.empty()) return cat(title, ": this needs ", needs, ".\n");
  detail::TextTable fitted("llr");
  detail::TextTable unseen("llr");
  fitted.row({"Experiment", "Noise of", "Own error", "Borrowed", "Own capture", "Borrowed"});
  unseen.row({"Experiment", "Noise of", "Error, all runs", "One run", "Capture, all runs", "One run"});
  bool is_tested = false;
  for (const auto& [experiment, lender, own, borrowed, all_runs, one_run] : study.borrowings) {
    fitted.row({experiment, lender, error_text(own.error), error_text(borrowed.error),
                capture_text(own.central), capture_text(borrowed.central)});
    if (!all_runs || !one_run) continue;
    is_tested = true;
    unseen.row({experiment, lender, percent_text(all_runs->mean_error), percent_text(one_run->mean_error),
                capture_text(all_runs->central), capture_text(one_run->central)});
  }
  std::string text =
      cat(title, ", on the runs that were fitted\n", fitted.text(), "Borrowing changes the inaccuracy by ",
          error_text(study.mean_loss()), " of the makespan.\n");
  if (!is_tested) return text;
  return cat(text, "\nOne run of each borrower would save ", study.runs_saved, " of ", study.runs,
             " runs, and ", percent_text(study.core_time_saved, 0),
             " of their core time. On runs that no fit saw, that gives\n", unseen.text());
}

}  // namespace virga::detail
