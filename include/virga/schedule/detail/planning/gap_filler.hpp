// The list planner's machinery: tasks are taken by rank, and each goes into the best gap of any VM.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

#include <virga/schedule/detail/alike_vms.hpp>
#include <virga/schedule/detail/keyed.hpp>
#include <virga/schedule/detail/planning/cost_table.hpp>
#include <virga/schedule/detail/planning/vm_timeline.hpp>
#include <virga/schedule/timetable.hpp>
#include <virga/schedule/view.hpp>

namespace virga::detail {

class GapFiller {
 public:
  explicit GapFiller(const CostTable& costs)
      : costs_(costs), view_(costs.view()), unused_(costs.classes().size()) {
    const std::size_t tasks = view_.tasks().size();
    table_.vm.resize(tasks);
    table_.start.resize(tasks);
    table_.end.resize(tasks);
    table_.placed.reserve(tasks);
    double most_per_core = 0;
    for (const TaskId task : view_.tasks())
      most_per_core = std::max(most_per_core, view_.memory(task).count() / view_.cores(task));
    timelines_.reserve(view_.vms().size());
    for (const VmId vm : view_.vms()) {
      const Vm& type = view_.vm_type(vm);
      timelines_.push_back(VmTimeline({type.cores, type.memory.count()}));
      memory_can_run_out_ |= most_per_core * type.cores > type.memory.count();
    }
    for (std::size_t i = 0; i < unused_.size(); ++i) unused_[i] = costs.classes()[i].first;
  }

  /// Of the tasks whose parents are placed, the one of highest rank goes where its end plus
  /// `lookahead(task, class)` is least. Ties go to the lower index.
  template <std::invocable<TaskId, std::size_t> Lookahead>
  Timetable place_all(const std::vector<double>& rank, Lookahead lookahead) && {
    KeyedHeap ready;
    std::vector<std::size_t> waiting(rank.size());
    for (const TaskId task : view_.tasks()) {
      waiting[task] = view_.parents(task).size();
      if (waiting[task] == 0) ready.push({-rank[task], task});
    }
    while (!ready.empty()) {
      const TaskId task(ready.top().index);
      ready.pop();
      Choice best;
      const double from = ready_time(task);
      for (std::size_t of_class = 0; of_class < unused_.size(); ++of_class)
        try_class(task, of_class, from, lookahead(task, of_class), best);
      place(task, best);
      for (const TaskId child : view_.children(task)) {
        if (--waiting[child] == 0) ready.push({-rank[child], child});
      }
    }
    return std::move(table_);
  }

 private:
  struct Choice {
    double score = infinity;
    std::size_t vm = none;
    std::size_t of_class = 0;
    double start = 0;
    double length = 0;

    [[nodiscard]] bool loses_to(double other_score, std::size_t other_vm) const {
      return Keyed{other_score, other_vm} < Keyed{score, vm};
    }
  };

  /// When the parents' data is on a VM of one class. Only the VM that sends the last of it has it sooner.
  struct Arrival {
    double elsewhere = 0;
    double on_last_sender = 0;
    std::size_t last_sender = none;
  };

  [[nodiscard]] Demand demand(TaskId task) const {
    return {view_.cores(task), memory_can_run_out_ ? view_.memory(task).count() : 0};
  }

  /// Nothing is dispatched before the start-up time, so a slot taken earlier would only wait.
  [[nodiscard]] double ready_time(TaskId task) const {
    const Overheads& overheads = view_.platform().overheads;
    Seconds ready = std::max(view_.release_time(task), overheads.startup);
    for (const TaskId parent : view_.parents(task))
      ready = std::max(ready, table_.end[parent] + overheads.ready_delay);
    return ready.count();
  }

  [[nodiscard]] Arrival arrival(TaskId task, const AlikeVms& vms, double from) const {
    Arrival arrival{from, from};
    if (view_.platform().network.data != DataModel::direct) return arrival;
    const auto parents = view_.parents(task);
    for (std::size_t i = 0; i < parents.size(); ++i) {
      const VmId sender = table_.vm[parents[i]];
      const VmId receiver(sender == vms.first ? vms.first + vms.count - 1 : vms.first.index());
      const Seconds transfer = view_.edge_estimate(task, view_.parent_data(task)[i], sender, receiver);
      const double time = (table_.end[parents[i]] + transfer).count();
      if (sender == arrival.last_sender) {
        arrival.elsewhere = std::max(arrival.elsewhere, time);
      } else if (time > arrival.elsewhere) {
        arrival = {time, arrival.elsewhere, sender};
      } else {
        arrival.on_last_sender = std::max(arrival.on_last_sender, time);
      }
    }
    return arrival;
  }

  void try_class(TaskId task, std::size_t of_class, double ready, double lookahead, Choice& best) {
    const AlikeVms& vms = costs_.classes()[of_class];
    const double length = costs_.duration(task, of_class);
    const auto score = [&](double start) { return start + length + lookahead; };
    if (!(score(ready) < best.score)) return;
    const auto try_vm = [&](std::size_t vm, double from) {
      const double start = timelines_[vm].earliest(from, length, demand(task));
      if (best.loses_to(score(start), vm)) best = {score(start), vm, of_class, start, length};
    };
    const Arrival data = arrival(task, vms, std::max(ready, view_.ready_time(vms.first).count()));
    if (vms.contains(data.last_sender)) try_vm(data.last_sender, data.on_last_sender);
    // With a VM for every task, an unused one is as good as any, and searching the others would be quadratic.
    const bool plenty = vms.count >= table_.vm.size();
    for (std::size_t vm = plenty ? unused_[of_class] : vms.first; vms.contains(vm); ++vm) {
      if (!best.loses_to(score(data.elsewhere), vm)) return;
      if (vm != data.last_sender) try_vm(vm, data.elsewhere);
    }
  }

  void place(TaskId task, const Choice& choice) {
    if (!(choice.score < infinity))
      fail(view_.data().flow->about(task),
           " cannot be planned: its expected end is not a finite time, or a penalty keeps it off every VM");
    timelines_[choice.vm].take(choice.start, choice.length, demand(task));
    unused_[choice.of_class] = std::max(unused_[choice.of_class], choice.vm + 1);
    table_.vm[task] = VmId(choice.vm);
    table_.start[task] = Seconds(choice.start);
    table_.end[task] = Seconds(choice.start + choice.length);
    table_.placed.push_back(task);
  }

  const CostTable& costs_;
  const BasicView& view_;
  std::vector<VmTimeline> timelines_;
  std::vector<std::size_t> unused_;  ///< By class: the VM from which on none has a task.
  bool memory_can_run_out_ = false;
  Timetable table_;
};

}  // namespace virga::detail
