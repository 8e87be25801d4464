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

struct DatabaseOptions {
  std::size_t fragments = 2000;  ///< At most. Fewer for a large workflow, so that they take up to 400 MB.
  /// Errors are cached for this many equal steps through the workflow. For `tinker`, these are its sections.
  std::size_t stages = 15;
  ErrorFunction error = mape;
  std::uint64_t seed = 1;   ///< Of the simulation's noise and placement.
  std::size_t threads = 0;  ///< 0 for all cores.
  Progress progress{};
};

/// It never changes, is cheap to copy, and may be shared among threads.
class Database {
 public:
  /// Simulates the workflow in front of fragments of its cloud's background load.
  explicit Database(const BasicSimulation& simulation, const DatabaseOptions& options = {})
      : Database(detail::play_log(simulation, checked(options).fragments, options.seed, options.threads,
                                  options.progress),
                 options) {}

  /// For virga's own use, like all that has a type from `detail`.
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
  [[nodiscard]] const detail::PlayedLog& log() const { return data_->log; }

  [[nodiscard]] const EnactmentPlan& plan() const { return log().plan; }
  /// In the order of their starts.
  [[nodiscard]] std::span<const Fragment> fragments() const { return log().fragments; }
  [[nodiscard]] const Fragment& operator[](std::size_t index) const { return log().fragments[index]; }
  [[nodiscard]] std::size_t size() const { return log().fragments.size(); }
  [[nodiscard]] const ErrorFunction& error() const { return data_->error; }

  [[nodiscard]] std::size_t stages() const { return data_->stages; }
  /// How many tasks have finished after a stage, from 0 to `stages()` (Eq. 6).
  [[nodiscard]] std::size_t finished_at(std::size_t stage) const { return data_->finished_at(stage); }
  /// The stage that is nearest to this many finished tasks.
  [[nodiscard]] std::size_t stage_of(std::size_t finished) const {
    return std::min(stages(), (finished * stages() + plan().size() / 2) / plan().size());
  }
  /// The cached E and F of a fragment against the plan.
  [[nodiscard]] double past_error(std::size_t fragment, std::size_t stage) const {
    return data_->errors[fragment * (stages() + 1) + stage].past;
  }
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
    double past = 0;
    double future = 0;
  };

  struct Data {
    detail::PlayedLog log;
    ErrorFunction error;
    std::size_t stages;
    std::vector<Errors> errors{};  ///< By fragment, then by stage.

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
