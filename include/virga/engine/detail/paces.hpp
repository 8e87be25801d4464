// How much noise and its own load slow each VM, and what a change of that leaves of a computation.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/cloud/contention.hpp>
#include <virga/engine/detail/noise_draws.hpp>

namespace virga::detail {

/// What is left of `work` after `elapsed` seconds at this pace.
inline Work left_after(const Work& work, double elapsed, const Slowdown& pace) {
  if (!(elapsed > 0)) return work;
  return {std::max(0.0, work.cpu - elapsed / pace.cpu), std::max(0.0, work.io - elapsed / pace.io),
          std::max(0.0, work.external - elapsed / pace.external)};
}

class Paces {
 public:
  Paces(const Fleet& fleet, NoiseDraws& draws)
      : fleet_(fleet),
        draws_(draws),
        node_slowdown_(fleet.platform.contention.node_slowdown),
        changes_(fleet.size() * draws.changers()) {}

  /// Whether a pace changes when slots are taken or given back.
  [[nodiscard]] bool follow_load() const { return node_slowdown_ > 0; }

  /// Asks a policy for the VM's next speeds, and gives the time for which they hold.
  Seconds change(std::size_t changer, const VmContext& context, bool is_first_of_lease) {
    Change& current = changes_[context.vm_id() * draws_.changers() + changer];
    if (is_first_of_lease) current.count = 0;
    const SpeedChange next = draws_.change(changer, context, current.count++);
    current.slowdown = next.slowdown;
    return next.lasts;
  }

  /// `own` is what `on_vm` drew, and `held_back` what credits and the host add.
  [[nodiscard]] Slowdown of(VmId vm, const Slowdown& own, int free_cores,
                            const Slowdown& held_back = {}) const {
    Slowdown pace = draws_.run() * own;
    for (std::size_t changer = 0; changer < draws_.changers(); ++changer)
      pace = pace * changes_[vm * draws_.changers() + changer].slowdown;
    pace = pace * held_back;
    if (const Vm& type = fleet_[vm]; follow_load())
      pace.cpu *= 1 + node_slowdown_ * node_load(type.cores - free_cores, type.cores, type.threads_per_core);
    return pace;
  }

 private:
  struct Change {
    Slowdown slowdown;
    std::uint32_t count = 0;
  };

  const Fleet& fleet_;
  NoiseDraws& draws_;
  double node_slowdown_;
  std::vector<Change> changes_;  ///< By VM and policy.
};

}  // namespace virga::detail
