// Static round robin (Bux and Leser, section 4.2.1).
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <virga/schedule/detail/keyed.hpp>
#include <virga/schedule/scheduler.hpp>

namespace virga::scheduler {

/// Deals the tasks to the VMs in turn, in order of depth, whatever their sizes and speeds. A VM that a task
/// does not fit misses its turn. Each VM starts its tasks as they become ready.
struct RoundRobin {
  /// The VM of each task, with no order.
  [[nodiscard]] Plan plan(const BasicView& view) const {
    std::vector<detail::Keyed> by_depth(view.tasks().size());
    for (const TaskId task : view.topological_order()) {
      by_depth[task] = {0, task};
      for (const TaskId parent : view.parents(task))
        by_depth[task].key = std::max(by_depth[task].key, by_depth[parent].key + 1);
    }
    std::sort(by_depth.begin(), by_depth.end());

    Plan dealt{std::vector<VmId>(by_depth.size())};
    std::size_t turn = 0;
    for (const detail::Keyed& next : by_depth) {
      const TaskId task(next.index);
      do {  // The engine has checked that every task fits some VM.
        dealt.vm[task] = VmId(turn);
        if (++turn == view.vms().size()) turn = 0;
      } while (!view.fits(task, dealt.vm[task]));
    }
    return dealt;
  }
};

}  // namespace virga::scheduler
