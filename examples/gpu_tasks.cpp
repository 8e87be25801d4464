// A DAX file, turned into a task type of your own that needs a GPU, on a mixed fleet of your own VM type.
#include <filesystem>
#include <iostream>
#include <string>

#include <virga/io/workflow_file.hpp>
#include <virga/io/workflow_writers.hpp>
#include <virga/virga.hpp>

#include "expect.hpp"

namespace sky {

using namespace virga::literals;

struct Node {
  int cores = 2;
  virga::BytesPerSecond bandwidth = 100_Mbps;
  bool has_gpu = false;
};

struct Job {
  virga::Seconds runtime;
  bool needs_gpu = false;

  [[nodiscard]] bool runs_on(const Node& node) const { return node.has_gpu || !needs_gpu; }
};

struct Census {
  int on_gpu = 0;
  int misplaced = 0;

  void on_start(virga::TaskId task, virga::VmId vm, const auto& view) {
    if (view.task(task).needs_gpu) ++(view.vm(vm).has_gpu ? on_gpu : misplaced);
  }
};

/// Any DAX file would do. This writes one, so that the example needs none.
virga::Workflow<> read_a_dax() {
  const std::filesystem::path path = "gpu_tasks.dax";
  virga::io::write_workflow(virga::generate::pegasus_montage(40), path);
  virga::Workflow<> flow = virga::io::read_workflow(path).value;
  std::filesystem::remove(path);
  return flow;
}

}  // namespace sky

int main() {
  using namespace virga::literals;
  const virga::Workflow<> dax = sky::read_a_dax();
  const auto jobs = [&](const std::string& gpu_type) {
    return dax.transform([&](const virga::Task& task) {
      return sky::Job{*task.runtime, task.type == gpu_type};
    });
  };
  virga::Cloud<sky::Node> fleet(3, {});
  fleet.add(2, {.has_gpu = true});

  const virga::Seconds own = virga::Simulation(jobs("none"), fleet).run().makespan;
  const virga::Cloud plain(5, virga::Vm{.cores = 2, .bandwidth = 100_Mbps});
  expect(own == virga::Simulation(dax, plain).run().makespan,
         "without the flag, the types make no difference");
  expect(own > virga::Simulation(dax, virga::Cloud(5, virga::Vm{.cores = 2})).run().makespan,
         "transfers count");

  const auto unreliable = virga::Simulation(jobs("mDiffFit"), fleet)
                              .noise(virga::noise::Failures{.chance = 0.2, .time_factor = 0.5},
                                     virga::noise::Crashes{.per_hour = 5})
                              .retries({.limit = 50});
  sky::Census census;
  namespace s = virga::scheduler;
  for (const s::Any& scheduler : std::initializer_list<s::Any>{
           s::Greedy(), s::Backfill(), s::RoundRobin(), s::Heft(), s::Peft(), s::MinMin(), s::MaxMin(),
           s::DataAware(), s::Late(), s::RandomCloning(), s::Asap(), s::Afap(), s::VmPerSequence()}) {
    const virga::Outcome outcome = unreliable.scheduler(scheduler).run({}, census);
    expect(!outcome.failed && outcome.failed_attempts > 0, "attempts fail, and the run still ends");
  }
  std::cout << census.on_gpu << " attempts needed a GPU and had one; " << census.misplaced << " had none.\n";
  expect(census.on_gpu > 0 && census.misplaced == 0, "no attempt is misplaced");
}
