// What users' schedulers are given: the list planner, and the hosts.
#include <virga/schedule.hpp>
#include <virga/study/planned.hpp>
#include <virga/workflow/generators.hpp>

#include <support/test.hpp>

namespace test::public_parts {

using namespace virga;

struct ByRanks {
  std::vector<double> ranks;
  ListPlanner::Penalty penalty{};

  [[nodiscard]] Plan plan(const BasicView& view) const { return timetable(view).plan(); }
  [[nodiscard]] Timetable timetable(const BasicView& view) const {
    const PlanningCosts costs(view);
    return ListPlanner(costs).place(ranks, penalty);
  }
};

static_assert(!std::constructible_from<ListPlanner, PlanningCosts>);

TEST_CASE("The list planner follows any ranks, and a penalty may tell like VMs apart") {
  const Simulation simulation(generate::fork_join(2, 10s), Cloud(3));
  CHECK(planned(simulation, ByRanks{{0, 1, 2, 3}}).makespan() == 30s);
  const auto only_last = [](TaskId, VmId vm) { return vm == 2 ? 0s : forever; };
  const Timetable rising = planned(simulation, ByRanks{{0, 1, 2, 3}, only_last});
  const Timetable falling = planned(simulation, ByRanks{{3, 2, 1, 0}, only_last});
  CHECK(rising.vm == std::vector(4, VmId(2)));
  CHECK(rising.makespan() == 40s);
  CHECK(rising.placed[1] > rising.placed[2]);
  CHECK(falling.placed[1] < falling.placed[2]);
  CHECK_THROWS_WITH(planned(simulation, ByRanks{{1}}), says("1 ranks for 4 tasks"));
  CHECK_THROWS_WITH(planned(simulation, ByRanks{{0, 0, 0, 0}, [](TaskId, VmId) { return forever; }}),
                    says("a penalty keeps it off every VM"));
}

TEST_CASE("A scheduler sees the hosts, their power and the energy so far") {
  struct Meter {
    int* readings;
    void on_ready(TaskId task, BasicView& view) const {
      view.queue(task, VmId(0));
      view.wake_at(30min);
    }
    void on_timer(std::size_t, BasicView& view) const {
      ++*readings;
      REQUIRE(view.hosts().size() == 1);
      const HostReading host = view.host(view.host_of(VmId(0)).value_or(HostId(9)));
      CHECK(host.type.name == "rack");
      CHECK(host.status.free_cores == 3);
      CHECK(view.power() == 150_W);
      CHECK(view.energy().count() == near(0.075));
      CHECK_THROWS_WITH(view.host(HostId(1)), says("there is no host 1"));
    }
  };
  Cloud cloud(1);
  cloud.data_centres.push_back(
      {.hosts = {{1, {.name = "rack", .cores = 4, .power = {.idle = 100_W, .full = 300_W}}}}});
  int readings = 0;
  Simulation(generate::chain(1, 1h), cloud).scheduler(Meter{&readings}).run();
  CHECK(readings == 1);
}

}  // namespace test::public_parts
