#include <virga/virga.hpp>

#include "v1_1_pins.hpp"

namespace v1_1::study_room {

static_assert(VIRGA_VERSION >= 10100);

PIN_FIELDS(scheduler::LateOptions, (copy_share, double), (slow_tasks, double), (slow_vms, double),
           (progress_error, double), (by_average, bool));
PIN(scheduler::Any, scheduler::Any(scheduler::Backfill()));

struct Derived : scheduler::Greedy {};
static_assert(virga::decides_only_on_changes<scheduler::Greedy> && !virga::decides_only_on_changes<Derived>);

const BasicView& view();
PIN(IdRange<HostId>, view().hosts());
PIN(Maybe<HostId>, view().host_of(VmId()));
PIN(HostReading, view().host(HostId()));
PIN(Host, a<HostReading>().type);
PIN(HostStatus, a<HostReading>().status);
PIN(Watts, one_of(view().power(), a<HostReading>().power));
PIN(KilowattHours, one_of(view().energy(), a<HostReading>().energy));

const PlanningCosts& costs();
PIN(PlanningCosts, PlanningCosts(view()));
PIN(Seconds, one_of(costs().duration(TaskId(), VmId()), costs().mean_duration(TaskId()), costs().local_edge(),
                    costs().mean_edge(TaskId(), 1_MB)));
PIN(List<Seconds>, one_of(costs().upward_ranks(), costs().downward_ranks()));
PIN(Seconds, a<ListPlanner::Penalty>()(TaskId(), VmId()));
PIN(Timetable, one_of(ListPlanner(costs()).place(a<List<Seconds>>()),
                      ListPlanner(costs()).place(a<List<double>>(), a<ListPlanner::Penalty>())));

PIN_FIELDS(AttemptRecord, (task, TaskId), (vm, VmId), (number, Count), (is_copy, bool),
           (status, AttemptStatus), (cause, Text), (ready, Seconds), (start, Seconds), (fetch_start, Seconds),
           (compute_start, Seconds), (compute_end, Seconds), (end, Seconds), (shared_io, Seconds));
PIN_FIELDS(TimePoint, (start, Seconds), (end, Seconds), (vms, double), (starting_vms, double),
           (cpu_use, double), (hosts_on, double), (host_cpu_use, double), (power, Watts),
           (queue_length, double), (queue_wait, Seconds), (network, BytesPerSecond), (disk, BytesPerSecond),
           (network_in, BytesPerSecond), (network_out, BytesPerSecond), (disk_read, BytesPerSecond),
           (disk_write, BytesPerSecond));

PIN_FIELDS(NoiseCheckOptions, (runs, Count), (seed, Seed));
PIN_FIELDS(NoiseCheck, (on_run, Distribution<>), (on_overheads, Distribution<>), (on_vm, Distribution<>),
           (on_boot, Distribution<>), (on_compute, Distribution<>), (on_transfer, Distribution<>),
           (on_change, Distribution<>), (change_lasts, Distribution<Seconds>), (on_failure, Maybe<Chance>),
           (crash_after, Distribution<Seconds>), (repeats, bool), (ignores_order, bool), (fills_agree, bool));
PIN_FIELDS(FleetPlanOptions, (deadline, Maybe<Seconds>), (budget, Maybe<Money>), (confidence, double),
           (max_vms, Count), (runs, Count), (seed, Seed), (threads, Count), (try_all_up_to, Maybe<Count>),
           (progress, Progress), (most_types, Count));
PIN_FIELDS(FleetPlan, (options, FleetPlanOptions), (best, FleetChoice), (limit, FleetPlanLimit),
           (front, List<FleetChoice>), (criticality, Criticality), (fleets_tried, Count),
           (fleets_dropped_early, Count), (replications, Count), (tried_all, bool), (shortlist, List<Text>));
PIN_FIELDS(ScalingCurve::Point, (vms, Count), (result, Result), (bottleneck, Bottleneck));
PIN_FIELDS(ScalingCurve::Recorded, (vms, Count), (makespan, Seconds));
PIN_FIELDS(ScalingCurve, (type, Vm), (points, List<ScalingCurve::Point>),
           (recorded, List<ScalingCurve::Recorded>));
PIN(bool, a<NoiseCheck>().is_sound());
PIN(NoiseCheck,
    one_of(check_noise(a<BasicSimulation>()), check_noise(a<BasicSimulation>(), a<NoiseCheckOptions>()),
           check_noise(a<Spikes>()), check_noise(a<Spikes>(), a<NoiseCheckOptions>())));
PIN(Bottleneck,
    one_of(bottleneck(a<BasicSimulation>()), Bottleneck::cores, Bottleneck::memory, Bottleneck::storage,
           Bottleneck::cap, Bottleneck::overheads, Bottleneck::critical_path));
static_assert(name_of(Bottleneck::cores) == "cores" && name_of(Bottleneck::memory) == "memory" &&
              name_of(Bottleneck::storage) == "storage" && name_of(Bottleneck::cap) == "cap" &&
              name_of(Bottleneck::overheads) == "overheads" &&
              name_of(Bottleneck::critical_path) == "critical_path");
PIN(ScalingCurve, one_of(scaling_curve(a<Simulation<>>(), a<Vm>(), {1, 2}),
                         scaling_curve(a<Simulation<>>(), {.cores = 4}, {1, 2}, a<RepeatOptions>())));

}  // namespace v1_1::study_room
