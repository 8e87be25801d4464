// What follows any engine's log: its workflow, with edges that must form no cycle, and its experiment.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/launch_runs.hpp>
#include <virga/io/detail/engines/pipeline_builder.hpp>
#include <virga/workflow/analysis.hpp>

namespace fuzz {

/// The launch is matched with a copy of itself that lacks its first attempt.
inline void check_pipeline(virga::detail::formats::EngineLog log) {
  namespace formats = virga::detail::formats;
  const formats::LoggedTasks launch(log);
  if (launch.tasks.empty()) return;
  log.attempts.erase(log.attempts.begin());
  const formats::LoggedTasks other(std::move(log));
  std::vector<std::string> warnings;
  const virga::io::Pipeline pipeline = formats::PipelineBuilder({&launch, &other}, {}, warnings).build({});
  try {
    virga::analyse(pipeline.workflow);
    formats::experiments_of(pipeline, {&pipeline.main_launch()}, {}, warnings);
  } catch (const virga::InputError& error) {
    throw std::logic_error(error.what());
  }
}

}  // namespace fuzz
