// One thread's engine. It picks the fastest path that gives the right answer, and keeps its memory between
// runs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include <virga/engine/detail/observer_hooks.hpp>
#include <virga/engine/detail/setup.hpp>

namespace virga::detail {

class EventLoop;
class FixedFleet;
class GreedyPath;
class LanePath;
class NoiseDraws;
class PackingPath;

class Workspace {
 public:
  /// Throws `InputError` if the simulation cannot run.
  VIRGA_DECL explicit Workspace(std::shared_ptr<const Setup> setup);
  VIRGA_DECL ~Workspace();

  VIRGA_DECL Outcome run(Replication replication, std::span<ErasedObserver* const> observers = {});

  /// As many replications from `first` on as `outcomes` holds. `part_makespans` takes those of the parts of a
  /// merged workflow, replication after replication.
  VIRGA_DECL void run_many(Replication first, std::span<Outcome> outcomes, Seconds* part_makespans = nullptr);

  /// The path that many replications take, for tests and benchmarks to check.
  enum class Path : std::uint8_t { event_loop, packing, greedy, lanes };
  Path path() {
    if (lane_path() != nullptr) return Path::lanes;
    return greedy_ ? Path::greedy : packing_ ? Path::packing : Path::event_loop;
  }

 private:
  VIRGA_DECL void choose_paths();
  /// Does so if a hook has just turned out to need its task's VM or start. The last outcomes are then void.
  VIRGA_DECL bool has_to_choose_again();
  /// Writes a fast path's outcomes, and has the event loop run those that it left. Gives their number.
  VIRGA_DECL std::size_t complete(Replication first, std::span<const std::optional<Outcome>> results,
                                  Outcome* out);
  /// For a replication that a fast path has left.
  VIRGA_DECL Outcome fall_back(Replication replication);
  VIRGA_DECL EventLoop& event_loop();
  VIRGA_DECL LanePath* lane_path();

  std::shared_ptr<const Setup> setup_;
  std::unique_ptr<NoiseDraws> draws_;
  std::unique_ptr<FixedFleet> fleet_;
  bool is_plain_ = false;
  bool computes_ahead_ = false;  ///< When the paths were chosen.
  std::unique_ptr<PackingPath> packing_;
  std::size_t fast_runs_ = 0;
  std::size_t fallbacks_ = 0;
  std::unique_ptr<GreedyPath> greedy_;
  std::unique_ptr<LanePath> lanes_;
  Plan no_plan_;
  bool lanes_tried_ = false;
  std::unique_ptr<EventLoop> loop_;
};

}  // namespace virga::detail

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/engine/detail/workspace.ipp>
#endif
