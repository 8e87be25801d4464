// Which tasks of two processes belong together, going by their tags.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/edges/timing.hpp>
#include <virga/io/detail/text/strings.hpp>

namespace virga::detail::formats::edges {

/// A process's tasks, in the order they were submitted, and the same by tag.
struct Process {
  struct Group {
    std::uint32_t tag;
    Tasks tasks{};
  };

  std::string name{};
  Tasks tasks{};
  std::vector<Group> groups{};
  std::unordered_map<std::uint32_t, std::uint32_t> group_of{};  ///< By tag.
  bool is_numbered = true;                                      ///< Its tags are numbers.
  std::size_t rises = 0;  ///< How many of those are higher than the one before.

  /// Nextflow numbers tasks without a tag in the order they become ready, which says nothing of their
  /// samples.
  [[nodiscard]] bool counts_turns() const { return is_numbered && 10 * (rises + 1) >= 9 * tasks.size(); }
};

/// The main launch's tasks by process and tag.
class TaggedTasks {
 public:
  explicit TaggedTasks(const LoggedTasks& launch) {
    std::unordered_map<std::string_view, std::uint32_t> by_name;
    for (std::uint32_t task = 0; task < launch.tasks.size(); ++task) {
      const LoggedAttempt& attempt = launch.attempt(task);
      const auto [named, is_new] = by_name.try_emplace(attempt.process, narrow(processes.size()));
      if (is_new) processes.push_back({attempt.process});
      process_of.push_back(named->second);
      add(processes[named->second], task, attempt.tag);
    }
    parts_.reserve(tags_.size());
    for (const std::string_view tag : tags_) parts_.push_back(parts_of(tag));
  }

  struct Relation {
    Tasks parents;
    Tasks children;
  };

  /// A task belongs with those of the same tag. Failing that, it belongs with those whose tag is a part of
  /// its own, or has its own as a part: "s1" with "s1_lane2" and with "s1_vs_s2". Nothing if few tasks are
  /// related.
  [[nodiscard]] std::vector<Relation> relate(const Process& from, const Process& to) const {
    if (to.counts_turns()) return {};
    std::vector<std::vector<std::uint32_t>> sources(to.groups.size());
    for (std::size_t group = 0; group < sources.size(); ++group)
      sources[group] = groups_within(to.groups[group].tag, from);
    for (std::uint32_t group = 0; group < from.groups.size(); ++group) {
      if (to.group_of.contains(from.groups[group].tag)) continue;
      for (const std::uint32_t target : groups_within(from.groups[group].tag, to))
        sources[target].push_back(group);
    }
    std::map<std::vector<std::uint32_t>, Tasks> children_by_sources;
    std::vector<bool> is_source(from.groups.size());
    std::size_t targets = 0;
    for (std::size_t group = 0; group < sources.size(); ++group) {
      if (sources[group].empty()) continue;
      ++targets;
      for (const std::uint32_t source : sources[group]) is_source[source] = true;
      append(children_by_sources[std::move(sources[group])], to.groups[group].tasks);
    }
    const bool covers_from =
        2 * static_cast<std::size_t>(std::count(is_source.begin(), is_source.end(), true)) >
        from.groups.size();
    const bool covers_to = 2 * targets > to.groups.size();
    // Numbers agree by chance, so they must agree widely.
    if (from.is_numbered || to.is_numbered ? !(covers_from && covers_to) : !(covers_from || covers_to))
      return {};
    std::vector<Relation> relations;
    for (auto& [groups, children] : children_by_sources) {
      Relation& relation = relations.emplace_back(Relation{{}, std::move(children)});
      for (const std::uint32_t group : groups) append(relation.parents, from.groups[group].tasks);
      std::ranges::sort(relation.children);
    }
    return relations;
  }

  std::vector<Process> processes;  ///< In the order of their first tasks.
  std::vector<std::uint32_t> process_of;

 private:
  static constexpr std::size_t most_words = 256;
  static constexpr std::size_t most_words_in_part = 12;

  /// Another tag that stands in a tag as whole words, from `first` up to `end`.
  struct Part {
    std::uint32_t tag;
    std::size_t first;
    std::size_t end;
  };

  static void append(Tasks& tasks, const Tasks& more) { tasks.insert(tasks.end(), more.begin(), more.end()); }

  void add(Process& process, std::uint32_t task, std::string_view tag) {
    process.tasks.push_back(task);
    if (tag.empty()) return;
    process.is_numbered = process.is_numbered && all_digits(tag);
    const std::string_view before = process.groups.empty() ? tag : tags_[process.groups.back().tag];
    process.rises += std::pair(before.size(), before) < std::pair(tag.size(), tag) ? 1U : 0U;
    const auto [known, is_new_tag] = by_text_.try_emplace(tag, narrow(tags_.size()));
    if (is_new_tag) tags_.push_back(tag);
    const auto [group, is_new_group] =
        process.group_of.try_emplace(known->second, narrow(process.groups.size()));
    if (is_new_group) process.groups.push_back({known->second});
    process.groups[group->second].tasks.push_back(task);
  }

  /// By their first word, and then the longest first. The tag itself is among them.
  [[nodiscard]] std::vector<Part> parts_of(std::string_view tag) const {
    const auto in_word = [&](std::size_t i) {
      return i < tag.size() &&
             (is_letter(tag[i]) || is_digit(tag[i]) || static_cast<unsigned char>(tag[i]) > 127);
    };
    std::vector<std::size_t> firsts;
    std::vector<std::size_t> ends;
    for (std::size_t i = 0; i < tag.size() && ends.size() < most_words; ++i) {
      if (in_word(i) && (i == 0 || !in_word(i - 1))) firsts.push_back(i);
      if (in_word(i) && !in_word(i + 1)) ends.push_back(i + 1);
    }
    std::vector<Part> parts{{by_text_.at(tag), 0, tag.size()}};
    for (std::size_t first = 0; first < ends.size(); ++first) {
      for (std::size_t last = std::min(ends.size(), first + most_words_in_part); last-- > first;) {
        const auto found = by_text_.find(tag.substr(firsts[first], ends[last] - firsts[first]));
        if (found != by_text_.end()) parts.push_back({found->second, firsts[first], ends[last]});
      }
    }
    return parts;
  }

  /// The groups whose tags stand in this one, but for those within a longer one.
  [[nodiscard]] std::vector<std::uint32_t> groups_within(std::uint32_t tag, const Process& process) const {
    std::vector<std::uint32_t> groups;
    std::size_t covered = 0;
    for (const Part& part : parts_[tag]) {
      const auto found = process.group_of.find(part.tag);
      if (found == process.group_of.end() || part.end <= covered) continue;
      covered = part.end;
      if (std::ranges::count(groups, found->second) == 0) groups.push_back(found->second);
    }
    return groups;
  }

  std::vector<std::string_view> tags_;
  std::unordered_map<std::string_view, std::uint32_t> by_text_;
  std::vector<std::vector<Part>> parts_;  ///< By tag.
};

}  // namespace virga::detail::formats::edges
