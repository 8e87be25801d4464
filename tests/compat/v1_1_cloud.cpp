#include <virga/virga.hpp>

#include "v1_1_pins.hpp"

namespace v1_1::cloud_room {

PIN_FIELDS(Billing, (period, Seconds), (minimum, Maybe<Seconds>), (shutdown_margin, Seconds),
           (price_per_gb_moved, Money), (price_per_gb_hour_stored, Money),
           (free_if_interrupted_within, Seconds));
PIN_FIELDS(Bill, (vms, Money), (transfer, Money), (storage, Money), (periods, double),
           (surplus_credits, Money));
PIN_FIELDS(TaskCaps, (overall, Count), (by_type, ByName<Count>));
PIN_FIELDS(Platform, (network, Network), (billing, Billing), (overheads, Overheads),
           (data_centres, List<DataCentre>), (background, BackgroundLoad), (source, Text),
           (contention, Contention), (caps, TaskCaps), (energy_from, EnergyFrom), (wait_for_fleet, bool));
PIN_FIELDS(Contention, (io_bandwidth, BytesPerSecond), (io_growth, double), (node_slowdown, double),
           (io_queue, bool));
PIN_FIELDS(Credits, (per_hour, double), (max_accrued, double), (balance, CreditBalance), (fall_time, Seconds),
           (launches_per_day, Count), (surplus_price, Maybe<Money>));
PIN_FIELDS(FileBandwidth::Point, (size, Bytes), (bandwidth, BytesPerSecond));
PIN_FIELDS(FileBandwidth, (points, List<FileBandwidth::Point>));
PIN_FIELDS(Host, (name, Text), (cores, int), (memory, Bytes), (boot, Seconds), (shutdown, Seconds),
           (power, PowerModel), (speed, double), (io_bandwidth, BytesPerSecond),
           (external_bandwidth, BytesPerSecond));
PIN_FIELDS(Network, (data, DataModel), (shared_links, bool), (storage_bandwidth, BytesPerSecond),
           (storage_capacity, Bytes), (file_bandwidth, FileBandwidth));
PIN_FIELDS(PriceList::LeftOut, (name, Text), (reason, Text));
PIN_FIELDS(PriceList, (source, Text), (region, Text), (types, List<Vm>),
           (left_out, List<PriceList::LeftOut>));
PIN_FIELDS(Vm, (name, Text), (cores, int), (speed, double), (memory, Bytes), (bandwidth, BytesPerSecond),
           (io_bandwidth, BytesPerSecond), (external_bandwidth, BytesPerSecond), (price_per_hour, Money),
           (minimum_billed, Seconds), (image, Bytes), (boot, Seconds), (expected_boot, Maybe<Seconds>),
           (expected_boot_per_booting_vm, Seconds), (credits, Maybe<Credits>),
           (interruptions_per_hour, double), (data_centre, Text), (threads_per_core, int),
           (spot_price, Maybe<Money>), (architecture, Text));
static_assert(std::regular<TaskCaps> && std::regular<Contention> && std::regular<FileBandwidth> &&
              std::regular<FileBandwidth::Point>);
PIN(bool, one_of(a<TaskCaps>().empty(), a<Contention>().shares_io()));
PIN(BytesPerSecond, one_of(a<Contention>().io_bandwidth_with(2), a<FileBandwidth>().at(1_MB),
                           ec2::measured_bandwidth("bwa/t2.small")));
PIN(Seconds, a<FileBandwidth>().time(1_MB));
PIN(EnergyFrom, one_of(EnergyFrom::time_zero, EnergyFrom::first_task));
PIN(Vm, one_of(with_unlimited_credits(a<Vm>()), with_unlimited_credits(a<Vm>(), 0.1), spot(a<Vm>(), 0.1)));
PIN(double, a<Billing>().periods(a<Vm>(), 1h, true));

static_assert(VmCandidate<Vm> && VmCandidate<Node> && !VmCandidate<int>);
PIN(Cloud<>, a<Cloud<Node>>().described());
static_assert(std::convertible_to<Cloud<Node>, Cloud<>>);

// The members that it had as `Scene` are pinned with 1.0.
static_assert(std::same_as<WorkflowOnCloud, Scene>);
PIN(bool, one_of(a<WorkflowOnCloud>().is_join(TaskId()), a<WorkflowOnCloud>().runs_on(TaskId(), VmId())));
PIN(Count, one_of(a<WorkflowOnCloud>().task_count(), a<WorkflowOnCloud>().placement_class(TaskId())));

}  // namespace v1_1::cloud_room
