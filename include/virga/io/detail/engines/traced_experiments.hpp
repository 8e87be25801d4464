// From the traces among the arguments of a calibration or a forecast to its experiments and runs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/launch_runs.hpp>
#include <virga/io/detail/engines/pipeline_builder.hpp>
#include <virga/io/specs.hpp>

namespace virga::detail::formats {

/// Edges are inferred over all launches of a workflow, whichever experiment they belong to.
class TracedExperiments {
 public:
  /// Launches that share a setting. `name` is that of their experiment file, if they have one.
  void add(FoundLaunches found, io::ExperimentSetting setting, std::string name = {}) {
    std::ranges::move(found.graphs, std::back_inserter(graphs_));
    batches_.push_back({std::move(found.launches), std::move(setting), std::move(name)});
  }

  [[nodiscard]] bool empty() const { return batches_.empty(); }

  std::vector<Experiment> experiments(const io::ReadOptions& options,
                                      std::vector<std::string>& warnings) const {
    LaunchGroup all;
    for (const Batch& batch : batches_) {
      for (const LoggedTasks& launch : batch.launches) all.push_back(&launch);
    }
    std::vector<io::Pipeline> pipelines;
    for (LaunchGroup& group : group_launches(all))
      pipelines.push_back(PipelineBuilder(std::move(group), options.limits, warnings).build(graphs_));
    std::vector<Experiment> experiments;
    for (const Batch& batch : batches_) {
      const std::size_t before = experiments.size();
      for (const io::Pipeline& pipeline : pipelines)
        std::ranges::move(experiments_in(batch, pipeline, options, warnings),
                          std::back_inserter(experiments));
      if (experiments.size() == before + 1 && !batch.name.empty()) experiments.back().name = batch.name;
    }
    return experiments;
  }

 private:
  struct Batch {
    std::vector<LoggedTasks> launches;
    io::ExperimentSetting setting;
    std::string name;
  };

  static std::vector<Experiment> experiments_in(const Batch& batch, const io::Pipeline& pipeline,
                                                const io::ReadOptions& options,
                                                std::vector<std::string>& warnings) {
    std::vector<const io::Launch*> launches;
    for (const io::Launch& launch : pipeline.launches) {
      const auto is_it = [&](const LoggedTasks& own) { return own.log.source == launch.source; };
      if (std::ranges::any_of(batch.launches, is_it)) launches.push_back(&launch);
    }
    if (launches.empty()) return {};
    io::ExperimentSetting setting = batch.setting;
    if (!setting.cloud && pipeline.machine_is_guessed)
      warnings.push_back(located(launches.front()->source) + pipeline.machine_source);
    if (!setting.recorded_cloud.empty())
      setting.cloud =
          keep_warnings(io::load_cloud_with(pipeline.machine(), setting.recorded_cloud, options), warnings);
    return experiments_of(pipeline, launches, setting, warnings);
  }

  std::vector<Batch> batches_;
  std::vector<ProcessGraph> graphs_;
};

/// The launches that `find(finder)` leads to, in the order they ran. One that is under way is no fault here,
/// so only what is wrong with the files is warned of.
template <class Find>
io::Loaded<std::vector<RecordedRun>> read_launches_as_runs(const Dag& flow, const io::ReadOptions& options,
                                                           Find find) {
  io::Loaded<std::vector<RecordedRun>> runs;
  LaunchFinder finder(options, runs.warnings);
  find(finder);
  FoundLaunches found = std::move(finder).finish();
  std::ranges::stable_sort(found.launches, {}, &LoggedTasks::first_submit);
  std::vector<std::string> refusals;
  for (const LoggedTasks& launch : found.launches) {
    std::vector<std::string> unused;
    const io::Pipeline pipeline = PipelineBuilder({&launch}, options.limits, unused).without_edges();
    try {
      runs.value.push_back(run_of(pipeline, pipeline.launches.front(), flow));
    } catch (const InputError& error) {
      refusals.emplace_back(error.what());
    }
  }
  if (runs.value.empty()) fail(refusals.back());
  for (const std::string& refusal : refusals) runs.warnings.push_back(refusal + "; it is left out");
  return runs;
}

}  // namespace virga::detail::formats
