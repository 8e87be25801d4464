// A validation and a sensitivity analysis, as text for a terminal.
#pragma once

#include <string>

#include <virga/calibrate/sensitivity.hpp>
#include <virga/report/detail/text/validation.hpp>

namespace virga::report {

inline std::string validation_text(const Validation& validation) {
  std::string text = "Method: " + validation.method + ".\n";
  for (const ValidatedExperiment& experiment : validation.experiments)
    text += "\n" + detail::experiment_text(experiment);
  if (validation.experiments.size() > 1) text += "\n" + detail::averages_text(validation);
  return text +
         "\nCapture is the share of runs inside the 95 % interval, and width is that interval over the "
         "mean.\n";
}

inline std::string sensitivity_text(const Sensitivity& sensitivity) {
  return detail::borrowing_text("Noise from the smallest fleet", sensitivity.resource,
                                "one workflow on two fleets") +
         "\n" +
         detail::borrowing_text("Noise from another workflow", sensitivity.workflow,
                                "two workflows on one fleet");
}

}  // namespace virga::report
