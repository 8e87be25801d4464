// A noise policy with a state for each VM: every VM is either fast or slow, and switches at random.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <virga/virga.hpp>

#include "expect.hpp"

namespace moods {

using namespace virga::literals;

/// Whether a VM is slow, by when that began and on which VM.
using Log = std::map<std::pair<virga::Seconds, std::size_t>, bool>;

/// Fast for 60 s and three times slower for 30 s, on average. So of every 70 s of work, 10 are done slowly.
struct TwoStates {
  static constexpr bool state_per_vm = true;

  Log* log = nullptr;
  std::optional<bool> is_slow{};

  virga::SpeedChange on_change(const auto& /*vm*/, const virga::VmContext& context, virga::Rng& rng) {
    is_slow = is_slow ? !*is_slow : rng.chance(1.0 / 7);
    if (log != nullptr) (*log)[{context.now(), context.vm_id()}] = *is_slow;
    return {*is_slow ? 3.0 : 1.0, rng.exponential(*is_slow ? 30s : 60s)};
  }
};

struct TaskTimes {
  std::vector<virga::Seconds> all;

  void on_attempt(const virga::AttemptRecord& attempt, const auto& /*view*/) {
    all.push_back(attempt.end - attempt.start);
  }
};

}  // namespace moods

int main() {
  using namespace virga::literals;
  for (const std::size_t vms : {1U, 16U}) {
    virga::Workflow flow;
    for (std::size_t i = 0; i < vms; ++i) flow.add({.runtime = 700s});
    auto runner = virga::Simulation(flow, virga::Cloud(vms)).noise(moods::TwoStates{}).runner();
    moods::TaskTimes times;
    for (std::size_t run = 0; run < 3200 / vms; ++run) runner.run({.index = run}, times);
    const virga::Distribution<virga::Seconds> time(times.all);
    std::cout << "On " << vms << " VMs, 700 s of work takes " << time.mean().count() << " s.\n";
    expect(std::chrono::abs(time.mean() - 900s) < 4 * time.mean_error(), "70 s of work takes 90 s");
  }

  const virga::Simulation montage(virga::generate::pegasus_montage(100), virga::Cloud(16));
  moods::Log by_greedy;
  moods::Log by_heft;
  const virga::Seconds greedy = montage.noise(moods::TwoStates{&by_greedy}).run().makespan;
  const virga::Seconds heft =
      montage.noise(moods::TwoStates{&by_heft}).scheduler(virga::scheduler::Heft{}).run().makespan;
  for (moods::Log* log : {&by_greedy, &by_heft})
    log->erase(log->lower_bound({std::min(greedy, heft), 0}), log->end());
  expect(greedy != heft && by_greedy.size() > 32, "the schedules differ, and the VMs switch");
  expect(by_greedy == by_heft, "both schedulers meet the same states at the same times");
  expect(virga::check_noise(moods::TwoStates{}).is_sound(), "a check finds that without a simulation");
}
