// The edges between tasks that a trace does not show. No edge is made that any launch would break.
//
// The DAG and the tags give most of them. Then each wait that they leave unexplained, while the engine had
// room for more tasks, is put down to the process or the task whose end came just before the wait was over.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <numeric>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/edges/pairing.hpp>
#include <virga/io/detail/engines/edges/upstream.hpp>

namespace virga::detail::formats::edges {

class Inference {
 public:
  /// The main launch comes first. `upstream` has an entry for each of `tasks.processes`.
  Inference(std::span<const LoggedTasks* const> launches, const TaggedTasks& tasks, Upstream upstream)
      : tasks_(tasks),
        timing_(launches),
        times_(timing_.main_launch()),
        upstream_(std::move(upstream)),
        has_other_launches_(launches.size() > 1),
        waits_(tasks.processes.size()),
        ready_(tasks.process_of.size(), -infinity) {}

  std::vector<Wait> waits() && {
    for (std::size_t process = 0; process < waits_.size(); ++process) {
      upstream_[process] ? follow_dag(process) : follow_tags(process);
    }
    Tasks all(ready_.size());
    std::iota(all.begin(), all.end(), 0);
    all = timing_.by_end(std::move(all));
    slack_ = 2 * usual_lag(all) + 2 * times_.resolution;
    std::vector<Wait> waits;
    for (std::size_t process = 0; process < waits_.size(); ++process) {
      explain_by_process(process);
      if (is_loose(process)) follow_previous(process);
      explain_by_tasks(process, all);
      std::ranges::move(waits_[process], std::back_inserter(waits));
    }
    return waits;
  }

 private:
  /// Without a DAG, only this many of the processes that began before one are tried.
  static constexpr std::size_t most_candidates = 100;

  [[nodiscard]] const Tasks& tasks_of(std::size_t process) const { return tasks_.processes[process].tasks; }

  [[nodiscard]] std::vector<std::uint32_t> candidates(std::size_t process) const {
    if (upstream_[process]) return *upstream_[process];
    std::vector<std::uint32_t> earlier(std::min(process, most_candidates));
    std::iota(earlier.begin(), earlier.end(), narrow(process - earlier.size()));
    return earlier;
  }

  void add(std::size_t process, Wait wait) {
    const double end = times_.last_end(wait.parents);
    for (const std::uint32_t child : wait.children) ready_[child] = std::max(ready_[child], end);
    waits_[process].push_back(std::move(wait));
  }

  void follow_dag(std::size_t process) {
    for (const std::uint32_t from : candidates(process)) {
      for (Wait& wait : pair_along_dag(tasks_, timing_, tasks_.processes[from], tasks_.processes[process]))
        add(process, std::move(wait));
    }
  }

  /// Many processes of one sample end before another by chance. Those are kept that often end last.
  void follow_tags(std::size_t process) {
    std::vector<std::vector<Wait>> offers;
    for (const std::uint32_t from : candidates(process))
      offers.push_back(pair_by_tags(tasks_, timing_, tasks_.processes[from], tasks_.processes[process], 1));
    std::unordered_map<std::uint32_t, std::pair<double, std::size_t>> last_offer;
    for (std::size_t offer = 0; offer < offers.size(); ++offer) {
      for (const Wait& wait : offers[offer]) {
        const std::pair ending(times_.last_end(wait.parents), offer);
        if (ending.first == -infinity) continue;
        for (const std::uint32_t child : wait.children) {
          auto& last = last_offer.try_emplace(child, ending).first->second;
          last = std::max(last, ending);
        }
      }
    }
    std::vector<std::size_t> votes(offers.size());
    for (const auto& [child, last] : last_offer) ++votes[last.second];
    for (std::size_t offer = 0; offer < offers.size(); ++offer) {
      if (votes[offer] == 0 || 2 * votes[offer] < std::ranges::max(votes)) continue;
      for (Wait& wait : offers[offer]) add(process, std::move(wait));
    }
  }

  /// From a task's being ready to its submission, as nine in ten keep it. Only those count that the engine
  /// had room for, and for which no other task ended in between, since they can have waited for nothing else.
  [[nodiscard]] double usual_lag(const Tasks& all_by_end) const {
    std::vector<double> lags;
    for (std::uint32_t task = 0; task < ready_.size(); ++task) {
      const double lag = std::max(0.0, times_.submit[task] - ready_[task]);
      if (!(lag < infinity) || unexplained(task) < 0.9 * lag) continue;
      const auto has_ended = [&](std::uint32_t other) {
        return times_.end[other] <= ready_[task] + times_.resolution;
      };
      const auto next = std::ranges::partition_point(all_by_end, has_ended);
      if (next == all_by_end.end() || times_.end[*next] > times_.submit[task] + times_.tolerance)
        lags.push_back(lag);
    }
    std::ranges::sort(lags);
    return lags.empty() ? 0 : lags[9 * (lags.size() - 1) / 10];
  }

  [[nodiscard]] double unexplained(std::uint32_t task) const {
    return times_.submit[task] < infinity ? times_.spare.between(ready_[task], times_.submit[task]) : 0;
  }

