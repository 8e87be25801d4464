// The edges of a workflow while it is built.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

/// All edges in one array, with each task's two lists threaded through it. That is 24 bytes for an edge and
/// 24 for a task, where Boost's `adjacency_list` allocates for each. All lists are in the order of adding.
class EdgeLists {
 public:
  struct Link {
    TaskId parent;
    TaskId child;
    Bytes unnamed_bytes;
    std::uint32_t next_in = none;   ///< The next edge into the same child.
    std::uint32_t next_out = none;  ///< The next edge out of the same parent.
  };

  /// The edges at one end of a task. Adding an edge invalidates it.
  template <std::uint32_t Link::*next>
  struct List {
    struct iterator {
      const Link* links;
      std::uint32_t index;

      const Link& operator*() const { return links[index]; }
      void operator++() { index = links[index].*next; }
      bool operator==(std::default_sentinel_t) const { return index == none; }
    };

    iterator first;
    std::size_t size;

    [[nodiscard]] iterator begin() const { return first; }
    [[nodiscard]] std::default_sentinel_t end() const { return {}; }
  };

  [[nodiscard]] std::size_t task_count() const { return task_count_.value; }
  [[nodiscard]] const std::vector<Link>& all() const { return links_; }
  [[nodiscard]] List<&Link::next_in> into(TaskId child) const {
    const Ends ends = ends_of(child).in;
    return {{links_.data(), ends.first}, ends.size};
  }
  [[nodiscard]] List<&Link::next_out> out_of(TaskId parent) const {
    const Ends ends = ends_of(parent).out;
    return {{links_.data(), ends.first}, ends.size};
  }

  /// The edge's position in `all`, or `none`. The time does not grow with the number of edges.
  [[nodiscard]] std::uint32_t find(TaskId parent, TaskId child) const {
    const auto in = into(child);
    const auto out = out_of(parent);
    if (in.size <= longest_walk || out.size <= longest_walk)
      return in.size <= out.size ? walk(in, parent, child) : walk(out, parent, child);
    if (const auto found = crowded_.find(key(parent, child)); found != crowded_.end()) return found->second;
    const std::uint32_t index = walk(in, parent, child);
    return index != none ? index : walk(out, parent, child);
  }

  void reserve(std::size_t edges) { links_.reserve(edges); }
  void add_task() { ++task_count_.value; }

  /// The pair must have no edge yet.
  void add(TaskId parent, TaskId child, Bytes bytes) {
    const std::uint32_t index = narrow(links_.size());
    tasks_.resize(task_count());
    links_.push_back({parent, child, bytes});
    append(tasks_[child].in, &Link::next_in, index);
    append(tasks_[parent].out, &Link::next_out, index);
    if (tasks_[child].in.size > longest_walk && tasks_[parent].out.size > longest_walk)
      crowded_.emplace(key(parent, child), index);
  }

  void add_bytes(std::uint32_t edge, Bytes bytes) { links_[edge].unnamed_bytes += bytes; }

 private:
  static constexpr std::size_t longest_walk = 16;

  /// A move leaves it at 0, as it leaves the vectors empty.
  struct Count {
    std::size_t value = 0;

    Count() = default;
    Count(const Count&) = default;
    Count(Count&& other) noexcept : value(std::exchange(other.value, 0)) {}
    Count& operator=(Count other) noexcept {
      value = other.value;
      return *this;
    }
    ~Count() = default;
  };

  struct Ends {
    std::uint32_t first = none;
    std::uint32_t last = none;
    std::uint32_t size = 0;
  };
  struct TaskEnds {
    Ends in;
    Ends out;
  };

  [[nodiscard]] TaskEnds ends_of(TaskId task) const {
    return task < tasks_.size() ? tasks_[task] : TaskEnds();
  }

  static std::uint64_t key(TaskId parent, TaskId child) {
    return std::uint64_t{parent.index()} << 32 | child.index();
  }

  template <class AnyList>
  static std::uint32_t walk(const AnyList& list, TaskId parent, TaskId child) {
    auto link = list.begin();
    for (std::size_t step = 0; step < longest_walk && link != list.end(); ++step, ++link) {
      if ((*link).parent == parent && (*link).child == child) return link.index;
    }
    return none;
  }

  void append(Ends& ends, std::uint32_t Link::*next, std::uint32_t index) {
    (ends.size++ == 0 ? ends.first : links_[ends.last].*next) = index;
    ends.last = index;
  }

  std::vector<Link> links_;
  Count task_count_;
  std::vector<TaskEnds> tasks_;  ///< Without those added since the last edge.
  /// The edges that lie beyond the longest walk in both of their lists.
  std::unordered_map<std::uint64_t, std::uint32_t> crowded_;
};

}  // namespace virga::detail
