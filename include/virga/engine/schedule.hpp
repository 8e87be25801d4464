// Everything that happened in one replication.
#pragma once

#include <algorithm>
#include <vector>

#include <virga/cloud/scene.hpp>
#include <virga/core/rng.hpp>
#include <virga/engine/outcome.hpp>
#include <virga/engine/records.hpp>

namespace virga {

/// The full account of one replication, as `Simulation::schedule` gives it. Attempts, transfers and leases
/// are in the order they ended.
struct Schedule {
  WorkflowOnCloud scene;                    ///< For the names and sizes behind the ids.
  Replication replication{};                ///< The seed and the index that replay it.
  Outcome outcome{};                        ///< Its makespan, its bill and its other figures.
  std::vector<AttemptRecord> attempts{};    ///< Every try of every task, failed and cancelled ones too.
  std::vector<TransferRecord> transfers{};  ///< Every movement of files and images.
  std::vector<LeaseRecord> leases{};        ///< The life of each VM that was asked for.
  std::vector<HostRecord> hosts{};          ///< Each change of a host's state or load, in order of time.

  /// What each host used, by `HostId`, from the cloud's `energy_from` to the end.
  [[nodiscard]] std::vector<KilowattHours> host_energy() const {
    Seconds counted_from{};
    if (scene.platform().energy_from == EnergyFrom::first_task && !attempts.empty())
      counted_from = std::ranges::min_element(attempts, {}, &AttemptRecord::start)->start;
    std::vector<KilowattHours> energy;
    std::vector<Seconds> until;
    for (auto record = hosts.rbegin(); record != hosts.rend(); ++record) {
      if (record->host >= energy.size()) {
        energy.resize(record->host + 1);
        until.resize(record->host + 1, outcome.makespan);
      }
      const Seconds from = std::max(record->time, counted_from);
      energy[record->host] += record->power * (until[record->host] - from);
      until[record->host] = from;
    }
    return energy;
  }
};

}  // namespace virga
