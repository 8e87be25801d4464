// Noise that a run, a VM and a task each contribute to. Shared layers do not average out over tasks.
#pragma once

#include <virga/noise/drawn.hpp>

namespace virga::noise {

/// A computation's factor is run × VM × task. Each is lognormal with mean 1 and the standard deviation given.
struct Layered {
  double run = 0;       ///< The spread of the factor that all tasks of a replication share.
  double vm = 0;        ///< The spread of the factor that all tasks on a VM share.
  double task = 0;      ///< The spread of each attempt's own factor.
  double transfer = 0;  ///< The spread of a separate factor on each attempt's transfers.

  /// Adds a policy for each layer whose spread is above 0.
  void parts(auto& add) const {
    add(PerRun{LogNormal(run)}, run > 0);
    add(PerVm{LogNormal(vm)}, vm > 0);
    add(PerTask{LogNormal(task)}, task > 0);
    add(PerTransfer{LogNormal(transfer)}, transfer > 0);
  }
};

}  // namespace virga::noise
