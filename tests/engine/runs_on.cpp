// Tasks that run only on some VMs.
#include <cstdint>

#include <virga/noise/failures.hpp>
#include <virga/schedule.hpp>
#include <virga/study/plan.hpp>
#include <virga/workflow/generators.hpp>

#include <support/test.hpp>

namespace test::runs_on {

using namespace virga;

struct Node {
  int cores = 2;
  unsigned has = 0;
  Money price_per_hour = 1;
};
struct Job {
  Seconds runtime;
  unsigned needs = 0;
  [[nodiscard]] bool runs_on(const Node& node) const { return (needs & ~node.has) == 0; }
};
struct Small {
  Seconds runtime;
};

}  // namespace test::runs_on

template <>
struct virga::TaskTraits<test::runs_on::Small> {
  static bool runs_on(const test::runs_on::Small&, const Vm& vm) { return vm.cores == 1; }
};

namespace test::runs_on {

Workflow<Job> jobs(std::initializer_list<unsigned> needs) {
  Workflow<Job> flow;
  for (const unsigned need : needs) flow.add({10s, need});
  return flow;
}

Cloud<Node> mixed() { return Cloud<Node>(2, {}).add(2, {.has = 1}).add(1, {.has = 2}); }

TEST_CASE("No scheduler, autoscaler, retry or copy misplaces an attempt") {
  using namespace scheduler;
  struct Census {
    std::size_t misplaced = 0;
    void on_start(TaskId task, VmId vm, const View<Job, Node>& view) {
      misplaced += view.task(task).runs_on(view.vm(vm)) ? 0U : 1U;
    }
  };
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    Rng rng(seed);
    const auto flow = generate::layered({.tasks = 30, .max_cores = 2, .max_edge_data = 1_MB, .seed = seed})
                          .transform([&](const Task& task) {
                            return Job{*task.runtime, static_cast<unsigned>(rng.below(3))};
                          });
    Cloud cloud = mixed();
    if (seed % 2 == 0) cloud.network.data = DataModel::direct;
    const auto simulation = Simulation(flow, cloud)
                                .noise(noise::Failures{0.2, 0.5}, noise::Crashes{3, 20s})
                                .retries({.limit = 99});
    const auto check = [&](const Simulation<Job, Node>& tried) {
      Census census;
      CHECK(!tried.run({seed}, census).failed);
      CHECK(census.misplaced == 0);
    };
    for (const Any& policy :
         std::initializer_list<Any>{Greedy(), Backfill(), RoundRobin(), Heft(), Peft(), MinMin(), MaxMin(),
                                    DataAware(), Late({.copy_share = 1}), RandomCloning()}) {
      check(simulation.scheduler(policy));
      for (const autoscaler::Any& scaler : std::initializer_list<autoscaler::Any>{
               autoscaler::Threshold(), autoscaler::CreationPriority(), autoscaler::Pooling()})
        check(simulation.scheduler(policy).autoscaler(scaler));
    }
    for (const Any& policy : std::initializer_list<Any>{Asap(), Afap(), VmPerSequence()})
      check(simulation.scheduler(policy));
  }
}

TEST_CASE("Many replications keep to runs_on as one does, and backfilling passes a task that must wait") {
  const Simulation simulation(jobs({2, 2, 2, 2, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0}), mixed());
  CHECK(simulation.repeat({.runs = 20}).makespan.min() == 30s);
  CHECK(simulation.scheduler(scheduler::Backfill()).schedule().attempts.size() == 14);
  CHECK(simulation.scheduler(scheduler::Backfill()).schedule().attempts[9].end == 10s);
}

TEST_CASE("Traits may hold runs_on, and it may take the description of a VM") {
  Workflow<Small> flow;
  for (int i = 0; i < 3; ++i) flow.add({10s});
  CHECK(Simulation(flow, Cloud<Node>(3, {}).add(1, {.cores = 1})).run().makespan == 30s);
}

TEST_CASE("A task that can run nowhere is refused by name, and so is an action that misplaces one") {
  CHECK_THROWS_WITH(Simulation(jobs({0, 3}), mixed()).run(), says("task '#1' fits no VM") && says("runs_on"));
  struct Starts {
    void on_ready(TaskId task, BasicView& view) const { view.start(task, VmId(0)); }
  };
  struct Queues {
    void on_ready(TaskId task, BasicView& view) const { view.queue(task, VmId(0)); }
  };
  struct Copies {
    void on_ready(TaskId task, BasicView& view) const {
      view.start(task, VmId(2));
      view.copy(task, VmId(0));
    }
  };
  struct Plans {
    [[nodiscard]] Plan plan(const BasicView&) const { return {{VmId(0)}}; }
  };
  for (const scheduler::Any& policy :
       std::initializer_list<scheduler::Any>{Starts(), Queues(), Copies(), Plans()})
    CHECK_THROWS_WITH(Simulation(jobs({1}), mixed()).scheduler(policy).run(),
                      says("'#0' on VM 0: the task's runs_on is false"));
}

TEST_CASE("A plan rents each type that some task needs") {
  const std::vector<Node> types{{.has = 1}, {.has = 2}, {.has = 4}, {.price_per_hour = 0.9}};
  const Simulation simulation(jobs({1, 2, 4, 1, 2, 4}), mixed());
  for (const std::size_t try_all_up_to : {0U, 1000U}) {
    const FleetPlan plan = plan_fleet(
        simulation, types, {.deadline = 10s, .runs = 100, .threads = 1, .try_all_up_to = try_all_up_to});
    CHECK(plan.best.counts == std::vector<std::size_t>{1, 1, 1, 0});
  }
  CHECK_THROWS_WITH(plan_fleet(simulation, {types[0], types[1]}, {.deadline = 10s, .threads = 1}),
                    says("runs_on"));
}

}  // namespace test::runs_on
