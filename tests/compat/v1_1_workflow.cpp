#include <virga/virga.hpp>

#include "v1_1_pins.hpp"

namespace v1_1::workflow_room {

PIN(Span<double>, a<Distribution<Seconds>>().values());

PIN_FIELDS(Analysis, (tasks, Count), (edges, Count), (tasks_without_runtime, Count), (total_runtime, Seconds),
           (data_bytes, Bytes), (edge_bytes, Bytes), (input_bytes, List<Bytes>), (output_bytes, List<Bytes>),
           (topological_order, List<TaskId>), (level, List<Count>), (level_widths, List<Count>),
           (upward_rank, List<Seconds>), (downward_rank, List<Seconds>), (critical_path, Seconds),
           (critical_tasks, List<TaskId>), (joins, Count), (edges_without_data, Count));
PIN_FIELDS(Task, (name, Text), (type, Text), (runtime, Maybe<Seconds>), (estimate, Maybe<Seconds>),
           (transfer, Maybe<Seconds>), (cores, int), (memory, Bytes), (input_bytes, Bytes),
           (output_bytes, Bytes), (io_bytes, Bytes), (external_bytes, Bytes), (release, Seconds),
           (is_join, bool));
static_assert(TaskCandidate<Task> && TaskCandidate<Job> && !TaskCandidate<int>);

const Workflow<Job>& jobs();
PIN(Workflow<Job>, a<Workflow<>>().transform(a<Job (*)(const Task&)>()));
PIN(Workflow<Job>, a<Workflow<>>().transform(a<Job (*)(const Task&, TaskId)>()));
PIN(Task, jobs().description(TaskId()));
PIN(void, own<Workflow<Job>>().describe_as(TaskId(), a<Task>()));
PIN(Workflow<>, jobs().described());
static_assert(std::convertible_to<Workflow<Job>, Workflow<>>);

PIN(List<bool>, belongs_to_a_sample(jobs()));
PIN(Workflow<Job>, scale_samples(jobs(), 2));
PIN(Workflow<>, one_of(generate::cybershake(50), generate::ligo(50), generate::sipht(50)));
PIN(Workflow<>, one_of(generate::cybershake(50, {.seed = 2}), generate::ligo(50, {.seed = 2}),
                       generate::sipht(50, {.seed = 2})));

}  // namespace v1_1::workflow_room
