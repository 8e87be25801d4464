// Edges between the tasks of two processes, where one is known or thought to feed the other.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <unordered_set>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/edges/tags.hpp>
#include <virga/io/detail/engines/edges/timing.hpp>

namespace virga::detail::formats::edges {

enum class Evidence : std::uint8_t { tags, process, timing };

/// Each child waits for each parent. The parents are of one process, and so are the children.
struct Wait {
  Tasks parents;
  Tasks children;
  Evidence evidence;
};

/// Tasks are submitted in the order they become ready, so the first child takes the first parents to end, and
/// so on in proportion. `children` are in the order of submission.
inline void pair_in_order(const Timing& timing, const Tasks& unsorted, const Tasks& children,
                          Evidence evidence, std::vector<Wait>& waits) {
  const Tasks parents = timing.by_end(unsorted);
  std::vector<bool> is_paired(parents.size());
  for (std::size_t turn = 0; turn < children.size(); ++turn) {
    const std::uint32_t child = children[turn];
    const std::size_t share = ((turn + 1) * parents.size() + children.size() - 1) / children.size();
    const std::size_t count = std::min(share, timing.ended_before(parents, child));
    const std::size_t back = search_near(
        count, [&](std::size_t offset) { return timing.allows(parents[count - 1 - offset], child); });
    if (back == none) continue;
    is_paired[count - 1 - back] = true;
    waits.push_back({{parents[count - 1 - back]}, {child}, evidence});
  }
  if (parents.size() <= children.size()) return;
  std::size_t first = 0;
  for (std::size_t turn = 0; turn < parents.size(); ++turn) {
    first = std::max(first, turn * children.size() / parents.size());
    while (first < children.size() && timing.ended_before(parents, children[first]) <= turn) ++first;
    if (is_paired[turn]) continue;
    const std::size_t ahead = search_near(children.size() - first, [&](std::size_t offset) {
      return timing.allows(parents[turn], children[first + offset]);
    });
    if (ahead != none) waits.push_back({{parents[turn]}, {children[first + ahead]}, evidence});
  }
}

/// Nothing if the tags do not relate the two, or if the timing allows less than this share of their
/// relations.
inline std::vector<Wait> pair_by_tags(const TaggedTasks& tasks, const Timing& timing, const Process& from,
                                      const Process& to, double least_share) {
  std::vector<TaggedTasks::Relation> relations = tasks.relate(from, to);
  std::vector<Wait> waits;
  double allowed = 0;
  for (auto& [parents, children] : relations) {
    const std::size_t before = waits.size();
    if (timing.allows(parents, children)) {
      waits.push_back({std::move(parents), std::move(children), Evidence::tags});
    } else {
      pair_in_order(timing, parents, children, Evidence::tags, waits);
    }
    allowed += waits.size() > before ? 1 : 0;
  }
  if (allowed < least_share * static_cast<double>(relations.size())) waits.clear();
  return waits;
}

/// A task that the tags give to no child is a control that all need, if the first child waited until it
/// ended.
inline void add_controls(const Timing& timing, const Process& from, const Process& to,
                         std::vector<Wait>& waits) {
  std::unordered_set<std::uint32_t> paired;
  double first_ready = infinity;
  for (const Wait& wait : waits) {
    paired.insert(wait.parents.begin(), wait.parents.end());
    first_ready = std::min(first_ready, timing.main_launch().last_end(wait.parents));
  }
  Tasks controls;
  for (const std::uint32_t task : from.tasks) {
    if (!paired.contains(task) && timing.main_launch().end[task] > first_ready &&
        timing.allows(task, to.tasks.front()))
      controls.push_back(task);
  }
  if (!controls.empty() && timing.allows(controls, to.tasks))
    waits.push_back({std::move(controls), to.tasks, Evidence::timing});
}

/// For a process that the DAG shows to feed the other: by tags, or else all of its tasks, or else in order.
inline std::vector<Wait> pair_along_dag(const TaggedTasks& tasks, const Timing& timing, const Process& from,
                                        const Process& to) {
  const bool allows_all = timing.allows(from.tasks, to.tasks);
  std::vector<Wait> waits;
  // A lone task is a reference that all need, or a summary of all, whatever its tag.
  if (!allows_all || std::min(from.tasks.size(), to.tasks.size()) > 1)
    waits = pair_by_tags(tasks, timing, from, to, 0.9);
  if (!waits.empty()) {
    add_controls(timing, from, to, waits);
    return waits;
  }
  if (allows_all) return {{from.tasks, to.tasks, Evidence::process}};
  pair_in_order(timing, from.tasks, to.tasks, Evidence::timing, waits);
  return waits;
}

}  // namespace virga::detail::formats::edges
