// What Min-Min and Max-Min share.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include <virga/core/detail/heap.hpp>
#include <virga/schedule/detail/alike_vms.hpp>
#include <virga/schedule/view.hpp>

namespace virga::detail {

/// Orders the ready tasks by their least expected time on any VM, and gives the first the free VM on which it
/// is expected to end soonest. A task that finds no room holds up those behind it.
template <bool longest_first>
class ByLeastTime {
 public:
  void on_begin(BasicView& view) {
    find_alike_vms(view, classes_, [](VmId, VmId) { return true; });
  }

  void on_ready(TaskId task, BasicView& view) {
    Seconds least = forever;
    for (const AlikeVms& vms : classes_) {
      if (view.fits(task, vms.first)) least = std::min(least, expected_time(task, vms.first, view));
    }
    ready_.push({least, task});
  }

  void decide(BasicView& view) {
    while (!ready_.empty() && view.any_core_free()) {
      const auto [least, task] = ready_.top();
      const auto vm = classes_.size() == 1 ? view.first_free(task) : quickest_free(task, least, view);
      if (!vm) return;
      ready_.pop();
      view.start(task, *vm);
    }
  }

 private:
  struct Ready {
    Seconds least;
    TaskId task;

    [[nodiscard]] bool before(const Ready& other) const {
      return longest_first ? comes_before(other.least.count(), task, least.count(), other.task)
                           : comes_before(least.count(), task, other.least.count(), other.task);
    }
  };

  static Seconds expected_time(TaskId task, VmId vm, const BasicView& view) {
    return view.overhead_estimate(task, vm) + view.estimate(task, vm);
  }

  static std::optional<VmId> quickest_free(TaskId task, Seconds least_anywhere, const BasicView& view) {
    std::optional<VmId> quickest;
    Seconds least = forever;
    view.find_free([&](VmId vm) {
      if (!view.can_start(task, vm)) return false;
      const Seconds time = expected_time(task, vm, view);
      if (quickest && time >= least) return false;
      quickest = vm;
      least = time;
      return time == least_anywhere;  // No other VM can do better.
    });
    return quickest;
  }

  std::vector<AlikeVms> classes_;
  Heap<Ready> ready_;
};

}  // namespace virga::detail
