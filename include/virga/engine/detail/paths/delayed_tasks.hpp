// Tasks that wait out the engine's `ready_delay`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <virga/core/units.hpp>

namespace virga::detail {

/// All wait equally long, so they stay in the queue of ready tasks in the order they came, and only the end
/// of its ready part moves. Those that are due together go by their index, as in the event loop.
class DelayedTasks {
 public:
  /// The queue has room for every task and one more, and its first `ready` ones need not wait.
  void reset(std::span<std::uint32_t> queue, std::size_t ready) {
    queue_ = queue.data();
    due_.resize(queue.size());
    first_ = end_ = ready;
    due_[end_] = infinity;
  }

  /// Where further tasks are to be written.
  [[nodiscard]] std::uint32_t* end() const { return queue_ + end_; }
  /// Those that were written up to `new_end` are due at this time.
  void extend(const std::uint32_t* new_end, double time) {
    while (end() < new_end) due_[end_++] = time;
    due_[end_] = infinity;
  }

  /// Infinite when none waits.
  [[nodiscard]] double next_time() const { return due_[first_]; }

  /// Gives the new end of the ready tasks.
  std::uint32_t* take_due(double now) {
    while (next_time() <= now) {
      const std::size_t together = first_;
      while (due_[++first_] == due_[together]) {
      }
      if (first_ - together > 1) std::sort(queue_ + together, queue_ + first_);
    }
    return queue_ + first_;
  }

 private:
  std::uint32_t* queue_ = nullptr;
  std::vector<double> due_;  ///< By place in the queue.
  std::size_t first_ = 0;
  std::size_t end_ = 0;
};

}  // namespace virga::detail
