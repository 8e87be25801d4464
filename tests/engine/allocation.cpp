// Replaces the allocation functions of this test program, in order to count their calls.
#include <cstdlib>
#include <new>

#include <virga/calibrate/fitted_noise.hpp>
#include <virga/cloud/lpds.hpp>
#include <virga/noise.hpp>
#include <virga/schedule.hpp>

#include "engine/cases.hpp"

namespace test::allocation {

thread_local std::size_t calls = 0;

[[gnu::noinline]] void* allocate(std::size_t size, std::align_val_t alignment = {}) {
  ++calls;
  void* memory = nullptr;
  return posix_memalign(&memory, std::max(static_cast<std::size_t>(alignment), alignof(std::max_align_t)),
                        size) == 0
             ? memory
             : nullptr;
}
[[gnu::noinline]] void release(void* memory) { std::free(memory); }
void* required(void* memory) { return memory != nullptr ? memory : throw std::bad_alloc(); }

using namespace virga;

/// With every part that a calibrated model can have.
Simulation<> calibrated_pipeline() {
  Workflow flow = generate::pegasus_montage(200);
  for (const TaskId task : flow.ids()) {
    flow[task].cores = 1 + static_cast<int>(task % 3);
    flow[task].io_bytes = 1_MB;
  }
  Cloud cloud(4, ec2::m5_xlarge);
  cloud.contention = {.io_bandwidth = 1_Gbps, .node_slowdown = 0.1};
  cloud.caps.overall = 12;
  cloud.overheads = {.task_latency = 1s, .ready_delay = 1s};
  const std::string type = flow.tasks().front().type;
  FittedNoise noise{.run = {0.1, 5}, .vm = {0.1, 5}, .task = {0.1, 50}};
  noise.failures.by_type[type] = {.chance = 0.1};
  noise.stragglers.by_type[type] = {0.1, 3};
  noise.extrapolation.recorded = {RunSize::of(Simulation(flow, Cloud(1, ec2::m5_xlarge)).scene())};
  noise.extrapolation.explanations.emplace_back();
  noise.extrapolation.summaries = {type};
  noise.extrapolation.scale = 2;
  return Simulation(flow, cloud).noise(noise).scheduler(scheduler::Backfill());
}

TEST_CASE("Once it is warm, a replication allocates nothing on any path") {
  const auto flow = generate::pegasus_montage(200);
  const noise::Noisiness noisiness{0.1, 0.02, 0.2, 0.03};
  Cloud shared(4, ec2::t2_medium);
  shared.network = {DataModel::direct, true, 1_Gbps};
  const Simulation plain(flow, Cloud(8, ec2::t2_medium));
  for (const BasicSimulation& simulation :
       {plain.noise(noisiness), plain.noise(noise::Layered{0.1, 0.1, 0.1}),
        plain.cloud(Cloud<>::unlimited()).noise(noisiness),
        plain.cloud(shared).noise(noise::Instability{.failures = 0.02}), plain.cloud(lpds()).noise(noisiness),
        plain.cloud(shared).scheduler(scheduler::Backfill()), plain.scheduler(scheduler::MinMin()),
        plain.scheduler(scheduler::Late()), plain.noise([](Rng& rng) { return rng.uniform(); }),
        calibrated_pipeline()}) {
    detail::Workspace workspace(simulation.setup());
    std::vector<Outcome> outcomes(16);
    const std::size_t cold = calls;
    workspace.run_many({}, outcomes);
    const std::size_t warm = calls;
    workspace.run_many({}, outcomes);
    const std::size_t after = calls;
    CHECK(warm > cold);
    CHECK(after == warm);
  }
}

}  // namespace test::allocation

void* operator new(std::size_t size) { return test::allocation::required(test::allocation::allocate(size)); }
void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  return test::allocation::allocate(size);
}
void* operator new(std::size_t size, std::align_val_t to) {
  return test::allocation::required(test::allocation::allocate(size, to));
}
void operator delete(void* memory) noexcept { test::allocation::release(memory); }
void operator delete(void* memory, std::size_t) noexcept { test::allocation::release(memory); }
void operator delete(void* memory, std::align_val_t) noexcept { test::allocation::release(memory); }
void operator delete(void* memory, std::size_t, std::align_val_t) noexcept {
  test::allocation::release(memory);
}
