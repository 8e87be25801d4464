// The tasks of one launch, under names that are the same in the pipeline's other launches.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/task_times.hpp>
#include <virga/core/detail/name_index.hpp>
#include <virga/io/detail/engines/engine_log.hpp>

namespace virga::detail::formats {

inline bool is_done(const LoggedAttempt& attempt) {
  return attempt.status == LoggedStatus::finished || attempt.status == LoggedStatus::cached;
}

/// For how long it held its cores. Where a coarse clock cannot tell that from its script's time, it is that.
inline std::optional<Seconds> held_time(const LoggedAttempt& attempt, const EngineLog& log) {
  if (!attempt.start || !attempt.end) {
    if (attempt.script || !attempt.submit || !attempt.end) return attempt.script;
    return std::max(Seconds(), *attempt.end - *attempt.submit);
  }
  const Seconds held = *attempt.end - *attempt.start;
  return attempt.script && held < *attempt.script + 2 * log.resolution ? attempt.script : held;
}

/// The first that the log shows of it.
inline std::optional<Seconds> submitted(const LoggedAttempt& attempt) {
  if (attempt.submit || attempt.start) return attempt.submit ? attempt.submit : attempt.start;
  return attempt.end && attempt.script ? std::optional(*attempt.end - *attempt.script) : std::nullopt;
}

/// Ids differ between launches and names repeat within one, so a task is known by its name and, from the
/// second of that name on, by its turn: "SORT (a)", "SORT (a) #2".
class LoggedTasks {
 public:
  struct Entry {
    std::string name;
    std::uint32_t attempt;          ///< The one that succeeded.
    std::optional<Seconds> submit;  ///< Of its first attempt.
  };

  explicit LoggedTasks(EngineLog of_log) : log(std::move(of_log)), task_of(log.attempts.size(), none) {
    note_span();
    std::vector<std::vector<std::uint32_t>> chains = attempts_by_task();
    std::unordered_map<std::string, std::size_t> turns;
    for (const std::vector<std::uint32_t>& chain : chains) {
      const LoggedAttempt& last = log.attempts[chain.back()];
      if (!is_done(last)) continue;
      const std::string plain = name_of(last);
      std::string name = plain;
      while (by_name_.add(name) != tasks.size()) name = cat(plain, " #", ++turns[plain] + 1);
      for (const std::uint32_t attempt : chain) task_of[attempt] = narrow(tasks.size());
      tasks.push_back({std::move(name), chain.back(), submitted(log.attempts[chain.front()])});
    }
  }

  /// Its position in `tasks`, or `none`.
  [[nodiscard]] std::uint32_t find(const std::string& name) const { return by_name_.find(name); }
  [[nodiscard]] const LoggedAttempt& attempt(std::size_t task) const {
    return log.attempts[tasks[task].attempt];
  }
  [[nodiscard]] std::optional<Seconds> makespan() const {
    return first_submit && last_end ? std::optional(*last_end - *first_submit) : std::nullopt;
  }

  EngineLog log;
  std::vector<Entry> tasks;            ///< Those that are done, in the order they were submitted.
  std::vector<std::uint32_t> task_of;  ///< By attempt; `none` for one of a task that never succeeded.
  std::optional<Seconds> first_submit, last_end;  ///< Without cached tasks.
  bool is_resumed = false;

 private:
  static std::string name_of(const LoggedAttempt& attempt) {
    return attempt.tag.empty() ? attempt.process : cat(attempt.process, " (", attempt.tag, ")");
  }

  void note_span() {
    for (const LoggedAttempt& attempt : log.attempts) {
      is_resumed = is_resumed || attempt.status == LoggedStatus::cached;
      if (attempt.status == LoggedStatus::cached) continue;
      if (const auto submit = submitted(attempt))
        first_submit = std::min(*submit, first_submit.value_or(forever));
      last_end = std::max(last_end, attempt.end);
    }
  }

  /// An attempt is the retry of the oldest failure of its name that had ended by then.
  [[nodiscard]] std::vector<std::vector<std::uint32_t>> attempts_by_task() const {
    std::vector<std::uint32_t> order(log.attempts.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::uint32_t index) {
      const LoggedAttempt& attempt = log.attempts[index];
      return std::tuple(submitted(attempt).value_or(attempt.end.value_or(forever)), attempt.start,
                        attempt.number);
    });
    std::vector<std::vector<std::uint32_t>> chains;
    std::unordered_map<std::string, std::deque<std::size_t>> failed;
    for (const std::uint32_t index : order) {
      const LoggedAttempt& attempt = log.attempts[index];
      std::size_t chain = chains.size();
      const auto waiting = failed.empty() ? failed.end() : failed.find(name_of(attempt));
      if (waiting != failed.end() && !waiting->second.empty()) {
        const LoggedAttempt& failure = log.attempts[chains[waiting->second.front()].back()];
        if (failure.end.value_or(-forever) <= submitted(attempt).value_or(forever) + log.resolution) {
          chain = waiting->second.front();
          waiting->second.pop_front();
        }
      }
      if (chain == chains.size()) chains.emplace_back();
      chains[chain].push_back(index);
      if (attempt.status == LoggedStatus::failed) failed[name_of(attempt)].push_back(chain);
    }
    return chains;
  }

  NameIndex by_name_;
};

/// How many of the tasks of `one` the other has too.
inline std::size_t shared_tasks(const LoggedTasks& one, const LoggedTasks& other) {
  const auto is_shared = [&](const LoggedTasks::Entry& task) { return other.find(task.name) != none; };
  return static_cast<std::size_t>(std::ranges::count_if(one.tasks, is_shared));
}

/// For each task of `launch`, that of `main`, or `none`. A pipeline may group its samples differently each
/// time, so a task whose name `main` lacks takes the place of one of the same process that `launch` lacks.
inline std::vector<std::uint32_t> matching_tasks(const LoggedTasks& launch, const LoggedTasks& main) {
  std::map<std::string_view, std::map<std::string_view, std::uint32_t>> unmatched;
  for (std::uint32_t task = 0; task < main.tasks.size() && !launch.log.cut_short; ++task) {
    const std::string& name = main.tasks[task].name;
    if (launch.find(name) == none) unmatched[main.attempt(task).process].emplace(name, task);
  }
  std::vector<std::uint32_t> matches;
  std::map<std::string_view, std::uint32_t> strangers;
  for (const LoggedTasks::Entry& task : launch.tasks) {
    if (matches.emplace_back(main.find(task.name)) == none)
      strangers.emplace(task.name, narrow(matches.size() - 1));
  }
  for (const auto& [name, task] : strangers) {
    auto& places = unmatched[launch.attempt(task).process];
    if (!places.empty()) matches[task] = places.extract(places.begin()).mapped();
  }
  return matches;
}

/// Whether they differ in a few tasks at most. A launch that was cut short need not have reached the rest.
inline bool ran_the_same(const LoggedTasks& launch, const LoggedTasks& main) {
  const std::size_t own = launch.tasks.size();
  const std::size_t size = launch.log.cut_short ? own : std::max(own, main.tasks.size());
  if (launch.log.engine != main.log.engine || 4 * shared_tasks(launch, main) < 3 * size) return false;
  return are_few(
      size - own + static_cast<std::size_t>(std::ranges::count(matching_tasks(launch, main), none)), size);
}

}  // namespace virga::detail::formats
