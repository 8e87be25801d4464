// The warnings for options that have no effect under the other options.
#include "effects.hpp"

#include <algorithm>
#include <set>

#include <virga/cloud/price_list.hpp>
#include <virga/io/contention_spec.hpp>
#include <virga/io/detail/text/spec_reader.hpp>

#include "options.hpp"

namespace cli {
namespace {

bool any_above_zero(std::span<const double> values) {
  return std::ranges::any_of(values, [](double value) { return value > 0; });
}

bool is_limited(virga::BytesPerSecond rate) { return rate < virga::BytesPerSecond::unlimited(); }

unsigned hooks_of(const virga::BasicSimulation& simulation) {
  unsigned hooks = 0;
  for (const virga::detail::BoundNoise& part : simulation.setup()->noise) hooks |= part.hooks;
  return hooks;
}

std::string policy_name(const std::string& spec) {
  return virga::detail::formats::SpecReader("policy", spec).name();
}

bool has_key(const std::string& spec, const char* key) {
  virga::detail::formats::SpecReader reader("policy", spec);
  std::string first;
  std::string value;
  if (spec.find('=') >= spec.find(',')) reader.read("", first);  // A first value may lack its key.
  reader.read(key, value);
  return !value.empty();
}

void add_effects(Effects& effects, const virga::detail::Setup& setup) {
  const virga::detail::FlatWorkflow& flow = setup.flow();
  const virga::Network& network = setup.platform().network;
  const auto any_vm = [&](auto holds) { return std::ranges::any_of(setup.fleet().kinds, holds); };
  const bool stores = network.data != virga::DataModel::incoming;
  const bool moves = (stores && any_above_zero(flow.output_bytes)) ||
                     std::ranges::any_of(flow.ids(), [&](virga::TaskId task) {
                       return flow.input_bytes[task] > 0 && flow.measured_transfer[task] < 0;
                     });
  const bool images = any_vm([](const virga::Vm& vm) { return vm.image > virga::Bytes(); });
  const bool uses_storage = (stores && moves) || images;
  const bool slow = any_vm([](const virga::Vm& vm) { return is_limited(vm.bandwidth); }) ||
                    (uses_storage && is_limited(network.storage_bandwidth));
  const bool boots = any_vm([](const virga::Vm& vm) { return vm.boot > virga::Seconds(); });
  const bool hosts = !setup.platform().data_centres.empty();
  effects.has_inputs |= any_above_zero(flow.input_bytes);
  effects.has_data |= effects.has_inputs || any_above_zero(flow.output_bytes);
  effects.moves_files |= moves;
  effects.has_images |= images;
  effects.has_slow_links |= slow;
  effects.uses_storage_link |= uses_storage;
  effects.transfers_take_time |=
      (moves && (slow || !network.file_bandwidth.points.empty())) || any_above_zero(flow.measured_transfer);
  effects.keeps_files_on_vms |= network.data == virga::DataModel::direct && moves;
  effects.has_io |= any_above_zero(flow.io_bytes);
  effects.has_several_cores |= any_vm([](const virga::Vm& vm) { return vm.cores > 1; });
  effects.has_credits |= any_vm([](const virga::Vm& vm) { return vm.credits.has_value(); });
  effects.has_hosts |= hosts;
  effects.boots |= boots;
  effects.takes_time_to_start |= boots || hosts || (images && slow);
  effects.has_fixed_fleet |= !setup.is_elastic();
  effects.can_fail |= any_vm([](const virga::Vm& vm) { return vm.interruptions_per_hour > 0; });
}

bool has_more_tasks_than(const virga::TaskCaps& caps, const virga::WorkflowOnCloud& scene) {
  const virga::detail::FlatWorkflow& flow = *scene.data().flow;
  const auto is_passed = [&](const auto& cap) {
    const auto is_of_type = [&](virga::TaskId task) { return scene.type(task) == cap.first; };
    return static_cast<std::size_t>(std::ranges::count_if(flow.ids(), is_of_type)) > cap.second;
  };
  return (caps.overall > 0 && scene.task_count() > caps.overall) ||
         std::ranges::any_of(caps.by_type, is_passed);
}

constexpr const char* no_data = "no task reads or writes any bytes";
constexpr const char* no_moves = "no task moves bytes, or their transfer times were measured";
constexpr const char* no_links = "no link has a limit; see --bandwidth";

}  // namespace

Effects::Effects(std::span<const virga::BasicSimulation> simulations) {
  for (const virga::BasicSimulation& simulation : simulations) {
    add_effects(*this, *simulation.setup());
    can_fail |= (hooks_of(simulation) & (virga::detail::failure_hook | virga::detail::crash_hook)) != 0;
    is_random |= can_fail || hooks_of(simulation) != 0 || has_hosts;
  }
}

void warn_unless(bool has_effect, const std::string& option, const std::string& reason) {
  if (!has_effect) warn_once({option + " has no effect: " + reason});
}

void CloudChanges::check_network(const Effects& effects, const virga::Network& network) const {
  if (is_limited(network.storage_bandwidth)) {
    warn_unless(effects.uses_storage_link,
                storage_bandwidth_ ? "--storage-bandwidth" : "the cloud's storage_bandwidth",
                network.data == virga::DataModel::incoming
                    ? "in the data model 'incoming' no file passes through storage; give --data storage or "
                      "--data direct"
                    : no_moves);
  }
  if (network.shared_links) {
    const bool moves = effects.moves_files || effects.has_images;
    warn_unless(moves && effects.has_slow_links,
                shared_links_ ? "--shared-links" : "the cloud's shared_links", moves ? no_links : no_moves);
  }
  if (!data_.empty() && data_ != "incoming") {
    warn_unless(effects.has_data, "--data", no_data);
    if (effects.has_data && !effects.transfers_take_time && !price_moved_ && !price_stored_ &&
        !storage_capacity_)
      warn_once({"--data has no effect on transfer times: " + std::string(no_links)});
  }
  if (bandwidth_) warn_unless(effects.moves_files || effects.has_images, "--bandwidth", no_moves);
  if (!file_bandwidth_.empty()) warn_unless(effects.moves_files, "--file-bandwidth", no_moves);
  if (storage_capacity_) warn_unless(effects.has_data, "--storage-capacity", no_data);
  if (price_moved_) warn_unless(effects.has_data, "--transfer-price", no_data);
  if (price_stored_) warn_unless(effects.has_data, "--storage-price", no_data);
  if (image_) warn_unless(effects.has_slow_links, "--image", no_links);
}

void CloudChanges::check_effects(const Effects& effects, const virga::WorkflowOnCloud& scene,
                                 bool has_broker) const {
  const virga::Platform& platform = scene.platform();
  check_network(effects, platform.network);
  if (overheads_.find("staging") != std::string::npos)
    warn_unless(effects.has_inputs, "staging_bandwidth", "no task reads any bytes");
  if (overheads_.find("input") != std::string::npos) {
    warn_unless(std::ranges::any_of(scene.data().flow->input_count, [](auto count) { return count > 0; }),
                "input_cost", "no task has an input or a parent");
  }
  if (!contention_.empty()) {
    const virga::Contention given = virga::io::parse_contention(contention_);
    if (given.shares_io())
      warn_unless(effects.has_io, "io_bandwidth",
                  "no task has io_bytes; a task table or a model with contention gives them");
    if (given.io_growth != 0 || given.io_queue)
      warn_unless(platform.contention.shares_io(), given.io_queue ? "io_queue" : "io_growth",
                  "it needs an io_bandwidth");
    if (given.node_slowdown > 0)
      warn_unless(effects.has_several_cores, "node_slowdown", "no VM has more than one core");
  }
  // A cap of 0 lifts one of the model's or the cloud's.
  if (!caps_.empty() && !platform.caps.empty())
    warn_unless(has_more_tasks_than(platform.caps, scene), "--cap", "there are no more tasks than it allows");
  if (minimum_ > virga::Seconds())
    warn_unless(minimum_ > platform.billing.period, "--billing-minimum",
                "it is no longer than the billing period");
  if (margin_) warn_unless(has_broker, "--shutdown-margin", "only the schedulers asap and afap heed it");
  if (unlimited_credits_) warn_unless(effects.has_credits, "--unlimited-credits", "no VM is burstable");
  if (!energy_from_.empty())
    warn_unless(effects.has_hosts, "--energy-from", "the cloud has no hosts; try --cloud lpds");
  if (wait_for_fleet_) {
    warn_unless(effects.has_fixed_fleet, "--wait-for-fleet", "the VMs are leased as they are needed");
    warn_unless(effects.takes_time_to_start, "--wait-for-fleet", "all VMs are up at once; see --boot");
  }
}

void Scenario::check_noise(const Effects& effects, const virga::Simulation<>& simulation) const {
  using namespace virga::detail;
  for (const std::string& spec : noises) {
    const virga::Simulation<> alone = simulation.without_noise().noise(parse_noise(spec));
    const std::string option = "--noise " + spec;
    if (hooks_of(alone) == boot_hook)
      warn_unless(effects.boots, option, "no VM takes time to boot; see --boot");
    if ((hooks_of(alone) & transfer_hook) != 0 &&
        (has_key(spec, "ft") || has_key(spec, "ft_sd") || has_key(spec, "transfer")))
      warn_unless(effects.transfers_take_time, "the transfer noise of " + option,
                  "no transfer takes any time");
    if (has_key(spec, "sd_io")) warn_unless(effects.has_io, "sd_io in " + option, "no task has io_bytes");
  }
}

Effects Scenario::check_effects(const std::vector<virga::Simulation<>>& simulations,
                                std::vector<std::string> schedulers, std::uint64_t seed) const {
  const Effects effects(std::vector<virga::BasicSimulation>(simulations.begin(), simulations.end()));
  const virga::WorkflowOnCloud& scene = simulations.front().scene();
  if (schedulers.empty()) schedulers.push_back(scheduler.empty() ? default_scheduler : scheduler);
  std::set<std::string> names;
  for (const std::string& spec : schedulers) names.insert(policy_name(spec));
  changes.check_effects(effects, scene, names.contains("asap") || names.contains("afap"));
  check_noise(effects, simulations.front());
  if (names.contains("data-aware")) {
    warn_unless(
        effects.keeps_files_on_vms, "the scheduler data-aware",
        effects.has_data ? "it is the greedy queue, since only --data direct leaves files on VMs" : no_data);
  }
  const bool only_orders = std::set<std::string>{"backfill", "heft", "peft", "min-min", "max-min"}.contains(
      policy_name(scheduler));
  if (only_orders && !left_out_.cloud && (cloud.empty() || cloud == "unlimited")) {
    warn_unless(effects.is_random || effects.keeps_files_on_vms ||
                    scene.platform().overheads != virga::Overheads() || !effects.has_fixed_fleet ||
                    !scene.platform().caps.empty() || scene.platform().contention != virga::Contention(),
                "--scheduler", "on the unlimited cloud no task waits for a VM; see --cloud");
  }
  if (retries.limit != virga::Retries().limit) warn_unless(effects.can_fail, "--retries", "nothing can fail");
  if (retries.delay > virga::Seconds()) warn_unless(effects.can_fail, "--retry-delay", "nothing can fail");
  if (seed != 1) {
    warn_unless(effects.is_random || names.contains("late") || names.contains("random-cloning"), "--seed",
                "nothing in these runs is random. A generator takes its own, as in random:50,seed=2");
  }
  if (const auto prices = catalog.read_options({}).prices) {
    const auto is_listed = [&](const virga::Vm& vm) {
      return std::ranges::count(prices->types, vm.name, &virga::Vm::name) > 0;
    };
    const auto uses_list = [&](const virga::Simulation<>& of) {
      return std::ranges::any_of(of.setup()->fleet().kinds, is_listed);
    };
    warn_unless(std::ranges::any_of(simulations, uses_list), "--catalog", "the cloud has none of its types");
  }
  return effects;
}

}  // namespace cli
