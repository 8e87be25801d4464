// What a broker believes of the VMs on which it has queued tasks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/schedule/view.hpp>

namespace virga::detail {

/// A VM has a lane for each core, which holds the time at which that core is predicted to be idle: when the
/// VM is expected to have booted, plus the estimates of its queue. Each task that ends corrects its VM's
/// lanes.
class Bookings {
 public:
  struct Offer {
    Seconds end;          ///< Of the task.
    Seconds idle_before;  ///< When the whole VM is predicted to be idle, without the task
    Seconds idle_after;   ///< and with it.
  };

  void reset(const WorkflowOnCloud& scene) {
    vms_.assign(scene.vms().size(), Book());
    tasks_.assign(scene.tasks().size(), Entry());
    lanes_.clear();
  }

  /// What would happen if the task were queued on the VM now.
  [[nodiscard]] Offer offer(TaskId task, VmId vm, const BasicView& view) const {
    const Book& book = vms_[vm];
    Seconds start = earliest(vm, view);
    Seconds idle = start;
    if (book.tasks > 0) {
      const Seconds origin = book.origin + (up_time(vm, view) - book.up);
      const Seconds* const lanes = &lanes_[book.first_lane];
      if (!starts_at_once(task, vm, view)) start = std::max(start, origin + lanes[width(task, vm, view) - 1]);
      idle = std::max(idle, origin + lanes[lane_count(vm, view) - 1]);
    }
    const Seconds end = start + view.estimate(task, vm);
    return {end, idle, std::max(idle, end)};
  }

  /// Call it before the task is queued.
  void book(TaskId task, VmId vm, const BasicView& view) {
    const Seconds end = offer(task, vm, view).end;
    Book& book = vms_[vm];
    Seconds* const lanes = lanes_of(vm, view);
    Seconds* const last = lanes + lane_count(vm, view);
    const std::size_t taken = width(task, vm, view);
    follow_boot(vm, view);
    if (book.tasks++ == 0) {
      book.origin = earliest(vm, view);
      std::fill(lanes, last, Seconds());
    } else if (!starts_at_once(task, vm, view)) {
      book.origin =
          std::max(book.origin, earliest(vm, view) - lanes[taken - 1]);  // The tasks ahead are overdue.
    }
    tasks_[task] = {narrow(vm), end - book.origin};
    // The task takes the earliest lanes, which then move to their place in the order.
    Seconds* lane = lanes;
    for (; lane + taken < last && lane[taken] < tasks_[task].end; ++lane) *lane = lane[taken];
    std::fill(lane, lane + taken, tasks_[task].end);
  }

  /// The task has finished or failed. Nothing happens if it is not booked.
  void strike(TaskId task, const BasicView& view) {
    const Entry entry = tasks_[task];
    if (entry.vm == none) return;
    tasks_[task].vm = none;
    const VmId vm(entry.vm);
    Book& book = vms_[vm];
    if (view.state(vm) == VmState::running) {
      follow_boot(vm, view);
    } else {
      book.up = view.now();  // The VM was lost, and its queue stands still until the next one is up.
    }
    const double share =
        static_cast<double>(width(task, vm, view)) / static_cast<double>(lane_count(vm, view));
    book.origin += (view.now() - (book.origin + entry.end)) * share;
    --book.tasks;
  }

 private:
  struct Book {
    std::uint32_t tasks = 0;
    std::uint32_t first_lane = none;
    Seconds origin{};  ///< Lanes and entries count from here, so that one sum moves them all.
    Seconds up{};      ///< The `up_time` that `origin` rests on.
  };
  struct Entry {
    std::uint32_t vm = none;
    Seconds end{};
  };

  /// On a larger VM, a lane stands for several cores.
  static constexpr int most_lanes = 256;

  static std::size_t lane_count(VmId vm, const WorkflowOnCloud& scene) {
    return static_cast<std::size_t>(std::min(scene.vm_type(vm).cores, most_lanes));
  }

  /// The lanes that a task takes: its share of the VM's cores or memory, whichever is larger.
  static std::size_t width(TaskId task, VmId vm, const WorkflowOnCloud& scene) {
    const Vm& type = scene.vm_type(vm);
    if (type.cores == 1) return 1;
    const double share = std::max(1.0 * scene.cores(task) / type.cores, scene.memory(task) / type.memory);
    return static_cast<std::size_t>(
        std::ceil(share * static_cast<double>(lane_count(vm, scene)) * (1 - 1e-12)));
  }

  static Seconds earliest(VmId vm, const BasicView& view) {
    return std::max(view.now(), view.ready_time(vm));
  }
  static Seconds up_time(VmId vm, const BasicView& view) {
    return view.state(vm) == VmState::running ? view.ready_time(vm) : earliest(vm, view);
  }
  static bool starts_at_once(TaskId task, VmId vm, const BasicView& view) {
    return view.queue_length(vm) == 0 && view.can_start(task, vm);
  }

  void follow_boot(VmId vm, const BasicView& view) {
    Book& book = vms_[vm];
    book.origin += up_time(vm, view) - book.up;
    book.up = up_time(vm, view);
  }

  /// In rising order.
  Seconds* lanes_of(VmId vm, const WorkflowOnCloud& scene) {
    Book& book = vms_[vm];
    if (book.first_lane == none) {
      book.first_lane = narrow(lanes_.size());
      lanes_.resize(lanes_.size() + lane_count(vm, scene));
    }
    return &lanes_[book.first_lane];
  }

  std::vector<Book> vms_;
  std::vector<Entry> tasks_;
  std::vector<Seconds> lanes_;
};

}  // namespace virga::detail
