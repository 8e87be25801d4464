// The overheads as a vector of costs, and the sets of them that calibration chooses among.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include <virga/cloud/overheads.hpp>

namespace virga::detail {

struct Mechanism {
  enum : std::size_t { startup, latency, gap, input, link, delay, count };
  static constexpr std::array<const char*, count> names{"startup",    "task_latency",      "dispatch_gap",
                                                        "input_cost", "staging_bandwidth", "ready_delay"};
};

struct OverheadCosts {
  /// Seconds, and for the link seconds a byte, so that each is off at 0 and makes a run longer as it grows.
  std::array<double, Mechanism::count> by_mechanism{};
  // Polling is read from the starts, and is neither searched for nor scaled.
  double poll_period = 0;
  std::size_t per_poll = 0;

  double& operator[](std::size_t mechanism) { return by_mechanism[mechanism]; }
  double operator[](std::size_t mechanism) const { return by_mechanism[mechanism]; }
};

inline Overheads overheads_of(const OverheadCosts& costs) {
  return {.startup = Seconds(costs[Mechanism::startup]),
          .task_latency = Seconds(costs[Mechanism::latency]),
          .dispatch_gap = Seconds(costs[Mechanism::gap]),
          .input_cost = Seconds(costs[Mechanism::input]),
          .staging_bandwidth = costs[Mechanism::link] > 0 ? BytesPerSecond(1 / costs[Mechanism::link])
                                                          : BytesPerSecond::unlimited(),
          .poll_period = Seconds(costs.poll_period),
          .dispatches_per_poll = costs.per_poll,
          .ready_delay = Seconds(costs[Mechanism::delay])};
}

inline OverheadCosts scaled(OverheadCosts costs, double factor) {
  for (double& cost : costs.by_mechanism) cost *= factor;
  return costs;
}

/// Batch systems match waiting jobs about once a minute, so engines seldom keep every task waiting longer.
inline constexpr double longest_usual_latency = 60;

struct OverheadSet {
  std::vector<std::size_t> mechanisms{};
  /// One parameter scales all its mechanisms. This hedges where the data can fix no more than one number.
  bool is_blend = false;
  std::size_t polling = 0;  ///< 1 for a period, and 2 for a cap on each poll too.

  [[nodiscard]] std::size_t searched() const { return is_blend ? 1 : mechanisms.size(); }
  [[nodiscard]] std::size_t parameters() const { return searched() + polling; }
  /// It explains long waits by a constant, and so claims that an engine costs nothing more for more tasks.
  [[nodiscard]] bool is_unlikely(const OverheadCosts& fitted) const {
    if (mechanisms.empty() || fitted[Mechanism::gap] + fitted[Mechanism::link] > 0) return false;
    const bool only_starts_up = mechanisms.size() == 1 && mechanisms[0] == Mechanism::startup;
    return only_starts_up || fitted[Mechanism::latency] > longest_usual_latency;
  }
  [[nodiscard]] std::string name() const {
    std::string name;
    for (const std::size_t mechanism : mechanisms)
      name += cat(name.empty() ? "" : " + ", Mechanism::names[mechanism]);
    if (polling > 0)
      name += cat(name.empty() ? "" : " + ", "poll_period", polling > 1 ? " + dispatches_per_poll" : "");
    return name.empty() ? "none" : is_blend ? name + ", blended" : name;
  }
};

/// In the order in which they win ties: by size, and then the link before the gap, since it grows both with
/// the number of tasks and with their data, and so errs on the long side. A makespan is one number a run, so
/// only the likelier sets are tried: among all of them, one would win by chance.
inline std::vector<OverheadSet> sets_for_makespans(std::size_t experiments) {
  using M = Mechanism;
  std::vector<OverheadSet> sets{{},
                                {{M::latency, M::link}, true},
                                {{M::latency, M::gap}, true},
                                {{M::startup, M::link}, true},
                                {{M::startup, M::gap}, true},
                                {{M::link}},
                                {{M::gap}},
                                {{M::latency}},
                                {{M::input}},
                                {{M::startup}},
                                {{M::startup, M::link}},
                                {{M::startup, M::gap}},
                                {{M::latency, M::link}},
                                {{M::latency, M::gap}},
                                {{M::startup, M::latency}},
                                {{M::latency, M::input}},
                                {{M::startup, M::latency, M::link}},
                                {{M::startup, M::latency, M::gap}},
                                {{M::latency, M::gap, M::input}},
                                {{M::startup, M::latency, M::gap, M::input}},
                                {{M::startup, M::latency, M::gap, M::link}},
                                {{M::startup, M::latency, M::gap, M::input, M::link}}};
  // A blend with a start-up claims that larger runs cost less for each task, which takes three sizes to test.
  if (experiments < 3)
    std::erase_if(sets,
                  [](const OverheadSet& set) { return set.is_blend && set.mechanisms[0] == M::startup; });
  return sets;
}

/// Start times can tell all sets apart. They give the start-up without a search.
inline std::vector<OverheadSet> sets_for_starts(bool with_polling) {
  constexpr std::size_t searched = Mechanism::count - 1;
  std::vector<OverheadSet> sets;
  for (std::size_t polling = 0; polling <= (with_polling ? 2 : 0); ++polling) {
    for (std::size_t bits = 0; bits < 1U << searched; ++bits) {
      OverheadSet set{.polling = polling};
      for (std::size_t bit = 0; bit < searched; ++bit) {
        if ((bits >> bit & 1U) != 0) set.mechanisms.push_back(Mechanism::latency + bit);
      }
      sets.push_back(set);
    }
  }
  std::ranges::stable_sort(sets, {}, &OverheadSet::parameters);
  return sets;
}

}  // namespace virga::detail
