// Noise policies of your own. A struct defines only the hooks that it needs.
#include <cmath>
#include <iostream>

#include <virga/virga.hpp>

#include "expect.hpp"

namespace {

/// One VM in ten is 30 % slower for a whole run.
struct SlowNeighbour {
  double on_vm(const auto& /*vm*/, virga::Rng& rng) const { return rng.chance(0.1) ? 1.3 : 1.0; }
};

/// After every 50 s, a backup halves the VM's speed for 20 s, in mid-task too. A policy may keep state, and
/// each replication starts from a fresh copy. Here each VM does too.
struct Backups {
  static constexpr bool state_per_vm = true;

  bool backing_up = true;

  virga::SpeedChange on_change(const auto& /*vm*/, virga::Rng& /*rng*/) {
    backing_up = !backing_up;
    return backing_up ? virga::SpeedChange{2, virga::Seconds(20)} : virga::SpeedChange{1, virga::Seconds(50)};
  }
};

}  // namespace

int main() {
  using namespace virga::literals;
  virga::Workflow flow;
  for (int i = 0; i < 10; ++i) flow.add({.runtime = 100s});

  const virga::Result result =
      virga::Simulation(flow, virga::Cloud(10)).noise(SlowNeighbour{}).repeat({.runs = 4000});
  const virga::Chance unharmed = result.on_time(100s);
  std::cout << "No VM is slow in " << 100 * unharmed.value << " % of runs.\n";
  expect(std::abs(unharmed.value - std::pow(0.9, 10)) < 4 * unharmed.error,
         "one slow VM of ten delays the run");

  const virga::Schedule schedule =
      virga::Simulation(flow, virga::Cloud(4, virga::Vm{.cores = 3})).noise(Backups{}).schedule();
  std::cout << "With backups, 100 s of work takes " << schedule.outcome.makespan.count() << " s.\n";
  for (const virga::AttemptRecord& attempt : schedule.attempts)
    expect(attempt.end == 110s, "on every VM, the one backup that a task meets costs it 10 s");
}
