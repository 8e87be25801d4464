// The fast path for a fixed order. The makespan is then a longest path, computed for eight replications
// at once in vector lanes. It gives the event loop's outcomes, bit for bit.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <virga/core/detail/lanes.hpp>
#include <virga/engine/detail/dispatcher.hpp>
#include <virga/engine/detail/paths/durations.hpp>
#include <virga/engine/detail/paths/fixed_fleet.hpp>

namespace virga::detail {

class LanePath {
 public:
  static constexpr std::size_t lanes = 8;

  /// Beside this, the order must be fixed: by a plan, or by there being a core for every task.
  static bool applies(const Setup& setup, const NoiseDraws& draws) {
    return Durations::apply(setup, draws) && !Dispatcher::queues(setup.platform().overheads);
  }

  /// With an empty plan, no task waits for a core. The plan must outlive this.
  [[gnu::cold]] LanePath(const Setup& setup, NoiseDraws& draws, const FixedFleet& fleet, const Plan& plan)
      : setup_(setup),
        draws_(draws),
        fleet_(fleet),
        plan_(plan),
        durations_(setup, plan.vm),
        times_(setup.flow().size() * lanes),
        ends_(times_) {
    if (plan.vm.empty()) return;
    std::vector<std::uint32_t> tasks_on(setup.fleet().size());
    for (const VmId vm : plan.vm) ++tasks_on[vm];
    first_row_.assign(1, 0);
    for (const VmId vm : setup.scene.vms()) {
      const auto cores = static_cast<std::uint32_t>(setup.fleet()[vm].cores);
      first_row_.push_back(first_row_.back() + 1 + std::min(cores, tasks_on[vm]));
    }
    rows_.resize(first_row_.back() * lanes);
  }

  /// Replications `first.index` and the `count` - 1 after it. An empty outcome is left to the event loop.
  std::array<std::optional<Outcome>, lanes> run(Replication first, std::size_t count) {
    for (std::size_t lane = 0; lane < count; ++lane) {
      draws_.begin({first.seed, first.index + lane});
      durations_.draw(draws_, times_.data() + lane, lanes);
      startups_[lane] = setup_.platform().overheads.startup.count() * draws_.overhead_factor();
    }
    std::fill(rows_.begin(), rows_.end(), 0.0);
    run_in_lanes(setup_.instructions, Kernel{*this});
    std::array<std::optional<Outcome>, lanes> outcomes;
    for (std::size_t lane = 0; lane < count; ++lane)
      outcomes[lane] = fleet_.outcome(makespans_[lane], busy_[lane]);
    return outcomes;
  }

 private:
  struct Kernel {
    LanePath& path;

    template <std::size_t Width>
    [[gnu::always_inline]] void run() const {
      for (std::size_t lane = 0; lane < lanes; lane += Width)
        path.longest_path<typename Lanes<Width>::Doubles>(lane);
    }
  };

  template <class Vector>
  [[gnu::always_inline]] static void raise(Vector& time, const double* to) {
    Vector other;
    load(other, to);
    time = time > other ? time : other;
  }

  /// Replaces the earliest of `cores` sorted times by `end`, which is no earlier, and keeps them sorted.
  template <class Vector>
  [[gnu::always_inline]] static void occupy_core(double* free_at, std::size_t cores, const Vector& end) {
    Vector carried = end;
    for (std::size_t core = 1; core < cores; ++core) {
      Vector other;
      load(other, free_at + core * lanes);
      const Vector earlier = carried < other ? carried : other;
      store(free_at + (core - 1) * lanes, earlier);
      carried = carried > other ? carried : other;
    }
    store(free_at + (cores - 1) * lanes, carried);
  }

  template <class Vector>
  [[gnu::always_inline]] void longest_path(std::size_t lane) {
    const FlatWorkflow& flow = setup_.flow();
    const bool planned = !plan_.vm.empty();
    Vector startup;
    load(startup, &startups_[lane]);
    double* const times = times_.data() + lane;
    double* const ends = ends_.data() + lane;
    Vector makespan{};
    const TaskId* const order = planned ? plan_.order.data() : flow.topological_order.data();
    for (const TaskId task : std::span(order, flow.size())) {
      Vector start{};
      for (const TaskId parent : flow.parents[task]) raise(start, ends + parent * lanes);
      const std::size_t vm = planned ? plan_.vm[task].index() : 0;
      double* const last_start = planned ? rows_.data() + first_row_[vm] * lanes + lane : nullptr;
      if (planned) {
        raise(start, last_start);
        raise(start, last_start + lanes);
        store(last_start, start);
      }
      Vector end;
      load(end, times + task * lanes);
      end += start > startup ? start : startup;
      store(ends + task * lanes, end);
      const Vector held = end - start;
      store(times + task * lanes, held);
      makespan = makespan > end ? makespan : end;
      if (planned) occupy_core(last_start + lanes, first_row_[vm + 1] - first_row_[vm] - 1, end);
    }
    store(&makespans_[lane], makespan);
    Vector busy;
    sum_in_order(busy, times, flow.size(), lanes);
    store(&busy_[lane], busy);
  }

  const Setup& setup_;
  NoiseDraws& draws_;
  const FixedFleet& fleet_;
  const Plan& plan_;
  Durations durations_;
  std::vector<double>
      times_;  ///< A row of lanes for each task: its duration, then how long it holds its slot.
  std::vector<double> ends_;
  /// For each VM, a row for its last start, and then one for each core with the times they are free, sorted.
  std::vector<double> rows_;
  std::vector<std::uint32_t> first_row_;
  std::array<double, lanes> startups_{};
  std::array<double, lanes> makespans_{};
  std::array<double, lanes> busy_{};
};

}  // namespace virga::detail
