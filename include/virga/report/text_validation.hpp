// A validation and a sensitivity analysis, as text for a terminal.
#pragma once

#include <string>

#include <virga/calibrate/sensitivity.hpp>
#include <virga/report/detail/text/validation.hpp>

namespace virga::report {

/// What `virga validate` prints: each experiment's predictions and scores, and what the scores mean.
inline std::string validation_text(const Validation& validation) {
  std::string text = "Method: " + validation.method + ".\n";
  for (const ValidatedExperiment& experiment : validation.experiments)
    text += "\n" + detail::experiment_text(experiment);
  if (validation.experiments.size() > 1) text += "\n" + detail::averages_text(validation);
  return text + "\n" +
         detail::wrapped(
             "Error holds each fit's mean against the mean of the runs that it predicted, and averages the "
             "sizes of those misses. Bias is the miss of all fits together, in which they cancel. Per run "
             "holds each single run against the predicted mean. Capture is the share of runs inside the 95 % "
             "interval, and width is that interval over the mean.",
             100) +
         "\n";
}

/// What `virga validate --sensitivity` adds: what each way of borrowing noise costs and saves.
inline std::string sensitivity_text(const Sensitivity& sensitivity) {
  std::string text =
      detail::borrowing_text("Noise from the smallest fleet of the same type", sensitivity.resource,
                             "one workflow on two fleets of one VM type") +
      "\n" +
      detail::borrowing_text("Noise from another workflow", sensitivity.workflow,
                             "two workflows on one fleet");
  if (sensitivity.other_types.borrowings.empty()) return text;
  return text + "\n" +
         detail::borrowing_text("Noise from a fleet of another type", sensitivity.other_types, "");
}

}  // namespace virga::report
