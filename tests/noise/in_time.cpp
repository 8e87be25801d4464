// State for each VM, hooks that know the VM and the time, and the policies that are built on those.
#include <cmath>
#include <numbers>
#include <vector>

#include <virga/noise.hpp>
#include <virga/study/check_noise.hpp>

#include <support/test.hpp>

namespace test::in_time {

using namespace virga;

Simulation<> one_task_each(std::size_t vms, Seconds runtime) {
  Workflow flow;
  for (std::size_t i = 0; i < vms; ++i) flow.add({.type = "work", .runtime = runtime});
  return {flow, Cloud(vms)};
}

struct WearsOut {
  static constexpr bool state_per_vm = true;
  double wear = 0;
  double on_run(Rng&) { return wear = 1; }
  double on_compute(const auto&, Rng&) { return wear++; }
  void fill_compute(const RngBatch&, std::span<double> out) const { std::ranges::fill(out, 99); }
};

TEST_CASE("Each VM's state starts from what on_run left, in every lease and replication, on every path") {
  const Simulation simulation = one_task_each(6, 10s).cloud(Cloud(2)).noise(WearsOut());
  CHECK(simulation.repeat({.runs = 20, .threads = 1}).makespan.max() == 10s + 20s + 30s);
  CHECK(simulation.schedule().outcome.makespan == 60s);
  struct CrashesOnce {
    std::optional<Crash> on_crash(const Vm&, const VmContext& context, Rng&) const {
      return context.lease_count() == 1 ? std::optional(Crash{.after = 15s}) : std::nullopt;
    }
  };
  CHECK(simulation.noise(CrashesOnce()).run().makespan == 15s + 10s + 20s);
}

TEST_CASE("VM hooks are told which VM it is, and the time") {
  struct Told {
    double on_vm(const Vm&, const VmContext& context, Rng&) const { return context.vm_id() == 1 ? 2 : 1; }
    double on_boot(const Vm&, const VmContext& context, Rng&) const { return context.vm_id() == 1 ? 3 : 1; }
    SpeedChange on_change(const Vm&, const VmContext& context, Rng&) const { return {context.now() / 5s}; }
  };
  struct Each {
    void on_ready(TaskId task, BasicView& view) const { view.queue(task, VmId(task)); }
  };
  const Schedule schedule =
      one_task_each(2, 10s).cloud(Cloud(2, Vm{.boot = 5s})).noise(Told()).scheduler(Each()).schedule();
  CHECK(schedule.attempts[0].end == 5s + 10s);
  CHECK(schedule.attempts[1].end == 15s + 2 * 3 * 10s);
}

TEST_CASE("Under for_types, on_vm is asked once for each lease") {
  struct Counts {
    int* calls;
    double on_vm(const Vm&, Rng&) const { return ++*calls; }
  };
  for (const bool is_observed : {false, true}) {
    int calls = 0;
    const auto simulation =
        one_task_each(5, 10s).cloud(Cloud(1)).noise(noise::for_types({"work"}, Counts{&calls}));
    CHECK((is_observed ? simulation.schedule().outcome : simulation.run()).makespan == 50s);
    CHECK(calls == 1);
  }
}

TEST_CASE("Correlated speeds have mean 1, their spread, and a correlation of 1/e after their time") {
  noise::Correlated policy{.sd = 0.2, .correlation_time = 100s};
  Rng rng(1);
  std::vector<double> speeds(100'000);
  for (double& speed : speeds) speed = 1 / policy.on_change(Vm(), rng).slowdown.cpu;
  const Distribution<> speed(speeds);
  CHECK(speed.mean() == near(1, 0.01));
  CHECK(speed.sd() == near(0.2, 0.03));
  const auto lag = static_cast<std::size_t>(std::lround(100s / policy.on_change(Vm(), rng).lasts));
  double products = 0;
  for (std::size_t i = lag; i < speeds.size(); ++i) products += (speeds[i] - 1) * (speeds[i - lag] - 1);
  CHECK(products / 100'000 / 0.04 == near(1 / std::numbers::e, 0.08));
}

TEST_CASE("A series is replayed round and round from its start") {
  const auto time = [](Seconds work, Seconds start) {
    return one_task_each(3, work)
        .noise(noise::Series({1, 2, 4}, {.step = 0.1s, .start = start}))
        .run()
        .makespan.count();
  };
  CHECK(time(100 * 0.175s, 0s) == near(30));
  CHECK(time(0.025s + 0.025s + 0.05s, 0.15s) == near(0.05 + 0.1 + 0.05));
  for (const bool per_vm : {false, true}) {
    const Schedule schedule =
        one_task_each(8, 10s).noise(noise::Series({1, 2, 4}, {.per_vm = per_vm})).schedule();
    CHECK((schedule.attempts.front().end != schedule.attempts.back().end) == per_vm);
  }
  CHECK_THROWS_WITH(noise::Series({1, 0}), says("above 0"));
}

TEST_CASE("A daily cycle is slowest at its peak, and a day does the work that the integral gives") {
  const auto time = [](Seconds work, std::optional<Seconds> start) {
    return one_task_each(1, work)
        .noise(noise::DailyCycle{0.6, 14h, start})
        .repeat({.runs = 5, .threads = 1})
        .makespan;
  };
  CHECK(time(100s, 14h).mean().count() == near(160, 0.002));
  CHECK(time(100s, 2h).mean().count() == near(40, 0.004));
  CHECK(time(24h / std::sqrt(1 - 0.6 * 0.6), {}).mean() / 24h == near(1, 1e-6));
  CHECK(time(100s, {}).sd() > 5s);
}

TEST_CASE("Heavy-tailed factors have mean 1 and a Pareto tail") {
  const noise::HeavyTailed policy{.chance = 0.2, .shape = 5};
  const Distribution<> factors = check_noise(policy).on_compute;
  CHECK(factors.mean() == near(1, 0.005));
  CHECK(1 - factors.chance_at_most(1.5 / 1.05).value == near(0.2 * std::pow(1.5, -5), 0.15));
  CHECK(factors.sd() * factors.sd() == near(policy.variance(), 0.2));
  CHECK_THROWS_WITH(check_noise(noise::PerVm{noise::HeavyTailed{.shape = 1}}), says("shape must be above 1"));
}

TEST_CASE("A check gives each hook's distribution") {
  const NoiseCheck check = check_noise(
      noise::compose(noise::Layered{.vm = 0.1, .task = 0.2}, noise::Failures{0.25}, noise::Crashes{36}),
      {.runs = 500});
  CHECK(check.on_run.empty());
  CHECK(check.on_vm.sd() == near(0.1, 0.06));
  CHECK(check.on_compute.sd() == near(0.2, 0.04));
  CHECK(check.on_failure.value_or(Chance()).value == near(0.25, 0.06));
  CHECK(check.crash_after.mean().count() == near(100, 0.08));
  CHECK(check.is_sound());
  for (const noise::Any& shipped :
       std::initializer_list<noise::Any>{noise::Instability(), noise::Correlated(), noise::DailyCycle(),
                                         noise::Resampled(), noise::Uniform{0.1, 0.1}})
    CHECK(check_noise(shipped, {.runs = 5}).is_sound());
}

TEST_CASE("A check finds each way to lose the same luck") {
  struct Mutable {
    mutable double calls = 0;
    Slowdown on_run(Rng&) const { return {1, ++calls, 1}; }
  };
  struct Shared {
    double calls = 0;
    double on_vm(const Vm&, Rng&) { return ++calls; }
  };
  struct WrongFill {
    double on_compute(const BasicAttempt&, Rng&) const { return 1; }
    void fill_compute(const RngBatch&, std::span<double> out) const { std::ranges::fill(out, 2); }
  };
  const auto verdicts = [](const auto& policy) {
    const NoiseCheck check = check_noise(policy, {.runs = 3});
    return std::vector{check.repeats, check.ignores_order, check.fills_agree};
  };
  CHECK(verdicts(Mutable()) == std::vector{false, false, true});
  CHECK(verdicts(Shared()) == std::vector{true, false, true});
  CHECK(verdicts(WrongFill()) == std::vector{true, true, false});
  CHECK_THROWS_WITH(check_noise([](Rng& rng) { return rng.normal(); }), says("on_compute gave -"));
}

}  // namespace test::in_time
