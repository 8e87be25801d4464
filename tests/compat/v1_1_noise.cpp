#include <virga/virga.hpp>

#include "v1_1_pins.hpp"

namespace v1_1::noise_room {

using namespace virga::noise;

PIN_FIELDS(Correlated, (sd, double), (correlation_time, Seconds), (steps, int));
PIN_FIELDS(Residual, (run, Count), (task, TaskId), (type, Text), (vm, Count), (start, Maybe<Seconds>),
           (time, Seconds), (mean, Seconds), (median, Seconds), (runs, Count));
PIN_FIELDS(HeavyTailed, (sd, double), (chance, double), (shape, double));
PIN_FIELDS(Instability, (host_types, bool), (heterogeneity, Instability::Spread),
           (changes, Instability::Spread), (changes_per_hour, double), (jitter, Instability::Spread),
           (stragglers, double), (straggler_speed, double), (failures, double), (failure_time_factor, double),
           (shape, Shape));
PIN_FIELDS(Resampled, (of_runs, List<double>), (of_vms, List<double>), (of_tasks, List<double>),
           (task_seconds, List<double>));
PIN_FIELDS(SeriesOptions, (step, Seconds), (start, Maybe<Seconds>), (per_vm, bool));
PIN_FIELDS(DailyCycle, (amplitude, double), (peak, Seconds), (start, Maybe<Seconds>));
PIN_FIELDS(Shape, (law, Law), (exponent, double), (ranks, Count));
PIN(double, a<Residual>().factor());
static_assert(FittablePolicy<Spikes> && FittablePolicy<Resampled> && !FittablePolicy<Uniform>);
static_assert(Resampled::name == "resampled" && Correlated::state_per_vm && Series::state_per_vm);
static_assert(NoisePolicy<Correlated> && NoisePolicy<DailyCycle> && NoisePolicy<HeavyTailed> &&
              NoisePolicy<Resampled> && NoisePolicy<Series>);

PIN(Series, one_of(Series(a<List<double>>()), Series(a<List<double>>(), a<SeriesOptions>())));
PIN(double, one_of(a<HeavyTailed>()(own<Rng>()), a<HeavyTailed>().variance()));
PIN(List<Text>, Noisiness::preset_gaps("bwa/8xt2.medium"));

PIN(Law, one_of(Law::normal, Law::lognormal, Law::uniform, Law::exponential, Law::gamma, Law::weibull,
                Law::pareto, Law::lomax, Law::zipf));
static_assert(laws.size() >= 9 && name_of(Law::zipf) == "zipf");
PIN(double, Shaped(a<Shape>(), 0.1)(own<Rng>()));

template <class Policy>
concept Validates = requires(const Policy& policy) { policy.validate(); };
template <class... Policies>
constexpr bool validates = (Validates<Policies> && ...);
static_assert(
    validates<Correlated, DailyCycle, HeavyTailed, Resampled, PerRun<LogNormal>, OnOverheads<LogNormal>,
              PerVm<LogNormal>, PerBoot<LogNormal>, PerTask<LogNormal>, PerTransfer<LogNormal>>);

PIN(VmContext, VmContext(a<WorkflowOnCloud>(), 0, VmId(), 0, 0s));
PIN(VmId, a<VmContext>().vm_id());
PIN(Count, one_of(a<VmContext>().lease_count(), a<VmContext>().replication()));
PIN(Seconds, a<VmContext>().now());
PIN(WorkflowOnCloud, a<VmContext>().scene());

// Each hook that takes a VM may take its context too.
struct OnVm {
  double on_vm(const Vm&, const VmContext&, Rng&) const;
};
struct OnBoot {
  double on_boot(const Vm&, const VmContext&, Rng&) const;
};
struct OnChange {
  SpeedChange on_change(const Vm&, const VmContext&, Rng&) const;
};
struct OnCrash {
  Maybe<Crash> on_crash(const Vm&, const VmContext&, Rng&) const;
};
static_assert(NoisePolicy<OnVm> && NoisePolicy<OnBoot> && NoisePolicy<OnChange> && NoisePolicy<OnCrash>);

}  // namespace v1_1::noise_room
