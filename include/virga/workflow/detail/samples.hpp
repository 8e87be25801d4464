// Finds the tasks that belong to a pipeline's samples.
#pragma once

#include <algorithm>
#include <bit>
#include <cctype>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include <virga/workflow/detail/flatten.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::detail {

/// One type is taken to have a task for each sample. Another type follows the samples if most of its tasks
/// descend from only some of those, or name one in their tag. Of all types, the one is taken that so gives
/// the samples the most work: a step for each chromosome reaches less than the samples' first step does.
class SampleFinder {
 public:
  explicit SampleFinder(const Workflow<>& flow) : flow_(flatten(flow)), by_type_(flow_.type_names.size()) {
    for (const TaskId task : flow_.ids()) {
      if (flow_.is_join[task] == 0) by_type_[flow_.type[task]].push_back(task);
    }
  }

  [[nodiscard]] std::vector<bool> find() const {
    std::vector<bool> best(flow_.size());
    std::pair<double, std::size_t> most{};
    std::size_t tried = 0;
    for (const std::vector<TaskId>& samples : by_type_) {
      if (samples.size() < 2 || ++tried > most_tried) continue;
      std::vector<bool> members = following(samples);
      std::pair<double, std::size_t> work{};
      for (const TaskId task : flow_.ids()) {
        if (members[task]) work = {work.first + flow_.runtime[task] * flow_.cores[task], work.second + 1};
      }
      if (work <= most) continue;
      most = work;
      best = std::move(members);
    }
    add_joins(best);
    return best;
  }

 private:
  static constexpr std::size_t most_tried = 200;
  using Tags = std::unordered_set<std::string_view>;

  /// Of "ALIGN (s1)", as engines name their tasks.
  [[nodiscard]] std::string_view tag_of(TaskId task) const {
    const std::string_view name = flow_.names[task];
    const std::size_t open = name.find(" (");
    const std::size_t close = name.rfind(')');
    return open < close && close < name.size() ? name.substr(open + 2, close - open - 2) : std::string_view();
  }

  /// Whether one of them stands in the tag as whole words.
  static bool holds_any(std::string_view tag, const Tags& tags) {
    constexpr std::size_t longest = 200;
    const auto is_border = [&](std::size_t i) {
      const auto in_word = [](unsigned char letter) { return letter > 127 || std::isalnum(letter) != 0; };
      return i == 0 || i == tag.size() || !in_word(static_cast<unsigned char>(tag[i - 1])) ||
             !in_word(static_cast<unsigned char>(tag[i]));
    };
    for (std::size_t first = 0; first < std::min(tag.size(), longest); ++first) {
      for (std::size_t end = first + 1; is_border(first) && end <= std::min(tag.size(), longest); ++end) {
        if (is_border(end) && tags.contains(tag.substr(first, end - first))) return true;
      }
    }
    return !tag.empty() && tags.contains(tag);
  }

  [[nodiscard]] std::vector<bool> following(const std::vector<TaskId>& samples) const {
    // Each sample has one of 64 bits, which is enough to tell some of them from all.
    std::vector<std::uint64_t> origins(flow_.size());
    Tags tags;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      origins[samples[i]] = std::uint64_t{1} << (64 * i / samples.size());
      tags.insert(tag_of(samples[i]));
    }
    for (const TaskId task : flow_.topological_order) {
      for (const TaskId parent : flow_.parents[task]) origins[task] |= origins[parent];
    }
    const auto follows = [&](TaskId task) {
      const auto count = static_cast<std::size_t>(std::popcount(origins[task]));
      return (count > 0 && 2 * count <= std::min<std::size_t>(64, samples.size())) ||
             holds_any(tag_of(task), tags);
    };
    std::vector<bool> members(flow_.size());
    for (const std::vector<TaskId>& tasks : by_type_) {
      const bool are_samples = &tasks == &samples;
      const auto count = static_cast<std::size_t>(std::ranges::count_if(tasks, follows));
      if (tasks.size() < 2 || (2 * count <= tasks.size() && !are_samples)) continue;
      for (const TaskId task : tasks) members[task] = true;
    }
    return members;
  }

  /// A join of some of a type's tasks goes with their samples. One of all of them waits for the copies too.
  void add_joins(std::vector<bool>& members) const {
    for (const TaskId task : flow_.ids()) {
      const auto parents = flow_.parents[task];
      if (flow_.is_join[task] == 0 || parents.empty()) continue;
      members[task] = parents.size() < by_type_[flow_.type[parents.front()]].size() &&
                      std::ranges::all_of(parents, [&](TaskId parent) { return members[parent]; });
    }
  }

  FlatWorkflow flow_;
  std::vector<std::vector<TaskId>> by_type_;  ///< Without the joins.
};

}  // namespace virga::detail
