// The queue that Nextflow, Snakemake and Kubernetes keep.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/schedule/view.hpp>

namespace virga::scheduler {

/// Like the greedy queue, but a task that finds no room holds up none behind it: the oldest task that fits
/// goes first. Nothing is reserved, so small tasks can keep a large one waiting.
class Backfill {
 public:
  /// Puts the task at the back of the queue.
  void on_ready(TaskId task, BasicView& view) {
    waiting_[{view.cores(task), view.memory(task), view.placement_class(task)}].push({++arrivals_, task});
  }

  /// Starts every waiting task that finds room, oldest first.
  void decide(BasicView& view) {
    heads_.clear();
    for (auto& [shape, queue] : waiting_) {
      if (!queue.empty()) heads_.push_back(&queue);
    }
    const auto is_older = [](const Queue* a, const Queue* b) { return a->front().first < b->front().first; };
    while (!heads_.empty() && view.any_core_free()) {
      const auto oldest = std::min_element(heads_.begin(), heads_.end(), is_older);
      Queue& queue = **oldest;
      const std::optional<VmId> vm = view.first_free(queue.front().second);
      if (vm) view.start(queue.pop().second, *vm);
      if (!vm || queue.empty()) heads_.erase(oldest);
    }
  }

 private:
  using Queue = detail::Fifo<std::pair<std::size_t, TaskId>>;

  /// By cores, memory and `runs_on`, since a task fits only where the one before it of the same shape does.
  std::map<std::tuple<int, Bytes, std::size_t>, Queue> waiting_;
  std::vector<Queue*> heads_;
  std::size_t arrivals_ = 0;
};

}  // namespace virga::scheduler
