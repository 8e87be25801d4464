// Ready tasks in one queue for each shape, which is how backfilling finds the oldest that fits.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <virga/core/ids.hpp>

namespace virga::detail {

/// All that decides where a task fits.
struct TaskShape {
  double memory = 0;
  int cores = 0;
  std::uint32_t placement_class = 0;

  bool operator==(const TaskShape&) const = default;
};

/// A task fits only where the one before it of the same shape does, so only the first of each is tried.
class ShapeQueues {
 public:
  void clear() { queues_.clear(); }

  void push(TaskId task, const TaskShape& shape) {
    if (task >= links_.size()) links_.resize(2 * task + 1);
    links_[task] = {++arrivals_, none};
    for (Queue& queue : queues_) {
      if (queue.shape != shape) continue;
      links_[std::exchange(queue.last, narrow(task))].next = narrow(task);
      return;
    }
    queues_.push_back({shape, narrow(task), narrow(task)});
  }

  /// Offers the first task of each shape to `take(task)`, the oldest first, for as long as there `is_room()`.
  /// Once a task is refused, its shape is not offered again.
  template <std::predicate IsRoom, std::predicate<TaskId> Take>
  void offer(IsRoom is_room, Take take) {
    for (Queue* queue = queues_.data(); queue != queues_.data() + queues_.size() && is_room();) {
      if (take(TaskId(queue->first))) {
        pop(queue);
      } else {
        ++queue;
      }
    }
  }

 private:
  struct Link {
    std::size_t arrival;
    std::uint32_t next;
  };
  struct Queue {
    TaskShape shape;
    std::uint32_t first;
    std::uint32_t last;
  };

  /// Takes its first task away, and moves it back to the place of its next.
  void pop(Queue* queue) {
    const Queue rest{queue->shape, links_[queue->first].next, queue->last};
    const std::size_t arrival = rest.first == none ? arrivals_ + 1 : links_[rest.first].arrival;
    for (; queue != &queues_.back() && links_[queue[1].first].arrival < arrival; ++queue) *queue = queue[1];
    *queue = rest;
    if (rest.first == none) queues_.pop_back();
  }

  std::vector<Queue> queues_;  ///< Those that are not empty, in the order in which their first tasks came.
  std::vector<Link> links_;    ///< By task.
  std::size_t arrivals_ = 0;
};

}  // namespace virga::detail
