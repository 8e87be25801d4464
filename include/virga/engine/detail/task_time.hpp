// A task's time from its dispatch to the end of its computation. Every path of the engine takes it from here,
// so that all give the same bits.
#pragma once

#include <cstddef>
#include <vector>

#include <virga/cloud/scene.hpp>
#include <virga/noise/attempt.hpp>

namespace virga::detail {

inline Work operator*(const Work& work, const Slowdown& slowdown) {
  return {work.cpu * slowdown.cpu, work.io * slowdown.io, work.external * slowdown.external};
}

inline double longest(const Work& work) { return work.longest(); }
inline double longest(double work) { return work; }

/// In seconds. `Amount` is `Work`, or only the longest of its resources where noise slows all of them alike.
template <class Amount>
struct TaskTime {
  double overhead;
  double fetch;
  Amount work;

  template <class Factor>
  [[nodiscard]] TaskTime with_noise(double on_overheads, double on_transfer, const Factor& on_compute) const {
    return {overhead * on_overheads, fetch * on_transfer, work * on_compute};
  }

  /// Before it computes.
  [[nodiscard]] double lead() const { return overhead + fetch; }

  /// In all, on a VM that is slowed by `pace` throughout.
  template <class Factor>
  [[nodiscard]] double total(const Factor& pace) const {
    return lead() + longest(work * pace);
  }
};

/// Without noise. Its inputs come as in Mathá's Eq. 1.
inline TaskTime<Work> nominal_time(const FlatWorkflow& flow, TaskId task, const Vm& vm,
                                   const Platform& platform) {
  return {slot_overhead(flow, task, platform.overheads), incoming_time(flow, task, vm, platform.network),
          nominal_work(flow, task, flow.runtime[task], vm)};
}

/// The same, from a table for the VMs of the cloud's first group.
class NominalTimes {
 public:
  [[gnu::cold]] NominalTimes(const FlatWorkflow& flow, const Fleet& fleet)
      : flow_(flow), fleet_(fleet), first_group_(fleet.counts.front()), table_(flow.size()) {
    for (const TaskId task : flow.ids()) table_[task] = on(task, fleet.kinds.front());
  }

  [[nodiscard, gnu::always_inline]] TaskTime<Work> operator()(TaskId task, VmId vm) const {
    return vm < first_group_ ? table_[task] : on(task, fleet_[vm]);
  }

 private:
  [[nodiscard, gnu::noinline]] TaskTime<Work> on(TaskId task, const Vm& vm) const {
    return nominal_time(flow_, task, vm, fleet_.platform);
  }

  const FlatWorkflow& flow_;
  const Fleet& fleet_;
  std::size_t first_group_;
  std::vector<TaskTime<Work>> table_;
};

}  // namespace virga::detail
