// virga, a plain loop and SimGrid on the same work. docs/performance.md explains the cases.
#include <fstream>
#include <iostream>

#include <virga/engine/detail/paths/lane_path.hpp>
#include <virga/forecast.hpp>
#include <virga/io/workflow_file.hpp>
#include <virga/virga.hpp>

#include "calibrated.hpp"
#include "harness.hpp"
#include "io/simulated_traces.hpp"
#include "plain_loop.hpp"
#include "simgrid_peer.hpp"
#include "steps.hpp"
#include "structures.hpp"

namespace bench {
namespace {

constexpr const char* preset = "montage/8xt2.medium";

std::string real_montage() { return real_data("workflows/dax/Montage_1000.xml"); }

Workflow<> montage(std::size_t tasks) {
  return tasks == 1000 && !real_montage().empty() ? io::read_workflow(real_montage()).value
                                                  : generate::pegasus_montage(tasks);
}

/// Sixteen slots. Beyond 1,000 tasks a t2 would run out of credits, which the peers cannot follow.
Cloud<> sixteen_slots(std::size_t tasks) { return {8, tasks <= 1000 ? ec2::t2_medium : ec2::c5_large}; }

Cloud<> shared_links(DataModel model) {
  Cloud cloud(peer_hosts, Vm{.bandwidth = peer_bandwidth});
  cloud.network = {model, true, peer_storage_bandwidth};
  return cloud;
}

/// Al-Haboobi's data centre.
Cloud<> hundred_hosts() {
  Cloud cloud(80, Vm{.cores = 2, .bandwidth = 2_Gbps, .price_per_hour = 1, .boot = 25s});
  cloud.billing.period = 1h;
  cloud.network.data = DataModel::storage;
  const Host host{
      .cores = 32, .memory = 256_GiB, .boot = 89s, .shutdown = 29s, .power = {20_W, 296_W, 493_W}};
  cloud.data_centres.push_back({.hosts = {{100, host}}, .controller = host_controller::ManyAtOnce{}});
  return cloud;
}

constexpr std::size_t fragments = 50;

/// On hosts that are overcommitted, as `virga forecast` has them.
Step fragments_of_tinker() {
  Cloud cloud = lpds(2);
  forecast::set_background(cloud, forecast::synthetic_load());
  const auto simulation = Simulation(generate::tinker(), cloud).scheduler(scheduler::VmPerSequence());
  return [simulation] {
    benchmark::DoNotOptimize(forecast::Database(simulation, {.fragments = fragments, .threads = 1}));
  };
}

/// Gives its peak memory in megabytes.
double simulate_command(const Scratch& scratch, std::vector<std::string> words) {
  words.insert(words.begin(), {"simulate", "--json", "--threads", "1", "--noise", cat("noisiness:", preset)});
  return run_command(scratch, std::move(words));
}

class Cases {
 public:
  explicit Cases(Harness& harness) : harness_(harness) {
    for (const std::size_t tasks : {1000U, 10'000U, 100'000U, 1'000'000U}) {
      add_greedy(tasks);
      add_fixed_order(tasks);
      add_against_simgrid(tasks, "no_transfers", Cloud(peer_hosts));
      add_against_simgrid(tasks, "shared_storage", shared_links(DataModel::storage));
      add_against_simgrid(tasks, "shared_direct", shared_links(DataModel::direct));
      add(tasks, "instability", [](const Simulation<>& base) {
        return base.cloud(Cloud(16, ec2::m1_small)).noise(noise::Instability{});
      });
      add(tasks, "layered", layered_with_overheads);
      add(tasks, "elastic", elastic);
    }
    add_policies();
    add_calibrated(harness_, scratch_);
    add_threads();
    add_commands();
    add_traces();
    harness_.add("15000/elastic", 15'000, [this] { return replications(elastic(base(15'000)), 1); });
    harness_.add("1202/forecast_50_fragments", 1202 * fragments, fragments_of_tinker);
    harness_.add("40000/heft_plan_and_run", 40'000, [this]() -> Step {
      return
          [heft = base(40'000).cloud(Cloud(8, ec2::m1_small)).scheduler(scheduler::Heft{})] { heft.run(); };
    });
  }

 private:
  using Variant = Simulation<> (*)(const Simulation<>&);

  static Simulation<> noisy(const Simulation<>& base) { return base.noise(noise::Noisiness::preset(preset)); }
  static Simulation<> layered_with_overheads(const Simulation<>& base) {
    Cloud cloud(4, ec2::m5_xlarge);
    cloud.overheads = {.task_latency = 2s, .dispatch_gap = 300ms};
    return base.cloud(cloud).noise(noise::Layered{.run = 0.02, .vm = 0.03, .task = 0.05});
  }
  static Simulation<> elastic(const Simulation<>& base) {
    return base.cloud(hundred_hosts()).autoscaler(autoscaler::Pooling{.idle = 1, .initial = 50});
  }
  static std::size_t runs_for(std::size_t tasks) { return std::max<std::size_t>(1, 64'000 / tasks); }

  const Simulation<>& base(std::size_t tasks) {
    if (!bases_.contains(tasks)) bases_.emplace(tasks, Simulation(montage(tasks), sixteen_slots(tasks)));
    return bases_.at(tasks);
  }

  void add(std::size_t tasks, const char* name, Variant variant, bool fast_paths = true) {
    const auto prepare = [=, this] {
      return replications(variant(base(tasks)), runs_for(tasks), fast_paths);
    };
    harness_.add(cat(tasks, "/", name), tasks * runs_for(tasks), prepare, cat(tasks, "/plain_loop"));
  }

  /// Without noise, the peer must give virga's makespan. Tasks that end together may differ in order.
  void require_agreement(const std::string& peer, double makespan, const BasicSimulation& simulation) {
    const double ours = simulation.run().makespan.count();
    const std::string figures = cat("makespan without noise ", makespan, " s, virga ", ours, " s");
    if (!(std::abs(makespan / ours - 1) < 0.005)) detail::fail<Error>(peer, " disagrees: ", figures);
    harness_.note(peer, figures);
  }

  void add_greedy(std::size_t tasks) {
    const std::string name = cat(tasks, "/plain_loop");
    harness_.add(name, tasks * runs_for(tasks), [=, this]() -> Step {
      require_agreement(name, PlainLoop(base(tasks).scene(), {}).run(), base(tasks));
      return [loop = PlainLoop(base(tasks).scene(), noise::Noisiness::preset(preset)), tasks]() mutable {
        for (std::size_t run = 0; run < runs_for(tasks); ++run) benchmark::DoNotOptimize(loop.run());
      };
    });
    add(tasks, "greedy", noisy);
    add(tasks, "greedy_event_loop", noisy, false);
  }

  void add_policies() {
    add(1000, "lambda", [](const Simulation<>& base) {
      return base.noise([](const auto&, Rng& rng) { return rng.normal(1, 0.05); });
    });
    add(1000, "lambda_with_capture", [](const Simulation<>& base) {
      return base.noise([sd = 0.05](const auto&, Rng& rng) { return rng.normal(1, sd); });
    });
    add(1000, "ready_delay", [](const Simulation<>& base) {
      Cloud cloud = sixteen_slots(1000);
      cloud.overheads.ready_delay = 2s;
      return noisy(base).cloud(cloud);
    });
    add(1000, "late", [](const Simulation<>& base) { return noisy(base).scheduler(scheduler::Late()); });
    add(1000, "min_min", [](const Simulation<>& base) { return noisy(base).scheduler(scheduler::MinMin()); });
  }

  void add_fixed_order(std::size_t tasks) {
    const std::size_t runs = std::max(detail::LanePath::lanes, runs_for(tasks));
    for (const bool vectors : {true, false}) {
      const auto prepare = [=, this] {
        return replications(noisy(base(tasks)).cloud(Cloud(8, ec2::c5_large)).scheduler(scheduler::Heft{}),
                            runs, vectors);
      };
      const std::string name = cat(tasks, "/fixed_order");
      harness_.add(vectors ? name : name + "_event_loop", tasks * runs, prepare,
                   vectors ? cat(tasks, "/plain_loop") : name);
    }
  }

  void add_against_simgrid(std::size_t tasks, const char* kind, const Cloud<>& cloud) {
    const std::string name = cat(tasks, "/", kind);
    harness_.add(name, tasks * runs_for(tasks),
                 [=, this] { return replications(base(tasks).cloud(cloud), runs_for(tasks)); });
#ifdef VIRGA_BENCH_SIMGRID
    if (tasks > 100'000) return;
    const auto prepare = [=, this]() -> Step {
      const Simulation<> simulation = base(tasks).cloud(cloud);
      require_agreement(name + "_simgrid", simgrid_makespan(simulation.scene()), simulation);
      return [simulation] { simgrid_makespan(simulation.scene()); };
    };
    harness_.add(name + "_simgrid", tasks, prepare, name);
#endif
  }

  void add_threads() {
    constexpr std::size_t runs = 20'000;
    for (const std::size_t threads : {1U, 2U}) {
      const auto prepare = [=, this]() -> Step {
        return [simulation = noisy(base(1000)), threads] {
          benchmark::DoNotOptimize(simulation.repeat({.runs = runs, .threads = threads}));
        };
      };
      harness_.add(cat("1000/threads_", threads), 1000 * runs, prepare, threads == 1 ? "1000/threads_2" : "");
    }
  }

  /// Whole commands, with starting up and reading the file.
  void add_commands() {
    const auto montage_command = [this]() -> Step {
      const std::string file = real_montage().empty() ? scratch_.write(montage(1000)) : real_montage();
      return [this, file] {
        simulate_command(scratch_, {file, "--cloud", "8xt2.medium", "--runs", "100000"});
      };
    };
    harness_.add("1000/command", std::size_t{1000} * 100'000, montage_command, "1000/plain_loop");
    for (const std::size_t tasks : {100'000U, 1'000'000U}) {
      const std::string name = cat(tasks, "/command");
      const auto prepare = [=, this]() -> Step {
        return [this, name, file = scratch_.write(montage(tasks))] {
          harness_.note(
              name,
              cat("peak memory ",
                  simulate_command(scratch_, {file, "--cloud", "500xc5.large", "--runs", "10"}), " MB"));
        };
      };
      harness_.add(name, tasks, prepare, tasks > 100'000 ? "100000/command" : "");
    }
  }

  /// Reading a Nextflow trace with its DAG, and inferring the edges. A sample has 12.5 tasks.
  void add_traces() {
    for (const std::size_t tasks : {10'000U, 100'000U}) {
      const auto prepare = [=, this]() -> Step {
        const auto known = test::traces::lanes_and_regions(1, tasks * 2 / 25);
        const std::string trace = scratch_.path(cat(tasks, ".trace"));
        const std::string dag = scratch_.path("dag.dot");
        std::ofstream(trace) << known.run(64, 300, 1).trace;
        std::ofstream(dag) << known.dag();
        return [trace, dag] { benchmark::DoNotOptimize(io::read_workflow(trace, {.dag = dag})); };
      };
      harness_.add(cat(tasks, "/nextflow_trace"), tasks, prepare,
                   tasks > 10'000 ? "10000/nextflow_trace" : "");
    }
  }

  Harness& harness_;
  Scratch scratch_;
  std::map<std::size_t, Simulation<>> bases_;
};

}  // namespace
}  // namespace bench

int main(int argc, char** argv) try {
  // Short repetitions in random order, so that a slow spell of the machine hits all cases alike.
  std::vector<std::string> words{argv[0], "--benchmark_repetitions=5", "--benchmark_min_time=0.05",
                                 "--benchmark_enable_random_interleaving=true"};
  words.insert(words.end(), argv + 1, argv + argc);
  std::vector<char*> arguments(words.size());
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  int count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) return 2;
  bench::Harness harness;
  bench::Cases cases(harness);
  bench::add_structures(harness);
  std::cerr << "The workflow of 1000 tasks is "
            << (bench::real_montage().empty() ? "generated" : bench::real_montage()) << '\n';
  benchmark::RunSpecifiedBenchmarks(&harness);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