  /// Nothing is known to feed it. Few processes have no input, and in a queue that keeps its order those
  /// begin with the launch.
  [[nodiscard]] bool is_loose(std::size_t process) const {
    return times_.queues_in_order && !upstream_[process] && waits_[process].empty();
  }

  /// The last process to begin that had a result by the time this one began.
  void follow_previous(std::size_t process) {
    const Tasks& children = tasks_of(process);
    const std::vector<std::uint32_t> earlier = candidates(process);
    const auto previous = std::find_if(earlier.rbegin(), earlier.rend(), [&](std::uint32_t from) {
      return std::ranges::any_of(tasks_of(from), [&](std::uint32_t task) {
        return times_.end[task] > -infinity && timing_.allows(task, children.front());
      });
    });
    if (previous == earlier.rend()) return;
    std::vector<Wait> waits;
    pair_in_order(timing_, tasks_of(*previous), children, Evidence::timing, waits);
    for (Wait& wait : waits) add(process, std::move(wait));
  }

  /// A grouping that does not know its size gives nothing until the whole process before it has ended.
  void explain_by_process(std::size_t process) {
    const Tasks& children = tasks_of(process);
    double first_ready = infinity;
    for (const std::uint32_t child : children) first_ready = std::min(first_ready, ready_[child]);
    const double first_submit = times_.first_submit(children);
    std::uint32_t last = none;
    double last_end = -infinity;
    for (const std::uint32_t from : candidates(process)) {
      const double end = times_.last_end(tasks_of(from));
      if (end <= last_end || !timing_.allows(tasks_of(from), children)) continue;
      last = from;
      last_end = end;
    }
    if (last == none || first_submit == infinity) return;
    const double explained = times_.spare.between(first_ready, last_end);
    const bool is_shown =
        explained > slack_ && times_.spare.between(last_end, first_submit) <= std::max(slack_, explained);
    if (!is_shown && !is_loose(process)) return;
    std::erase_if(waits_[process],
                  [&](const Wait& wait) { return tasks_.process_of[wait.parents.front()] == last; });
    add(process, {tasks_of(last), children, Evidence::process});
  }

  /// A task whose name is only its turn is another sample's in each launch, so that no task of the processes
  /// before it may be allowed as its parent. It then takes one from any process.
  void explain_by_tasks(std::size_t process, const Tasks& all_by_end) {
    Tasks upstream;
    if (upstream_[process]) {
      for (const std::uint32_t from : *upstream_[process])
        upstream.insert(upstream.end(), tasks_of(from).begin(), tasks_of(from).end());
      upstream = timing_.by_end(std::move(upstream));
    }
    const std::vector<bool> was_held = held_by_own_cap(tasks_of(process));
    for (std::size_t turn = 0; turn < was_held.size(); ++turn) {
      const std::uint32_t child = tasks_of(process)[turn];
      if (!was_held[turn] && unexplained(child) > slack_)
        add_last_ended(child, upstream_[process] ? upstream : all_by_end, slack_);
      if (has_other_launches_ && ready_[child] == -infinity && times_.submit[child] < infinity &&
          timing_.ended_before(upstream, child) > 0)
        add_last_ended(child, all_by_end, -1);
    }
  }

  /// Of those that explain more than `least` of its wait.
  void add_last_ended(std::uint32_t child, const Tasks& by_end, double least) {
    const std::uint32_t process = tasks_.process_of[child];
    const std::size_t count = timing_.ended_before(by_end, child);
    const std::size_t back = search_near(count, [&](std::size_t offset) {
      const std::uint32_t parent = by_end[count - 1 - offset];
      return tasks_.process_of[parent] != process && timing_.allows(parent, child);
    });
    if (back == none) return;
    const std::uint32_t parent = by_end[count - 1 - back];
    const double end = times_.end[parent];
    if (end > ready_[child] && times_.spare.between(ready_[child], end) > least)
      add(process, {{parent}, {child}, Evidence::timing});
  }

  /// Whether each task took the place of one of its process that had just ended, as under `maxForks`.
  [[nodiscard]] std::vector<bool> held_by_own_cap(const Tasks& tasks) const {
    const Tasks by_end = timing_.by_end(tasks);
    std::vector<std::size_t> ended(tasks.size());
    std::size_t peak = 0;
    for (std::size_t turn = 0; turn < tasks.size(); ++turn) {
      ended[turn] = std::min(turn, timing_.ended_before(by_end, tasks[turn]));
      peak = std::max(peak, turn - ended[turn]);
    }
    std::vector<bool> was_held(tasks.size());
    // At the peak, this task's place is the one that was freed by the sibling `peak` + 1 turns before it.
    for (std::size_t turn = peak + 1; turn < tasks.size(); ++turn)
      was_held[turn] =
          times_.spare.between(times_.end[by_end[turn - peak - 1]], times_.submit[tasks[turn]]) <= slack_;
    return was_held;
  }

  const TaggedTasks& tasks_;
  Timing timing_;
  const LaunchTimes& times_;
  Upstream upstream_;
  bool has_other_launches_;
  std::vector<std::vector<Wait>> waits_;  ///< By the children's process.
  std::vector<double> ready_;             ///< By task: the last end of its parents so far.
  double slack_ = 0;                      ///< A shorter wait needs no cause.
};

}  // namespace virga::detail::formats::edges
