#include "experiments.hpp"

#include <virga/io/experiment_file.hpp>

namespace cli {

void ExperimentArguments::declare(Command& command) {
  std::vector<std::string> families = virga::noise_family_names();
  families.insert(families.begin(), "auto");
  command.argument("EXPERIMENT", files_,
                   "A Nextflow or Snakemake trace or its folder, an experiment file, a WfFormat execution or "
                   "a runs table. Traces and executions are grouped by workflow and machines");
  command
      .option("--noise", "FAMILY", noise_,
              "The noise to fit. Default: auto, which chooses by cross-validation")
      .one_of(families);
  command.section = "For runs without an experiment file";
  command.option("--workflow", "WORKFLOW", workflow_, "What was run. A runs table needs it");
  command.option("--cloud", "CLOUD", cloud_,
                 "Where it ran. A runs table needs it; executions and traces show their machines");
  command.option("--scheduler", "SPEC", scheduler_,
                 "How it was scheduled. Default: greedy, or for traces backfill");
  trace_.declare(command);
}

std::vector<virga::Experiment> ExperimentArguments::load() const {
  virga::io::ExperimentSetting setting;
  if (!scheduler_.empty()) setting.scheduler = parse_scheduler(scheduler_);
  if (virga::detail::formats::needs_recorded(cloud_)) {
    setting.recorded_cloud = cloud_;
  } else if (!cloud_.empty()) {
    setting.cloud = load_cloud(cloud_);
  }
  if (!workflow_.empty()) setting.workflow = TraceOptions().load(workflow_, true).workflow;
  return warned(virga::io::read_experiments(files_, setting, trace_.read_options()));
}

std::optional<virga::NoiseFamily> ExperimentArguments::noise() const {
  return noise_ == "auto" ? std::nullopt : std::optional(virga::noise_family(noise_));
}

Inputs ExperimentArguments::inputs() const {
  Inputs inputs;
  for (const std::filesystem::path& file : files_) inputs.emplace_back("Experiment", file.string());
  if (!workflow_.empty()) inputs.emplace_back("Workflow", workflow_);
  if (!trace_.dag.empty()) inputs.emplace_back("DAG", trace_.dag.string());
  if (!cloud_.empty()) inputs.emplace_back("Cloud", cloud_);
  if (!scheduler_.empty()) inputs.emplace_back("Scheduler", scheduler_);
  inputs.emplace_back("Noise", noise_);
  return inputs;
}

}  // namespace cli
