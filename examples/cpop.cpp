// A planner of your own: Critical Path on a Processor (Topcuoglu, Hariri and Wu, 2002), on their example.
#include <algorithm>
#include <iostream>
#include <tuple>
#include <vector>

#include <virga/virga.hpp>

#include "expect.hpp"

namespace planners {

using virga::Seconds;
using virga::TaskId;
using virga::VmId;

struct Cpop {
  [[nodiscard]] virga::Plan plan(const virga::BasicView& view) const {
    const virga::PlanningCosts costs(view);
    std::vector<Seconds> priority = costs.upward_ranks();
    const std::vector<Seconds> downward = costs.downward_ranks();
    for (const TaskId task : view.tasks()) priority[task] += downward[task];

    const Seconds longest = std::ranges::max(priority);
    const auto is_critical = [&](TaskId task) { return priority[task] > longest * (1 - 1e-9); };
    const auto path_time_on = [&](VmId vm) {
      Seconds sum{};
      for (const TaskId task : view.tasks()) sum += is_critical(task) ? costs.duration(task, vm) : Seconds();
      return sum;
    };
    const VmId chosen = std::ranges::min(view.vms(), {}, path_time_on);

    const auto keeps_to_it = [&](TaskId task, VmId vm) {
      return is_critical(task) && vm != chosen ? virga::forever : Seconds();
    };
    return virga::ListPlanner(costs).place(priority, keeps_to_it).plan();
  }
};

}  // namespace planners

int main() {
  using namespace virga::literals;
  const virga::EstimateTable times({{14s, 16s, 9s},
                                    {13s, 19s, 18s},
                                    {11s, 13s, 19s},
                                    {13s, 8s, 17s},
                                    {12s, 13s, 10s},
                                    {13s, 16s, 9s},
                                    {7s, 15s, 11s},
                                    {5s, 11s, 14s},
                                    {18s, 12s, 20s},
                                    {21s, 7s, 16s}});
  const std::vector<std::tuple<std::size_t, std::size_t, double>> edges{
      {1, 2, 18}, {1, 3, 12}, {1, 4, 9},  {1, 5, 11}, {1, 6, 14},  {2, 8, 19},  {2, 9, 16}, {3, 7, 23},
      {4, 8, 27}, {4, 9, 23}, {5, 9, 13}, {6, 8, 15}, {7, 10, 17}, {8, 10, 11}, {9, 10, 13}};
  virga::Workflow flow;
  for (int i = 0; i < 10; ++i) flow.add({.runtime = 1s});
  for (const auto& [from, to, cost] : edges)
    flow.connect(virga::TaskId(from - 1), virga::TaskId(to - 1), cost * 1_MB);
  virga::Cloud cloud(3, virga::Vm{.bandwidth = 1_MB / 1s});
  cloud.network.data = virga::DataModel::direct;

  const auto paper = virga::Simulation(flow, cloud)
                         .estimator(times)
                         .noise([&](const virga::BasicAttempt& attempt, virga::Rng&) {
                           return times(attempt.task_id(), attempt.vm_id()) / attempt.runtime();
                         });
  const virga::Seconds cpop = paper.scheduler(planners::Cpop{}).run().makespan;
  const virga::Seconds heft = paper.scheduler(virga::scheduler::Heft{}).run().makespan;
  std::cout << "CPOP takes " << cpop.count() << " s, and HEFT " << heft.count() << " s.\n";
  expect(cpop == 86s && heft == 80s, "both are as in the paper");
}
