// Each structure of virga's own beside the standard one that could take its place, as the engine uses it.
#pragma once

#include <cstdint>
#include <list>
#include <memory>
#include <queue>
#include <string>
#include <unordered_map>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/core/detail/name_index.hpp>
#include <virga/core/rng.hpp>
#include <virga/engine/detail/event_queue.hpp>
#include <virga/engine/detail/loop/run_state.hpp>
#include <virga/workflow/dag.hpp>

#include "harness.hpp"

namespace bench {
namespace structures {

using namespace virga::detail;

constexpr std::uint32_t steps = 1'000'000;
constexpr std::uint32_t slots = 16;

inline void add_pair(Harness& harness, const std::string& name, const Step& own, const Step& standard) {
  harness.add("own/" + name, steps, [own] { return own; });
  harness.add(
      "standard/" + name, steps, [standard] { return standard; }, "own/" + name);
}

template <class Add>
void add_names(Add add) {
  for (std::uint32_t i = 0; i < steps; ++i) benchmark::DoNotOptimize(add("task_" + std::to_string(i), i));
}

/// Levels of a thousand ready tasks.
template <class Queue>
void fill_and_empty() {
  Queue queue;
  for (std::uint32_t level = 0; level < steps / 1000; ++level) {
    for (std::uint32_t task = 0; task < 1000; ++task) queue.push(task);
    for (; !queue.empty(); queue.pop()) benchmark::DoNotOptimize(queue.front());
  }
}

/// VMs that fill up and come free.
template <class Toggle>
void toggle_at_random(Toggle toggle) {
  virga::Rng rng(1);
  for (std::uint32_t i = 0; i < steps; ++i) toggle(static_cast<std::uint32_t>(rng() % slots));
  benchmark::ClobberMemory();
}

/// Each task's end starts another.
template <class Push, class Pop>
void hold_events(Push push, Pop pop) {
  virga::Rng rng(1);
  for (std::uint32_t i = 0; i < slots; ++i) push(rng.uniform(), i);
  for (std::uint32_t i = 0; i < steps; ++i) push(pop() + rng.uniform(), i);
}

inline void add_lists(Harness& harness) {
  const auto own = [] {
    IndexList list;
    list.reset(slots);
    toggle_at_random([&](std::uint32_t vm) { list.contains(vm) ? list.leave(vm) : list.join(vm); });
    benchmark::DoNotOptimize(list.first());
  };
  const auto standard = [] {
    std::list<std::uint32_t> list;
    std::vector places(slots, list.end());
    toggle_at_random([&](std::uint32_t vm) {
      if (places[vm] != list.end()) return void(list.erase(std::exchange(places[vm], list.end())));
      places[vm] = list.insert(list.end(), vm);
    });
    benchmark::DoNotOptimize(list.size());
  };
  add_pair(harness, "index_list", own, standard);
}

inline void add_pools(Harness& harness) {
  const auto own = [] {
    Pool<LiveAttempt> pool;
    std::vector<std::uint32_t> held(slots);
    for (std::uint32_t& index : held) index = pool.acquire();
    toggle_at_random([&](std::uint32_t slot) {
      pool.release(held[slot]);
      benchmark::DoNotOptimize(&(pool[held[slot] = pool.acquire()] = {}));
    });
  };
  const auto standard = [] {
    std::vector<std::unique_ptr<LiveAttempt>> held(slots);
    toggle_at_random([&](std::uint32_t slot) {
      benchmark::DoNotOptimize((held[slot] = std::make_unique<LiveAttempt>()).get());
    });
  };
  add_pair(harness, "pool", own, standard);
}

inline void add_event_queues(Harness& harness) {
  const auto own = [] {
    EventQueue queue;
    hold_events([&](double time, std::uint32_t task) { queue.push(time, EventKind::attempt_end, task); },
                [&] { return queue.pop().time(); });
  };
  const auto standard = [] {
    const auto later = [](const Event& a, const Event& b) { return b.before(a); };
    std::priority_queue<Event, std::vector<Event>, decltype(later)> queue(later);
    const auto pop = [&] {
      const double time = queue.top().time();
      queue.pop();
      return time;
    };
    hold_events(
        [&](double time, std::uint32_t task) {
          queue.push({Event::rank_of(time), task, 0, 0});
        },
        pop);
  };
  add_pair(harness, "event_queue", own, standard);
}

/// Each task gets two parents, and each new edge is first looked for, as `connect` does.
inline void add_edge_lists(Harness& harness) {
  const auto connect_all = [](auto add_task, auto connect) {
    for (std::uint32_t task = 0; task < steps; ++task) {
      add_task();
      if (task > 0) connect(task / 2, task);
      if (task > 0) connect(task - 1, task);
    }
  };
  const auto own = [=] {
    EdgeLists edges;
    connect_all([&] { edges.add_task(); },
                [&](std::uint32_t parent, std::uint32_t child) {
                  if (edges.find(virga::TaskId(parent), virga::TaskId(child)) == none)
                    edges.add(virga::TaskId(parent), virga::TaskId(child), {});
                });
    benchmark::DoNotOptimize(edges.all().size());
  };
  const auto standard = [=] {
    virga::Graph graph;
    connect_all([&] { boost::add_vertex(graph); },
                [&](std::uint32_t parent, std::uint32_t child) {
                  if (!boost::edge(parent, child, graph).second) boost::add_edge(parent, child, graph);
                });
    benchmark::DoNotOptimize(boost::num_edges(graph));
  };
  add_pair(harness, "edge_lists", own, standard);
}

inline void add_name_indices(Harness& harness) {
  const auto own = [] {
    NameIndex index;
    add_names([&](const std::string& name, std::uint32_t) { return index.add(name); });
  };
  const auto standard = [] {
    std::unordered_map<std::string, std::uint32_t> index;
    add_names([&](const std::string& name, std::uint32_t next) {
      return index.try_emplace(name, next).first->second;
    });
  };
  add_pair(harness, "name_index", own, standard);
}

}  // namespace structures

inline void add_structures(Harness& harness) {
  using namespace structures;
  add_name_indices(harness);
  add_pair(harness, "fifo", fill_and_empty<Fifo<std::uint32_t>>, fill_and_empty<std::queue<std::uint32_t>>);
  add_lists(harness);
  add_pools(harness);
  add_event_queues(harness);
  add_edge_lists(harness);
}

}  // namespace bench
