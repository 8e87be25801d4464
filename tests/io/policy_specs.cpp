#include <string>
#include <vector>

#include <support/test.hpp>
#include <virga/io/policy_specs.hpp>
#include <virga/study/simulation.hpp>

namespace test::policy_specs {

using namespace virga;

/// Every parameter of every policy has something to act on here: two task types, all three resources,
/// transfers, boots, and more tasks than slots.
Simulation<> testbed() {
  Workflow<> flow;
  Rng rng(3);
  for (std::size_t i = 0; i < 14; ++i) {
    const TaskId task = flow.add({.type = i % 2 == 0 ? "even" : "odd",
                                  .runtime = Seconds(rng.uniform(100, 200)),
                                  .io_bytes = Bytes(rng.uniform(100, 200)),
                                  .external_bytes = Bytes(rng.uniform(100, 200))});
    if (i > 5) flow.connect(TaskId(rng.below(i)), task, 30_B);
  }
  const BytesPerSecond rate(1);
  return {flow, Cloud<>(5, Vm{.bandwidth = rate,
                              .io_bandwidth = rate,
                              .external_bandwidth = rate,
                              .price_per_hour = 1,
                              .boot = 20s})};
}

std::vector<double> samples(const BasicSimulation& simulation) {
  std::vector<double> figures;
  for (const Outcome& run : simulation.repeat({.runs = 6, .threads = 1}).outcomes) {
    figures.insert(figures.end(), {run.makespan.count(), run.cost(), run.utilisation});
  }
  return figures;
}

TEST_CASE("A noise spec gives the samples of the same policy in code") {
  const Simulation<> base = testbed();
  const auto check = [&](const char* spec, const noise::Any& policy) {
    INFO(spec);
    CHECK(samples(base.noise(io::parse_noise(spec))) == samples(base.noise(policy)));
    CHECK(samples(base.noise(policy)) != samples(base));
  };
  check("correlated:0.2,correlation_time=1min", noise::Correlated{0.2, 1min});
  check("daily:0.3,peak=2h,start=1h", noise::DailyCycle{0.3, 2h, 1h});
  check("heavy-tailed:0.1,chance=0.3,shape=4", noise::HeavyTailed{0.1, 0.3, 4});
  check("series:1+2+3,step=50,per_vm=1", noise::Series({1, 2, 3}, {.step = 50s, .per_vm = true}));
  CHECK(samples(base.noise(io::parse_noise("none"))) == samples(base));
  check("uniform:0.1", noise::Uniform{0.1});
  check(" Uniform : Transfer = 20% , perturbation=0.1", noise::Uniform{0.1, 0.2});
  check("noisiness:tet=0.15,tet_sd=0.02,ft=0.16,ft-sd=0.04", noise::Noisiness{0.15, 0.02, 0.16, 0.04});
  check("noisiness:wien2k/8xt2.medium,ft=0", noise::Noisiness{0.132, 0.012, 0, 0.025});
  check("layered:run=0.01,vm=0.02,task=0.05,transfer=0.3", noise::Layered{0.01, 0.02, 0.05, 0.3});
  check("instability", noise::Instability{});
  check(
      "instability:host_types=no,heterogeneity=0.1,heterogeneity_io=0.2,changes_cpu=0.3,changes_per_hour=9,"
      "jitter_external=0.25,stragglers=0.3,straggler_speed=0.8,failures=0.1,failure_time_factor=2",
      noise::Instability{
          false, {0.1, 0.2, 0.1}, {0.3, 0.033, 0.04}, 9, {0.028, 0.007, 0.25}, 0.3, 0.8, 0.1, 2});
  check("host-types:1+3", noise::HostTypes{{1, 3}});
  check("heterogeneity", noise::Heterogeneity<>{{{0.4}, {0.15}, {0.2}}});
  check("heterogeneity", noise::Heterogeneity{});
  check("baseline-changes", noise::BaselineChanges{});
  check("jitter", noise::Jitter{});
  check("baseline_changes:0.1,per_hour=30", noise::BaselineChanges<>{{{0.1}, {0.1}, {0.1}}, 30});
  check("jitter:sd=0,sd_io=0.2", noise::Jitter<>{{{0}, {0.2}, {0}}});
  check("stragglers:0.4,speed=0.25", noise::Stragglers{0.4, 0.25});
  check("failures:0.2,time_factor=0.5", noise::Failures{0.2, 0.5});
  check("crashes:5,downtime=1min", noise::Crashes{5, 60s});
  check("boot:0.5", noise::PerBoot{noise::LogNormal(0.5)});
  check("samples:0.5+1+4", noise::Samples({0.5, 1, 4}));
  check("uniform:0.5,types=odd", noise::for_types({"odd"}, noise::Uniform{0.5}));
  check("uniform:0.5,except_types=odd", noise::for_types({"even"}, noise::Uniform{0.5}));
}

TEST_CASE("A scheduler or autoscaler spec gives the samples of the same policy in code") {
  const Simulation<> base = testbed().noise(io::parse_noise("layered:task=0.5,vm=0.5"));
  const auto check = [&](const char* spec, const scheduler::Any& policy) {
    INFO(spec);
    CHECK(samples(base.scheduler(io::parse_scheduler(spec))) == samples(base.scheduler(policy)));
  };
  check("greedy", {});
  check("round-robin", scheduler::RoundRobin());
  check("HEFT", scheduler::Heft());
  check("peft:keep_order=0", scheduler::Peft{.keep_order = false});
  check("min-min", scheduler::MinMin());
  check("max_min", scheduler::MaxMin());
  check("data-aware", scheduler::DataAware());
  check("late:0.5,slow_tasks=0.6,slow_vms=0.1,progress_error=0.2", scheduler::Late({0.5, 0.6, 0.1, 0.2}));
  check("random-cloning", scheduler::RandomCloning());
  check("asap", scheduler::Asap());
  check("afap", scheduler::Afap());
  check("vm-per-sequence", scheduler::VmPerSequence());

  const auto check_autoscaler = [&](const char* spec, const autoscaler::Any& policy) {
    INFO(spec);
    CHECK(samples(base.autoscaler(io::parse_autoscaler(spec))) == samples(base.autoscaler(policy)));
  };
  check_autoscaler("none", {});
  check_autoscaler("threshold:30s,window=2min,low=0.4,high=0.6,initial=2,keep_checks=1",
                   autoscaler::Threshold{30s, 120s, 0.4, 0.6, 2, 1});
  check_autoscaler("creation-priority:30s,window=1min,low=0.5,high=0.5",
                   autoscaler::CreationPriority{30s, 60s, 0.5, 0.5});
  check_autoscaler("pooling:1,interval=45,initial=3,keep_checks=0", autoscaler::Pooling{45s, 1, 3, 0});
}

TEST_CASE("A spec of overheads changes those that it names") {
  const Overheads base{.startup = 3s, .task_latency = 1s};
  CHECK(io::parse_overheads("task_latency=2,dispatch-gap=500ms", base) ==
        Overheads{.startup = 3s, .task_latency = 2s, .dispatch_gap = 500ms});
  CHECK(io::parse_overheads("none", base) == Overheads());
  CHECK_THROWS_WITH(io::parse_overheads("2s"), says("needs its key"));
}

TEST_CASE("A bad spec is refused with its cause") {
  const auto [spec, message] = GENERATE(table<const char*, const char*>({
      {"", "unknown noise ''"},
      {"layred:0.1", "the nearest are 'layered'"},
      {"layered:tsak=0.1", "noise 'layered:tsak=0.1': unknown parameter 'tsak'; the nearest are 'task'"},
      {"layered:0.1", "a value needs its key, as in layered:task="},
      {"instability:0", "a value needs its key"},
      {"none:1", "it takes no parameters"},
      {"uniform", "it needs a parameter, as in uniform:0.1"},
      {"uniform:types=a", "it needs a parameter"},
      {"uniform:", "has no value"},
      {"uniform:0.1,", "has no value"},
      {"uniform:transfer=", "transfer has no value"},
      {"uniform:=0.1", "has no key"},
      {"uniform:0,1", "decimals with a point"},
      {"uniform:0.1,perturbation=0.2", "perturbation is given twice"},
      {"uniform:-0.1", "perturbation '-0.1' is negative"},
      {"uniform:nan", "is not a finite number"},
      {"uniform:1.5", "it must be from 0 to 1"},
      {"noisiness:0.1", "as in noisiness:tet=0.1"},
      {"noisiness:wien2k/9xt2.medium", "the nearest are 'wien2k/"},
      {"instability:host_types=2", "is not 1 or 0"},
      {"crashes:1,downtime=5kB", "unknown unit 'kB'"},
      {"samples:1+", "is not a finite number"},
  }));
  CHECK_THROWS_WITH(io::parse_noise(spec), says(message));
}

TEST_CASE("A bad scheduler or autoscaler spec is refused with its cause") {
  CHECK_THROWS_WITH(io::parse_scheduler("minmin"),
                    says("unknown scheduler 'minmin'; the nearest are 'min-min'"));
  CHECK_THROWS_WITH(io::parse_scheduler("greedy:keep_order=1"), says("it takes no parameters"));
  CHECK_THROWS_WITH(io::parse_autoscaler("pooling:1.5"), says("idle '1.5' is not a whole number"));
  CHECK_THROWS_WITH(io::parse_autoscaler("threshold:0"), says("interval"));
}

}  // namespace test::policy_specs
