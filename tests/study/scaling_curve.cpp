#include <virga/study/scaling_curve.hpp>

#include "support/test.hpp"

namespace test::scaling {

using namespace virga;

Workflow<> many(const Task& task) {
  Workflow flow;
  for (int i = 0; i < 64; ++i) flow.add(task);
  return flow;
}

TEST_CASE("Each bottleneck is named where it alone holds the run back") {
  const Cloud<> plain(2, Vm{.cores = 4, .memory = 16_GB});
  const auto of = [](const Task& task, const Cloud<>& cloud) {
    return bottleneck(Simulation(many(task), cloud));
  };
  const Task task{.runtime = 10s, .io_bytes = 1_GB};
  CHECK(of(task, plain) == Bottleneck::cores);
  CHECK(of({.runtime = 10s, .memory = 8_GB}, plain) == Bottleneck::memory);
  CHECK(of({.runtime = 10s, .memory = 4_GB}, plain) == Bottleneck::cores);
  CHECK(of(task, Cloud(64)) == Bottleneck::critical_path);
  Cloud<> changed = plain;
  changed.contention.io_bandwidth = 10_MB / 1s;
  CHECK(of(task, changed) == Bottleneck::storage);
  (changed = plain).caps.overall = 2;
  CHECK(of(task, changed) == Bottleneck::cap);
  (changed = plain).overheads.dispatch_gap = 9s;
  CHECK(of(task, changed) == Bottleneck::overheads);
}

TEST_CASE("A curve falls with the VMs until the cap holds") {
  Cloud cloud(1);
  cloud.caps.overall = 16;
  const ScalingCurve curve = scaling_curve(Simulation(many({.runtime = 1h}), cloud),
                                           {.cores = 4, .price_per_hour = 1}, {8, 1, 2, 2}, {.runs = 2});
  REQUIRE(curve.points.size() == 3);
  CHECK(curve.points[0].result.makespan.mean() == 16h);
  CHECK(curve.points[1].result.makespan.mean() == 8h);
  CHECK(curve.points[1].bottleneck == Bottleneck::cores);
  CHECK(curve.points[2].result.makespan.mean() == 4h);
  CHECK(curve.points[2].result.cost.mean() == near(32));
  CHECK(curve.points[2].bottleneck == Bottleneck::cap);
}

}  // namespace test::scaling
