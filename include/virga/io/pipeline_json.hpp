// What `virga inspect --json` prints of a workflow engine's trace.
#pragma once

#include <virga/io/launch.hpp>
#include <virga/io/result_json.hpp>

namespace virga {

namespace detail {

inline nlohmann::json launch_json(const io::Launch& launch) {
  return {
      {"file", launch.source},
      {"recorded_makespan", launch.makespan ? nlohmann::json(launch.makespan->count()) : nlohmann::json()},
      {"failed_attempts", launch.failed_attempts()},
      {"ignored_failures", launch.count(io::TracedStatus::ignored)},
      {"cached_tasks", launch.count(io::TracedStatus::cached)},
      {"unfinished_attempts", launch.count(io::TracedStatus::unfinished)},
      {"cut_short", launch.cut_short},
      {"machines", launch.fleet.vm_count()}};
}

}  // namespace detail

namespace io {

/// What `virga inspect --json` prints of a trace: the keys of `analysis_json`, and those of the main launch.
/// `launches` has the latter for each launch.
inline nlohmann::json pipeline_json(const Pipeline& pipeline) {
  nlohmann::json json = analysis_json(analyse(pipeline.workflow), pipeline.workflow);
  json.update(detail::launch_json(pipeline.main_launch()));
  for (const Launch& launch : pipeline.launches) json["launches"].push_back(detail::launch_json(launch));
  const EdgeSources& edges = pipeline.edges;
  json["edges_from"] = {{"dag", edges.dag.empty() ? nlohmann::json() : nlohmann::json(edges.dag)},
                        {"log", edges.logged},
                        {"tags", edges.by_tags},
                        {"processes", edges.by_process},
                        {"timing", edges.by_timing}};
  const Vm& machine = pipeline.machine();
  json["machine"] = {{"cores", machine.cores},
                     {"memory", machine.memory < Bytes::unlimited() ? nlohmann::json(machine.memory.count())
                                                                    : nlohmann::json()}};
  json["processes"] = nlohmann::json::array();
  for (const ProcessTimes& times : pipeline.main_launch().by_process()) {
    json["processes"].push_back({{"name", times.process},
                                 {"tasks", times.tasks},
                                 {"computing", times.computing.count()},
                                 {"staging", times.staging.count()},
                                 {"waiting", times.waiting.count()},
                                 {"failed", times.failed.count()},
                                 {"cpu_time", times.cpu_time.count()},
                                 {"peak_memory", times.peak_memory.count()}});
  }
  return json;
}

}  // namespace io

}  // namespace virga
