// Follows a running workflow, and decides when a forecast is worth making (Kecskemeti, section 4).
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/forecast/methods.hpp>

namespace virga::forecast {

/// When a forecast is worth making.
struct Trigger {
  /// No forecast while the error against the plan is below this. It has the unit of the database's error
  /// function: per cent for `mape`, seconds for the other two.
  double threshold = 0;
  /// The wall time that a search may take. There is no forecast when less work than this remains.
  Seconds budget{60};
  /// A task that ran this many times as long as planned is set aside: see `ObservationOptions`.
  double input_factor = ObservationOptions().input_factor;
};

/// When and how a `Forecaster` forecasts.
struct ForecasterOptions {
  Trigger trigger{};                 ///< Decides whether a forecast is made at all.
  Method method = Method::ensemble;  ///< Makes the forecast.
  FittingOptions fitting{};          ///< Used if the method is `Method::fitting`.
  EnsembleOptions ensemble{};        ///< Used if the method is `Method::ensemble`.
  std::uint64_t seed = 1;            ///< Of the search's random choices.
};

/// What the trigger decided.
enum class Verdict : std::uint8_t {
  forecast,         ///< The run is worth a search, and one was made.
  on_plan,          ///< The error is below the threshold.
  too_little_left,  ///< The workflow has ended, or less work remains than a search may take.
};

/// The enumerator's name, as JSON output has it.
constexpr std::string_view name_of(Verdict verdict) {
  if (verdict == Verdict::forecast) return "forecast";
  return verdict == Verdict::on_plan ? "on_plan" : "too_little_left";
}

/// The state of a running workflow, with a forecast if one was worth making.
struct Assessment {
  Observation observation;  ///< What is known of the run. It is valid while any copy of the database lives.
  double error = 0;  ///< E: how far the finished tasks are from the plan, by the database's error function.
  Verdict verdict = Verdict::forecast;  ///< Whether a forecast was made, or why not.
  std::optional<Forecast> forecast{};   ///< Set only if the verdict is `Verdict::forecast`.
};

/// Follows one running workflow. Report each task to `finish` as it ends, and call `assess` at any time.
class Forecaster {
 public:
  /// Begins with no task finished.
  explicit Forecaster(Database database, const ForecasterOptions& options = {})
      : database_(std::move(database)),
        options_(options),
        has_finished_(database_.plan().scene().tasks().size()) {
    detail::require_amount(options.trigger.threshold, "trigger", "the threshold");
    detail::require_amount(options.trigger.budget.count(), "trigger", "the budget");
  }

  /// Notes that a task has ended. Tasks may be reported in any order, but only once. A report that is refused
  /// leaves the forecaster as it was.
  void finish(const FinishedTask& task) {
    const WorkflowOnCloud& scene = database_.plan().scene();
    detail::validate(task, scene);
    if (has_finished_[task.task])
      detail::fail("forecast: task '", scene.name(task.task), "' has finished twice");
    has_finished_[task.task] = true;
    finished_.push_back(task);
  }

  /// Holds the run against its plan, and forecasts the rest if the trigger says so. `now` is from the start
  /// of the workflow; the end of the last finished task stands in, if that is later.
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

  /// The fragments that it searches.
  [[nodiscard]] const Database& database() const { return database_; }

 private:
  Database database_;
  ForecasterOptions options_;
  std::vector<FinishedTask> finished_;
  std::vector<bool> has_finished_;  ///< By task.
};

}  // namespace virga::forecast
