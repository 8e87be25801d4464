// Nextflow's DAG by itself, as a workflow without times.
#pragma once

#include <cstddef>
#include <string>

#include <virga/io/detail/engines/nextflow/dag.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::detail::formats {

/// A task for each process.
inline Workflow<> workflow_of_processes(Source& source) {
  const ProcessGraph graph = read_nextflow_dag(source);
  Workflow<> flow;
  flow.set_source(source.name());
  for (const std::string& process : graph.processes) {
    std::string name = process;
    for (std::size_t turn = 2; flow.find(name); ++turn) name = cat(process, " #", turn);
    flow.add({.name = name, .type = process});
  }
  for (const auto& [from, to] : graph.edges) flow.connect(TaskId(from), TaskId(to));
  source.warn(
      "this is Nextflow's DAG, which has processes and no tasks or times; give the trace, with this file as "
      "--dag");
  return flow;
}

}  // namespace virga::detail::formats
