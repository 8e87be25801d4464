#include <virga/calibrate.hpp>
#include <virga/virga.hpp>

#include "v1_1_pins.hpp"

namespace v1_1::calibrate_room {

using RunsOn = std::function<bool(TaskId, Count)>;

PIN_FIELDS(CalibrateOptions, (noise, Maybe<NoiseFamily>), (seed, Seed), (threads, Count),
           (progress, Progress), (families, List<CustomFamily>));
PIN_FIELDS(Calibration, (model, Model), (overheads_from, OverheadsFrom), (replay_error, double),
           (noise_candidates, List<CalibrationCandidate>), (overhead_candidates, List<CalibrationCandidate>),
           (drifts, List<Maybe<Drift>>), (notes, List<Text>), (throughputs, List<Throughput>));
PIN_FIELDS(CustomNoise, (name, Text), (parameters, NoiseParameters), (policy, noise::Any),
           (mean_factor, double));
PIN_FIELDS(RecordedTask, (runtime, Maybe<Seconds>), (transfer, Maybe<Seconds>), (start, Maybe<Seconds>),
           (vm, Maybe<Count>), (input_bytes, Maybe<Bytes>), (submit, Maybe<Seconds>),
           (cpu_time, Maybe<Seconds>), (staging, Maybe<Seconds>), (io_bytes, Maybe<Bytes>));
PIN_FIELDS(RecordedFailure, (task, TaskId), (length, Seconds));
PIN_FIELDS(RunSite, (began, Maybe<Seconds>), (hosts, List<Text>), (engine, Text));
PIN_FIELDS(RecordedRun, (label, Text), (tasks, List<RecordedTask>), (makespan, Maybe<Seconds>),
           (billed_periods, Maybe<double>), (failures, List<RecordedFailure>), (site, RunSite),
           (is_partial, bool));
PIN_FIELDS(Experiment, (name, Text), (workflow, Workflow<>), (cloud, Cloud<>), (scheduler, scheduler::Any),
           (runs, List<RecordedRun>), (machine, Maybe<Vm>), (runs_on, RunsOn));
PIN_FIELDS(FittedNoise, (family, NoiseFamily), (run, NoiseLayer), (vm, NoiseLayer), (task, NoiseLayer),
           (transfer, NoiseLayer), (overheads, NoiseLayer), (uniform, noise::Uniform),
           (noisiness, noise::Noisiness), (failures, FittedFailures), (stragglers, FittedStragglers),
           (extrapolation, Extrapolation), (tail, noise::HeavyTailed), (custom, Maybe<CustomNoise>));
PIN_FIELDS(FittedFailures::OfType, (chance, double), (time_factor, double), (most, Count));
PIN_FIELDS(FittedFailures, (by_type, ByName<FittedFailures::OfType>));
PIN_FIELDS(FittedStragglers::OfType, (chance, double), (factor, double));
PIN_FIELDS(FittedStragglers, (by_type, ByName<FittedStragglers::OfType>));
PIN_FIELDS(CalibratedWorkflow, (experiment, Text), (fleet, Text), (identity, WorkflowIdentity), (runs, Count),
           (noisiness, noise::Noisiness), (uniform, noise::Uniform), (tasks, List<TaskTimes>),
           (is_traced, bool), (vms, Count), (cores, double), (makespans, List<Seconds>),
           (run_digests, List<Text>));
PIN_FIELDS(TypeTimes, (time, Seconds), (typical_input, Bytes), (exponent, double), (least_input, Bytes),
           (most_input, Bytes), (within, double), (between, double), (shared, double));
PIN_FIELDS(Model, (overheads, Overheads), (noise, FittedNoise), (workflows, List<CalibratedWorkflow>),
           (machine, Maybe<Vm>), (contention, Contention), (caps, TaskCaps), (types, ByName<TypeTimes>));
PIN_FIELDS(ScoredPrediction, (name, Text), (makespan, Distribution<Seconds>),
           (billed_periods, Distribution<>), (error, double), (run_error, double), (central, IntervalCapture),
           (two_sigmas, IntervalCapture), (three_sigmas, IntervalCapture), (periods, Maybe<IntervalCapture>),
           (mean_error, double));
PIN_FIELDS(ValidatedExperiment, (name, Text), (observed, Distribution<Seconds>), (model, ScoredPrediction),
           (baselines, List<ScoredPrediction>), (times, TimesFrom), (simulation, Maybe<BasicSimulation>),
           (result, Result), (recorded, Maybe<Schedule>), (reach, Maybe<Reach>), (used_own_times, bool),
           (fitted_runs, Maybe<Count>));
PIN_FIELDS(RunSize, (vms, Count), (cores, double), (tasks, Count), (input, Bytes));
PIN_FIELDS(Reach, (run, RunSize), (nearest, RunSize), (by_fleet, double), (by_input, double),
           (is_beyond, bool));
PIN_FIELDS(NoiseBorrowing, (experiment, Text), (lender, Text), (own, ScoredPrediction),
           (borrowed, ScoredPrediction), (all_runs, Maybe<ScoredPrediction>),
           (one_run, Maybe<ScoredPrediction>));
PIN_FIELDS(Sensitivity, (resource, BorrowingStudy), (workflow, BorrowingStudy),
           (other_types, BorrowingStudy));
PIN_FIELDS(Throughput::OfType, (type, Text), (transfers, Count), (size, Bytes), (mean, BytesPerSecond),
           (least, BytesPerSecond), (most, BytesPerSecond));
PIN_FIELDS(Throughput, (types, List<Throughput::OfType>), (mean, BytesPerSecond),
           (by_file_size, FileBandwidth));
PIN_FIELDS(ValidateOptions, (noise, Maybe<NoiseFamily>), (runs, Count), (seed, Seed), (threads, Count),
           (baselines, bool), (progress, Progress), (blind, bool), (families, List<CustomFamily>),
           (given_noise, Maybe<noise::Any>));
PIN(Experiment, experiment_of(a<Experiment>(), a<Workflow<Job>>(), a<Cloud<Node>>()));
PIN(Maybe<Schedule>, recorded_schedule(a<Experiment>(), a<RecordedRun>()));
PIN(List<Residual>, residuals(a<Experiment>()));
PIN(Throughput, throughput(a<Experiment>()));
PIN(double, a<Validation>().bias());

using Applied = AppliedModelOf<Job, Node>;
static_assert(std::same_as<AppliedModel, AppliedModelOf<Task, Vm>>);
PIN(Applied, apply_model(a<Model>(), a<Workflow<Job>>(), a<Cloud<Node>>()));
PIN(Applied, apply_model(a<Model>(), a<Workflow<Job>>(), a<Cloud<Node>>(), "experiment"));
PIN(Workflow<Job>, a<Applied>().workflow);
PIN(Cloud<Node>, a<Applied>().cloud);
static_assert(std::same_as<decltype(a<Applied>().simulation()), Simulation<Job, Node>>);

static_assert(name_of(NoiseFamily::heavy_tailed) == "heavy-tailed" &&
              name_of(NoiseFamily::custom) == "custom");
PIN(std::string_view, a<FittedNoise>().name());
static_assert(std::same_as<NoiseParameters, ByName<std::variant<double, List<double>>>>);
PIN(CustomFamily, noise_family<Spikes>());
PIN(Text, a<CustomFamily>().name);
PIN(CustomNoise, one_of(CustomNoise::of(a<Spikes>()), a<CustomFamily>().fit(a<List<Residual>>()),
                        a<CustomFamily>().load(a<NoiseParameters>())));
PIN(Spikes, a<CustomNoise>().as<Spikes>());
static_assert(NoisePolicy<CustomNoise> && NoisePolicy<FittedFailures> && NoisePolicy<FittedStragglers> &&
              NoisePolicy<Extrapolation>);
PIN(void, a<FittedFailures>().validate());
PIN(void, a<FittedStragglers>().validate());

// Its `explanations` are of an internal type, so only the other members are held, and only by name.
const Extrapolation& doubt();
PIN(List<RunSize>, doubt().recorded);
PIN(double, one_of(doubt().of_overheads, doubt().of_types, doubt().within_types, doubt().scale));
static_assert(std::same_as<decltype(Extrapolation::summaries), std::set<Text, std::less<>>>);
PIN(void, own<Extrapolation>().allow_for_scale(a<Workflow<Job>>(), 2));
PIN(void, doubt().validate());
PIN(Maybe<Reach>, doubt().reach(a<WorkflowOnCloud>()));
PIN(RunSize, one_of(RunSize::of(a<WorkflowOnCloud>()), a<Reach>().next_run()));
PIN(double, a<Reach>().distance());
static_assert(std::regular<RunSize>);

}  // namespace v1_1::calibrate_room
