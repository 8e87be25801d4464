// The free times of one resource, for planners that insert tasks into gaps.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include <virga/core/ids.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

/// A task that takes no time still needs its cores for an instant, so that no other may be laid across it.
inline double held_until(double start, double length) {
  const double end = start + length;
  return end > start ? end : std::nextafter(start, infinity);
}

/// All time from 0 on is free until it is taken. Finding and taking are logarithmic in the number of gaps:
/// they are in a treap by time, in which each node knows the longest gap beneath it.
class Gaps {
 public:
  /// The first time, not before `from`, at which `length` is free.
  [[nodiscard]] double earliest(double from, double length) const {
    return from >= free_from_ ? from : std::min(free_from_, search(root_, from, length));
  }

  /// All of it must be free, and `start` before `end`.
  void take(double start, double end) {
    if (start < free_from_) {
      const Gap rest = shorten(root_, start, end);
      if (rest.start < rest.end) add(rest);
      return;
    }
    if (start > free_from_) add({free_from_, start});
    free_from_ = end;
  }

 private:
  struct Gap {
    double start = 0;
    double end = 0;
  };
  struct Node {
    Gap gap;
    double longest = 0;
    std::uint32_t before = none;
    std::uint32_t after = none;
  };

  static std::uint64_t priority(std::uint32_t node) { return derive_key(0, node); }

  [[nodiscard]] double longest(std::uint32_t node) const { return node == none ? -1 : nodes_[node].longest; }

  void refresh(std::uint32_t index) {
    Node& node = nodes_[index];
    // Rounded up, so that the search passes over no gap that a task fills exactly.
    const double own = node.gap.start < node.gap.end ? node.gap.end * (1 + 0x1p-50) - node.gap.start : -1;
    node.longest = std::max(own, std::max(longest(node.before), longest(node.after)));
  }

  [[nodiscard]] double search(std::uint32_t index, double from, double length) const {
    for (; longest(index) >= length; index = nodes_[index].after) {
      const Node& node = nodes_[index];
      if (from < node.gap.start) {
        if (const double found = search(node.before, from, length); found < infinity) return found;
      }
      const double start = std::max(from, node.gap.start);
      if (start < node.gap.end && start + length <= node.gap.end) return start;
    }
    return infinity;
  }

  /// Gives the second piece, if the gap falls in two.
  Gap shorten(std::uint32_t index, double start, double end) {
    Node& node = nodes_[index];
    Gap rest;
    if (start < node.gap.start) {
      rest = shorten(node.before, start, end);
    } else if (start >= node.gap.end) {
      rest = shorten(node.after, start, end);
    } else if (start == node.gap.start) {
      node.gap.start = end;
    } else {
      rest = {end, node.gap.end};
      node.gap.end = start;
    }
    refresh(index);
    return rest;
  }

  void add(Gap gap) {
    nodes_.push_back({gap});
    const std::uint32_t added = narrow(nodes_.size() - 1);
    refresh(added);
    root_ = insert(root_, added);
  }

  /// Gives the new root of the subtree.
  std::uint32_t insert(std::uint32_t index, std::uint32_t added) {
    if (index == none) return added;
    const bool goes_before = nodes_[added].gap.start < nodes_[index].gap.start;
    std::uint32_t& side = goes_before ? nodes_[index].before : nodes_[index].after;
    const std::uint32_t child = side = insert(side, added);
    if (child != added || priority(child) <= priority(index)) {
      refresh(index);
      return index;
    }
    std::uint32_t& inner = goes_before ? nodes_[child].after : nodes_[child].before;
    side = inner;
    inner = index;
    refresh(index);
    refresh(child);
    return child;
  }

  std::vector<Node> nodes_;
  std::uint32_t root_ = none;
  double free_from_ = 0;  ///< The gap that never ends is kept out of the tree.
};

}  // namespace virga::detail
