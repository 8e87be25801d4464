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

inline std::string experiment_text(const ValidatedExperiment& experiment) {
  const bool has_periods = experiment.model.periods.has_value();
  detail::TextTable table("lr");
  table.row({"", "Predicted", "Error", "Per run", "Capture", "Width", "Mean ± 2 sd",
             has_periods ? "Billed periods" : ""});
  const auto add = [&](const ScoredPrediction& of) {
    table.row({of.name, duration_text(of.makespan.mean()), error_text(of.error), percent_text(of.run_error),
               percent_text(of.central.rate), percent_text(of.central.width), capture_text(of.two_sigmas),
               of.periods ? capture_text(*of.periods) : ""});
  };
  add(experiment.model);
  for (const ScoredPrediction& baseline : experiment.baselines) add(baseline);
  const std::string beyond = report::reach_text(experiment.reach.value_or(Reach()));
  return cat(detail::printable(experiment.name), "\n", count_text(experiment.observed.size(), "run"), " of ",
             duration_text(experiment.observed.mean()), experiment.observed.size() > 1 ? " on average" : "",
             "; task times from ",
             experiment.times == TimesFrom::workflow ? "the workflow itself" : "the model",
             experiment.times == TimesFrom::types ? ", by type" : "", "\n", table.text(),
             beyond.empty() ? "" : wrapped(beyond, 100) + "\n");
}

/// Each predictor's figures, averaged over the experiments.
inline std::string averages_text(const Validation& validation) {
  const auto count = static_cast<double>(validation.experiments.size());
  detail::TextTable table("lr");
  table.row({"", "Mean error", "Worst", "Capture", "Width"});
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
      mean.error += std::abs(of.error) / count;
      mean.central.rate += of.central.rate / count;
      mean.central.width += of.central.width / count;
      worst = std::max(worst, std::abs(of.error));
    }
    table.row({mean.name, percent_text(mean.error), percent_text(worst), percent_text(mean.central.rate),
               percent_text(mean.central.width)});
  }
  return cat("All ", count, " experiments\n", table.text());
}

inline std::string borrowing_text(const char* title, const BorrowingStudy& study, const char* needs) {
  if (study.borrowings.empty()) return cat(title, ": this needs ", needs, ".\n");
  detail::TextTable table("llr");
  table.row({"Experiment", "Noise of", "Own error", "Borrowed", "Own capture", "Borrowed"});
  for (const auto& [experiment, lender, own, borrowed] : study.borrowings) {
    table.row({experiment, lender, error_text(own.error), error_text(borrowed.error),
               capture_text(own.central), capture_text(borrowed.central)});
  }
  return cat(title, "\n", table.text(), "Borrowing changes the inaccuracy by ", error_text(study.mean_loss()),
             " of the makespan. It saves ", study.runs_saved, " of ", study.runs, " runs, and ",
             percent_text(study.core_time_saved, 0), " of their core time.\n");
}

}  // namespace virga::detail
