// Static round robin (Bux and Leser, section 4.2.1).
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <virga/schedule/scheduler.hpp>

namespace virga::scheduler {

/// Deals the tasks to the VMs in turn, in order of depth, whatever their sizes and speeds. A VM that a task
/// does not fit misses its turn. Each VM starts its tasks as they become ready.
struct RoundRobin {
  [[nodiscard]] Plan plan(const BasicView& view) const {
    std::vector<std::size_t> depth(view.tasks().size());
    for (const TaskId task : view.topological_order()) {
      for (const TaskId parent : view.parents(task)) depth[task] = std::max(depth[task], depth[parent] + 1);
    }
    std::vector<TaskId> by_depth;
    for (const TaskId task : view.tasks()) by_depth.push_back(task);
    std::stable_sort(by_depth.begin(), by_depth.end(),
                     [&](TaskId a, TaskId b) { return depth[a] < depth[b]; });

    Plan dealt{std::vector<VmId>(depth.size())};
    std::size_t turn = 0;
    for (const TaskId task : by_depth) {
      do {  // The engine has checked that every task fits some VM.
        dealt.vm[task] = VmId(turn);
        if (++turn == view.vms().size()) turn = 0;
      } while (!view.fits(task, dealt.vm[task]));
    }
    return dealt;
  }
};

}  // namespace virga::scheduler
