// What a simulation does without knowing its types.
#pragma once

#include <virga/study/simulation.hpp>

namespace virga {
namespace detail {

struct ScheduleRecorder {
  Schedule& schedule;

  void on_attempt(const AttemptRecord& record, const WorkflowOnCloud&) {
    schedule.attempts.push_back(record);
  }
  void on_transfer(const TransferRecord& record, const WorkflowOnCloud&) {
    schedule.transfers.push_back(record);
  }
  void on_lease(const LeaseRecord& record, const WorkflowOnCloud&) { schedule.leases.push_back(record); }
  void on_host(const HostRecord& record, const WorkflowOnCloud&) { schedule.hosts.push_back(record); }
};

}  // namespace detail

VIRGA_DECL Schedule BasicSimulation::schedule(Replication replication) const {
  Schedule schedule{scene(), replication};
  schedule.outcome = run(replication, detail::ScheduleRecorder{schedule});
  return schedule;
}

[[gnu::cold]] VIRGA_DECL BasicSimulation::BasicSimulation(detail::Setup setup)
    : setup_(std::make_shared<const detail::Setup>(std::move(setup))) {}

[[gnu::cold]] VIRGA_DECL BasicSimulation::BasicSimulation(detail::SceneData scene)
    : BasicSimulation(detail::Setup{WorkflowOnCloud(std::move(scene))}) {}

[[gnu::cold]] VIRGA_DECL detail::SceneData BasicSimulation::flattened(const Dag& dag,
                                                                      const detail::TaskAt& task_at) {
  return {std::make_shared<const detail::FlatWorkflow>(detail::flatten(dag, task_at)), {}, {}, {}};
}

[[gnu::cold]] VIRGA_DECL BasicSimulation
BasicSimulation::changed(const std::function<void(detail::Setup&)>& change) const {
  detail::Setup next = *setup_;
  change(next);
  return BasicSimulation(std::move(next));
}

}  // namespace virga
