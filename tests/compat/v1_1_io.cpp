#include <virga/io.hpp>

#include "v1_1_files.hpp"

namespace v1_1::io_room {

using namespace virga::io;

const Path& path();
const ReadOptions& options();

PIN_FIELDS(ExperimentSetting, (workflow, Maybe<Workflow<>>), (cloud, Maybe<Cloud<>>),
           (scheduler, Maybe<scheduler::Any>), (recorded_cloud, Text));
PIN_FIELDS(TracedAttempt, (task, Maybe<TaskId>), (process, Text), (status, TracedStatus),
           (host, Maybe<Count>), (submit, Maybe<Seconds>), (end, Maybe<Seconds>), (runtime, Maybe<Seconds>),
           (script, Maybe<Seconds>), (cpu_time, Maybe<Seconds>), (cores, int), (memory, Bytes),
           (peak_memory, Maybe<Bytes>), (read, Maybe<Bytes>), (written, Maybe<Bytes>));
PIN_FIELDS(ProcessTimes, (process, Text), (tasks, Count), (computing, Seconds), (staging, Seconds),
           (waiting, Seconds), (failed, Seconds), (cpu_time, Seconds), (peak_memory, Bytes));
PIN_FIELDS(Launch, (source, Text), (attempts, List<TracedAttempt>), (makespan, Maybe<Seconds>),
           (cut_short, bool), (fleet, Cloud<>), (began, Maybe<Seconds>), (hosts, List<Text>));
PIN_FIELDS(EdgeSources, (dag, Text), (logged, Count), (by_tags, Count), (by_process, Count),
           (by_timing, Count));
PIN_FIELDS(Pipeline, (workflow, Workflow<>), (launches, List<Launch>), (main_index, Count),
           (edges, EdgeSources), (machine_source, Text), (machine_is_guessed, bool), (defined_vms, List<Vm>));
PIN_FIELDS(ReadOptions, (decompress, Decompressor), (limits, Limits), (dag, Path),
           (prices, std::shared_ptr<const PriceList>));
static_assert(std::string_view(recorded_type) == "recorded");
PIN(TracedStatus, one_of(TracedStatus::finished, TracedStatus::cached, TracedStatus::failed,
                         TracedStatus::ignored, TracedStatus::unfinished));
PIN(bool, one_of(a<TracedAttempt>().is_done(), a<Launch>().is_whole()));
PIN(Maybe<Seconds>, a<TracedAttempt>().start());
PIN(Seconds, a<ProcessTimes>().held());
PIN(Count, one_of(a<Launch>().count(TracedStatus::cached), a<Launch>().failed_attempts()));
PIN(List<ProcessTimes>, a<Launch>().by_process());
PIN(Launch, a<Pipeline>().main_launch());
PIN(Vm, a<Pipeline>().machine());
PIN(Loaded<Pipeline>, one_of(read_pipeline(path()), read_pipeline(path(), options()), load_pipeline("spec"),
                             load_pipeline("spec", options(), path())));
PIN(Schedule, io::recorded_schedule(a<Pipeline>(), a<Launch>()));

PIN(Loaded<Cloud<>>,
    one_of(load_cloud_with(a<Vm>(), "spec"), load_cloud_with(std::nullopt, "spec", options(), path())));
PIN(Loaded<PriceList>,
    one_of(read_price_list(path()), read_price_list(path(), "region", options()), parse_price_list("bytes"),
           parse_price_list("bytes", "region", "name", options())));
PIN(Loaded<Model>,
    one_of(read_model<Spikes>(path()), read_model<Spikes, noise::Resampled>(path(), options())));
PIN(List<Text>, one_of(write_workflow(a<Workflow<Job>>(), path()),
                       write_workflow(a<Workflow<Job>>(), own<std::ostream>(), WorkflowFormat::dot)));

PIN(Contention, one_of(parse_contention("none"), parse_contention("none", a<Contention>())));
PIN(TaskCaps, one_of(parse_cap("1"), parse_cap("1", a<TaskCaps>())));
PIN(FileBandwidth, parse_file_bandwidth("none"));
PIN(forecast::FittingOptions, parse_fitting("P=1"));
PIN(List<Text>, noise_warnings("none"));

PIN(Json, one_of(scaling_json(a<ScalingCurve>()), low_errors_json(a<forecast::LowErrors>()),
                 pipeline_json(a<Pipeline>()), result_json(a<Result>()), result_json(a<Result>(), 1h)));

template <class T>
concept Converts = requires(Json& json, const T& value) { to_json(json, value); };
template <class... Types>
constexpr bool converts = (Converts<Types> && ...);
static_assert(converts<Distribution<>, Distribution<Seconds>, Result, Outcome, Schedule, Criticality,
                       Comparison, FleetPlan, ScalingCurve, Calibration, Validation, Sensitivity, Model,
                       forecast::Evaluation, Pipeline>);

}  // namespace v1_1::io_room
