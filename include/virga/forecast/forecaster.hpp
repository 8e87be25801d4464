// Follows a running workflow, and decides when a forecast is worth making (Kecskemeti, section 4).
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/forecast/methods.hpp>

namespace virga::forecast {

struct Trigger {
  /// No forecast while the error against the plan is below this. It has the unit of the database's error
  /// function: per cent for `mape`, seconds for the other two.
  double threshold = 0;
  /// The wall time that a search may take. There is no forecast when less work than this remains.
  Seconds budget{60};
  double input_factor = ObservationOptions().input_factor;
};

struct ForecasterOptions {
  Trigger trigger{};
  Method method = Method::ensemble;
  FittingOptions fitting{};
  EnsembleOptions ensemble{};
  std::uint64_t seed = 1;
};

enum class Verdict : std::uint8_t { forecast, on_plan, too_little_left };

constexpr std::string_view name_of(Verdict verdict) {
  if (verdict == Verdict::forecast) return "forecast";
  return verdict == Verdict::on_plan ? "on_plan" : "too_little_left";
}

struct Assessment {
  Observation observation;  ///< It is valid while any copy of the database lives.
  double error = 0;         ///< E, against the plan.
  Verdict verdict = Verdict::forecast;
  std::optional<Forecast> forecast{};  ///< If that is the verdict.
};

class Forecaster {
 public:
  explicit Forecaster(Database database, const ForecasterOptions& options = {})
      : database_(std::move(database)),
        options_(options),
        has_finished_(database_.plan().scene().tasks().size()) {
    detail::require_amount(options.trigger.threshold, "trigger", "the threshold");
    detail::require_amount(options.trigger.budget.count(), "trigger", "the budget");
  }

  /// Tasks may be reported in any order. A report that is refused leaves the forecaster as it was.
  void finish(const FinishedTask& task) {
    const WorkflowOnCloud& scene = database_.plan().scene();
    detail::validate(task, scene);
    if (has_finished_[task.task])
      detail::fail("forecast: task '", scene.name(task.task), "' has finished twice");
    has_finished_[task.task] = true;
    finished_.push_back(task);
  }

  /// `now` is from the start of the workflow. The end of the last finished task stands in, if that is later.
  [[nodiscard]] Assessment assess(Seconds now = {}) const {
    const Trigger& trigger = options_.trigger;
    Assessment assessment{Observation(database_.plan(), finished_, {trigger.input_factor, now})};
    const Observation& observation = assessment.observation;
    assessment.error = observation.error(database_.error());
    if (observation.unfinished().empty() || observation.work_left() < trigger.budget) {
      assessment.verdict = Verdict::too_little_left;
    } else if (assessment.error < trigger.threshold) {
      assessment.verdict = Verdict::on_plan;
    } else {
      assessment.forecast = by_method(options_.method, database_, observation,
                                      {trigger.budget, options_.seed}, options_.fitting, options_.ensemble);
    }
    return assessment;
  }

  [[nodiscard]] const Database& database() const { return database_; }

 private:
  Database database_;
  ForecasterOptions options_;
  std::vector<FinishedTask> finished_;
  std::vector<bool> has_finished_;  ///< By task.
};

}  // namespace virga::forecast
