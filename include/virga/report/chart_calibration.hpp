// Predictions against recorded runs, and the task times that a calibration learnt.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/calibrate/validate.hpp>
#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/rows.hpp>

namespace virga::detail::svg {

/// An experiment is named by its path, of which the file and its folder tell it from the others.
inline std::string experiment_label(std::string_view path) {
  const std::size_t last = path.rfind('/');
  const std::size_t before =
      last == 0 || last == std::string_view::npos ? std::string_view::npos : path.rfind('/', last - 1);
  return brief(before == std::string_view::npos ? path : path.substr(before + 1));
}

}  // namespace virga::detail::svg

namespace virga::report {

/// Predicted intervals against recorded runs. It has a row for each of the first 40 experiments, with
/// makespans relative to its observed mean.
inline Chart prediction_chart(const Validation& validation) {
  namespace svg = detail::svg;
  constexpr std::size_t most = 40;
  svg::IntervalRows rows{"Makespan against the observed mean", svg::Measure::share, "Predicted middle 95 %",
                         "Predicted mean", "Observed run"};
  for (const ValidatedExperiment& experiment : validation.experiments) {
    const Distribution<Seconds>& predicted = experiment.model.makespan;
    if (predicted.empty() || experiment.observed.mean() == Seconds(0) || rows.rows.size() == most) continue;
    const auto relative = [&](Seconds time) { return time / experiment.observed.mean() - 1; };
    svg::IntervalRows::Row row{svg::experiment_label(experiment.name), relative(predicted.interval().low),
                               relative(predicted.mean()), relative(predicted.interval().high),
                               svg::signed_text(svg::Measure::share, experiment.model.error)};
    for (const Seconds time : experiment.observed.samples()) row.points.push_back(relative(time));
    rows.rows.push_back(std::move(row));
  }
  const std::size_t others = validation.experiments.size() - rows.rows.size();
  return {"Predicted and observed",
          "The figure is the bias of the predicted mean." + svg::left_out(others, "experiment"),
          std::move(rows)};
}

/// The size of the error on the mean makespan, averaged over the experiments, for the model and each
/// baseline.
inline Chart baseline_chart(const Validation& validation) {
  namespace svg = detail::svg;
  std::vector<std::pair<std::string, std::vector<double>>> errors;
  const auto add = [&](const ScoredPrediction& prediction) {
    auto found = std::ranges::find(errors, prediction.name, [](const auto& entry) { return entry.first; });
    if (found == errors.end()) found = errors.insert(found, {prediction.name, {}});
    found->second.push_back(prediction.mean_error);
  };
  for (const ValidatedExperiment& experiment : validation.experiments) {
    add(experiment.model);
    std::ranges::for_each(experiment.baselines, add);
  }
  svg::StackedBars bars{
      "Error of the mean makespan", svg::Measure::share, {{"", svg::colour::blue}, {"", svg::colour::grey}}};
  for (const auto& [name, sizes] : errors) {
    const double mean = Distribution<>(sizes).mean();
    const bool is_model = bars.rows.empty();
    bars.rows.push_back({name, {is_model ? mean : 0, is_model ? 0 : mean}, percent_text(mean)});
  }
  return {"The model and the baselines",
          detail::cat("The size of the error, as a mean over ",
                      count_text(validation.experiments.size(), "experiment"), "."),
          std::move(bars)};
}

/// Where a calibrated workflow's work lies: the summed times of the twelve types of task that take longest.
inline Chart work_chart(const CalibratedWorkflow& workflow) {
  namespace svg = detail::svg;
  constexpr std::size_t most = 12;
  struct Total {
    std::size_t tasks = 0;
    Seconds compute{};
    Seconds transfer{};
  };
  std::map<std::string, Total> by_type;
  for (const TaskTimes& task : workflow.tasks) {
    Total& total = by_type[task.type.empty() ? task.name : task.type];
    ++total.tasks;
    total.compute += task.compute.value_or(Seconds());
    total.transfer += task.transfer.value_or(Seconds());
  }
  svg::StackedBars bars{"Sum of the mean times",
                        svg::Measure::time,
                        {{"Computation", svg::colour::blue}, {"Transfer", svg::colour::orange}}};
  for (const auto& [type, total] : by_type) {
    bars.rows.push_back({total.tasks > 1 ? detail::cat(type, " × ", count_text(total.tasks)) : type,
                         {total.compute.count(), total.transfer.count()},
                         duration_text(total.compute + total.transfer)});
  }
  std::ranges::stable_sort(bars.rows, {},
                           [](const svg::StackedBars::Row& row) { return -row.values[0] - row.values[1]; });
  bars.rows.resize(std::min(most, bars.rows.size()));
  const std::size_t others = by_type.size() - bars.rows.size();
  return {"Task times of " + svg::experiment_label(workflow.experiment),
          detail::cat("Means of ", count_text(workflow.runs, "run"), ", on a VM of speed 1.",
                      svg::left_out(others, "shorter type")),
          std::move(bars)};
}

}  // namespace virga::report
