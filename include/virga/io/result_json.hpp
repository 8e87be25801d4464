// Analyses and results as JSON. Times are seconds and sizes bytes; docs/command-line.md lists the keys.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include <virga/engine/schedule.hpp>
#include <virga/io/summary_json.hpp>
#include <virga/study/criticality.hpp>
#include <virga/study/result.hpp>
#include <virga/workflow/analysis.hpp>

namespace virga::detail::formats {

inline nlohmann::json shares_json(const std::vector<CriticalShare>& shares) {
  nlohmann::json list = nlohmann::json::array();
  for (const CriticalShare& share : shares) {
    if (share.frequency == 0) continue;
    list.push_back({{"name", share.name}, {"frequency", share.frequency}, {"time", share.time.count()}});
  }
  return list;
}

}  // namespace virga::detail::formats

namespace virga::io {

/// What `virga inspect --json` prints of a workflow. `flow` gives the names of the tasks.
inline nlohmann::json analysis_json(const Analysis& analysis, const Dag& flow) {
  const std::vector<std::size_t>& widths = analysis.level_widths;
  nlohmann::json json;
  json["tasks"] = analysis.tasks;
  json["edges"] = analysis.edges;
  json["edges_without_data"] = analysis.edges_without_data;
  if (analysis.joins > 0) json["joins"] = analysis.joins;
  json["tasks_without_runtime"] = analysis.tasks_without_runtime;
  json["total_runtime"] = analysis.total_runtime.count();
  json["critical_path"] = analysis.critical_path.count();
  json["data_bytes"] = analysis.data_bytes.count();
  json["edge_bytes"] = analysis.edge_bytes.count();
  json["levels"] = widths.size();
  json["widest_level"] = widths.empty() ? 0 : *std::max_element(widths.begin(), widths.end());
  nlohmann::json& names = json["critical_tasks"] = nlohmann::json::array();
  for (const TaskId task : analysis.critical_tasks) names.push_back(flow.name(task));
  return json;
}

/// The summaries that `virga simulate --json` prints. If every run failed, those of makespans are null. The
/// energy is left out if none was used.
inline nlohmann::json result_json(const Result& result, std::optional<Seconds> deadline = {}) {
  const auto of = [&](double (*read)(const Outcome&)) {
    std::vector<double> values(result.outcomes.size());
    std::ranges::transform(result.outcomes, values.begin(), read);
    return summary_json(Distribution<>(values));
  };
  nlohmann::json json;
  json["runs"] = result.runs();
  json["seed"] = result.seed;
  json["failed"] = result.failed;
  json["makespan"] = summary_json(result.makespan);
  json["cost"] = summary_json(result.cost);
  json["billed_periods"] = summary_json(result.billed_periods);
  json["speedup"] = summary_json(result.speedup);
  json["utilisation"] = summary_json(result.utilisation);
  json["provisioning"] = summary_json(result.provisioning);
  json["throttled"] = of([](const Outcome& run) { return run.throttled.count(); });
  json["failed_attempts"] = of([](const Outcome& run) { return static_cast<double>(run.failed_attempts); });
  json["bill"]["vms"] = of([](const Outcome& run) { return run.bill.vms; });
  json["bill"]["surplus_credits"] = of([](const Outcome& run) { return run.bill.surplus_credits; });
  json["bill"]["transfer"] = of([](const Outcome& run) { return run.bill.transfer; });
  json["bill"]["storage"] = of([](const Outcome& run) { return run.bill.storage; });
  if (!result.energy.empty() && result.energy.max() > KilowattHours())
    json["energy_kwh"] = summary_json(result.energy);
  for (const PartResult& part : result.parts) {
    json["workflows"].push_back({{"name", part.name}, {"makespan", summary_json(part.makespan)}});
  }
  if (deadline) {
    json["deadline"] = deadline->count();
    json["on_time"] = result.on_time(*deadline).value;
    json["on_time_error"] = result.on_time(*deadline).error;
  }
  return json;
}

/// The summaries of a result, with the energy whenever the cloud of `scene` has hosts, even if it is 0.
inline nlohmann::json result_json(const Result& result, const WorkflowOnCloud& scene,
                                  std::optional<Seconds> deadline = {}) {
  nlohmann::json json = result_json(result, deadline);
  if (!scene.platform().data_centres.empty()) json["energy_kwh"] = summary_json(result.energy);
  return json;
}

/// The figures of one replication. The makespan of one that failed is null.
inline nlohmann::json outcome_json(const Outcome& outcome) {
  nlohmann::json json;
  json["makespan"] = outcome.failed ? nlohmann::json() : nlohmann::json(outcome.makespan.count());
  json["cost"] = outcome.cost();
  json["billed_periods"] = outcome.bill.periods;
  json["throttled"] = outcome.throttled.count();
  return json;
}

/// The keys of `outcome_json`, the replication's index, and the energy of each host where there are hosts.
inline nlohmann::json replication_json(const Schedule& schedule) {
  nlohmann::json json = outcome_json(schedule.outcome);
  json["index"] = schedule.replication.index;
  for (const KilowattHours energy : schedule.host_energy())
    json["energy_kwh_by_host"].push_back(energy.count());
  return json;
}

/// What `virga simulate --criticality --json` prints under the key `criticality`. Tasks and types that never
/// decided the makespan are left out.
inline nlohmann::json criticality_json(const Criticality& criticality) {
  nlohmann::json json;
  json["runs"] = criticality.runs;
  json["failed"] = criticality.failed;
  json["queued"] = criticality.queued.count();
  for (const Activity activity : activities)
    json["time"][std::string(name_of(activity))] = criticality.time[activity].count();
  json["tasks"] = detail::formats::shares_json(criticality.tasks);
  json["types"] = detail::formats::shares_json(criticality.types);
  return json;
}

}  // namespace virga::io
