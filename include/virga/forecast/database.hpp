// The fragment database: how a workflow goes in front of each stretch of a job log.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <virga/core/parallel.hpp>
#include <virga/forecast/background.hpp>
#include <virga/forecast/detail/played_log.hpp>
#include <virga/forecast/enactment_plan.hpp>
#include <virga/forecast/error_functions.hpp>
#include <virga/forecast/fragment.hpp>

namespace virga::forecast {

/// How a fragment database is built.
struct DatabaseOptions {
  /// The most to simulate. A large workflow gets fewer, so that they take up to 400 MB.
  std::size_t fragments = 2000;
  /// Errors are cached for this many equal steps through the workflow. For `tinker`, these are its sections.
  std::size_t stages = 15;
  ErrorFunction error = mape;  ///< Measures how far a run's times are from the plan's.
  std::uint64_t seed = 1;      ///< Of the simulation's noise and placement.
  std::size_t threads = 0;     ///< 0 for all cores.
  Progress progress{};         ///< If set, it is told how many fragments have been played.
};

/// Simulated runs of one workflow, each in front of another fragment of a job log. Forecasts search it for
/// runs like the observed one. It never changes, is cheap to copy, and may be shared among threads.
class Database {
 public:
  /// Simulates the workflow in front of fragments of its cloud's background load.
  explicit Database(const BasicSimulation& simulation, const DatabaseOptions& options = {})
      : Database(detail::play_log(simulation, checked(options).fragments, options.seed, options.threads,
                                  options.progress),
                 options) {}

  /// For virga's own use: takes fragments that have been played already.
  Database(detail::PlayedLog log, const DatabaseOptions& options) {
    auto data = std::make_shared<Data>(Data{std::move(log), checked(options).error, options.stages});
    const std::vector<Fragment>& fragments = data->log.fragments;
    const std::span<const Seconds> planned = data->log.plan.times();
    data->errors.resize(fragments.size() * (options.stages + 1));
    detail::parallel_for(fragments.size(), options.threads, [&](std::size_t index, std::size_t) {
      for (std::size_t stage = 0; stage <= data->stages; ++stage) {
        const std::size_t finished = data->finished_at(stage);
        data->errors[index * (data->stages + 1) + stage] = {
            forecast::past_error(data->error, planned, fragments[index].times, finished),
            forecast::future_error(data->error, planned, fragments[index].times, finished)};
      }
    });
    data_ = std::move(data);
  }
  /// For virga's own use: the fragments, with the simulation that played them.
  [[nodiscard]] const detail::PlayedLog& log() const { return data_->log; }

  /// The run without background load, against which errors are measured.
  [[nodiscard]] const EnactmentPlan& plan() const { return log().plan; }
  /// All of them, in the order of their starts.
  [[nodiscard]] std::span<const Fragment> fragments() const { return log().fragments; }
  /// The fragment at this index, which is not checked.
  [[nodiscard]] const Fragment& operator[](std::size_t index) const { return log().fragments[index]; }
  /// The number of fragments.
  [[nodiscard]] std::size_t size() const { return log().fragments.size(); }
  /// The function that the cached errors were measured with.
  [[nodiscard]] const ErrorFunction& error() const { return data_->error; }

  /// The number of equal steps through the workflow at which errors are cached.
  [[nodiscard]] std::size_t stages() const { return data_->stages; }
  /// How many tasks have finished after a stage, from 0 to `stages()` (Eq. 6).
  [[nodiscard]] std::size_t finished_at(std::size_t stage) const { return data_->finished_at(stage); }
  /// The stage that is nearest to this many finished tasks.
  [[nodiscard]] std::size_t stage_of(std::size_t finished) const {
    return std::min(stages(), (finished * stages() + plan().size() / 2) / plan().size());
  }
  /// E: a fragment's error against the plan, over the tasks that have finished by a stage.
  [[nodiscard]] double past_error(std::size_t fragment, std::size_t stage) const {
    return data_->errors[fragment * (stages() + 1) + stage].past;
  }
  /// F: a fragment's error against the plan, over the tasks that have not finished by a stage.
  [[nodiscard]] double future_error(std::size_t fragment, std::size_t stage) const {
    return data_->errors[fragment * (stages() + 1) + stage].future;
  }

  /// Plays a fragment again, and gives its tasks in the order they ended.
  [[nodiscard]] std::vector<FinishedTask> replay(std::size_t fragment) const {
    std::vector<FinishedTask> finished;
    log().simulation.run({log().seed, (*this)[fragment].replication}, detail::FinishRecorder{finished});
    return finished;
  }

 private:
  struct Errors {
    double past = 0;    ///< E.
    double future = 0;  ///< F.
  };

  struct Data {
    detail::PlayedLog log;
    ErrorFunction error;           ///< That measured `errors`.
    std::size_t stages;            ///< Not counting stage 0.
    std::vector<Errors> errors{};  ///< By fragment, then by stage.

    /// Eq. 6.
    [[nodiscard]] std::size_t finished_at(std::size_t stage) const {
      return stage == 0 ? 0 : 1 + (log.plan.size() - 1) * stage / stages;
    }
  };

  static const DatabaseOptions& checked(const DatabaseOptions& options) {
    if (!options.error) detail::fail("forecast: the error function is empty");
    if (options.stages < 2 || options.stages > 10'000)
      detail::fail("forecast: the number of stages is ", options.stages, "; it must be from 2 to 10000");
    return options;
  }

  std::shared_ptr<const Data> data_;
};

}  // namespace virga::forecast
