// From the options to a simulation, and to the lines that say what was simulated.
#include <algorithm>
#include <array>
#include <set>

#include <virga/calibrate/apply.hpp>
#include <virga/io/detail/engines/launch_runs.hpp>
#include <virga/io/detail/specs/built_in.hpp>
#include <virga/io/model_file.hpp>
#include <virga/report/detail/text/pipeline.hpp>
#include <virga/report/human.hpp>
#include <virga/report/text_calibration.hpp>

#include "options.hpp"

namespace cli {
namespace {

/// "8 VMs, 16 cores". The VMs of an `elastic` fleet are the most that it may hold.
std::string fleet_text(const virga::WorkflowOnCloud& scene, bool elastic = false) {
  std::size_t cores = 0;
  for (const virga::VmId vm : scene.vms()) cores += static_cast<std::size_t>(scene.vm_type(vm).cores);
  std::size_t hosts = 0;
  for (const virga::DataCentre& centre : scene.platform().data_centres) {
    for (const virga::HostGroup& group : centre.hosts) hosts += group.count;
  }
  return virga::detail::cat(elastic ? "up to " : "", virga::report::count_text(scene.vms().size(), "VM"),
                            ", ", virga::report::count_text(cores, "core"),
                            hosts > 0 ? ", on " + virga::report::count_text(hosts, "host") : "");
}

/// "incoming data, 31.3 MB/s for each VM". It is empty if no link has a limit.
std::string network_text(const virga::WorkflowOnCloud& scene) {
  const virga::Network& network = scene.platform().network;
  virga::BytesPerSecond least = virga::BytesPerSecond::unlimited();
  virga::BytesPerSecond most{};
  for (const virga::VmId vm : scene.vms()) {
    least = std::min(least, scene.vm_type(vm).bandwidth);
    most = std::max(most, scene.vm_type(vm).bandwidth);
  }
  const bool storage_is_limited = network.storage_bandwidth < virga::BytesPerSecond::unlimited();
  if (least == virga::BytesPerSecond::unlimited() && !storage_is_limited) return "";
  constexpr std::array models{"incoming data", "direct transfers", "data through storage"};
  return virga::detail::cat(
      models[static_cast<std::size_t>(network.data)], ", ", virga::report::bandwidth_text(least),
      least < most ? " to " + virga::report::bandwidth_text(most) : "", " for each VM",
      storage_is_limited ? ", " + virga::report::bandwidth_text(network.storage_bandwidth) + " for storage"
                         : "",
      network.shared_links ? ", shared links" : "");
}

/// "by the second, at least 60 s". It is empty for free VMs with the default billing.
std::string billing_text(const virga::WorkflowOnCloud& scene) {
  const virga::Billing& billing = scene.platform().billing;
  virga::Money dearest = 0;
  virga::Seconds least = virga::forever;
  virga::Seconds most{};
  for (const virga::VmId vm : scene.vms()) {
    const virga::Seconds minimum = billing.minimum.value_or(scene.vm_type(vm).minimum_billed);
    least = std::min(least, minimum);
    most = std::max(most, minimum);
    dearest = std::max(dearest, scene.vm_type(vm).price_per_hour);
  }
  if (dearest == 0 && billing == virga::Billing()) return "";
  std::string text = billing.period == virga::Seconds(1)
                         ? "by the second"
                         : "in periods of " + virga::report::duration_text(billing.period);
  if (most > billing.period)
    text += ", at least " + virga::report::duration_text(most) + (least < most ? " for some types" : "");
  if (billing.shutdown_margin > virga::Seconds(0))
    text += ", with a shutdown margin of " + virga::report::duration_text(billing.shutdown_margin);
  return dearest == 0 ? text + "; the VMs have no price" : text;
}

/// The file's name without its folder and ending, made unique by a number.
std::string part_name(const std::string& spec, std::set<std::string>& taken) {
  const std::string stem = std::filesystem::path(spec).stem().string();
  std::string name = stem;
  for (int number = 2; !taken.insert(name).second; ++number) name = virga::detail::cat(stem, "-", number);
  return name;
}

std::string plus_list(const std::vector<std::string>& specs) {
  std::string list;
  for (const std::string& spec : specs) list += (list.empty() ? "" : " + ") + spec;
  return list;
}

void add_unless_empty(Inputs& lines, const char* name, const std::string& value) {
  if (!value.empty()) lines.emplace_back(name, value);
}

}  // namespace

void Scenario::declare(Command& command, Leave leave) {
  left_out_ = leave;
  command.section = "What to simulate";
  if (!leave.workflow) {
    command.argument("WORKFLOW", workflows, workflow_help() + ". Several share the fleet");
    command.option("--start", "TIME", starts, "When a workflow begins; give it once for each. Default: 0");
    trace.declare(command);
  }
  if (!leave.cloud) command.option("--cloud", "CLOUD", cloud, cloud_help() + ". Default: unlimited");
  if (!leave.scheduler)
    command.option("--scheduler", "SPEC", scheduler,
                   scheduler_help() + ". Default: greedy, or backfill for a trace or its model");
  command.option("--autoscaler", "SPEC", autoscaler, autoscaler_help() + ". Default: none, a fixed fleet");
  command.option("--noise", "SPEC", noises, noise_help() + ". Default: none");
  command.option("--model", "FILE", model,
                 "Task times, noise and engine overheads from 'virga calibrate'. A --noise beside it "
                 "replaces its noise");
  command.option(
      "--retries", "N", retries.limit,
      virga::detail::cat("How often a task may fail before the run has failed. Default: ", retries.limit));
  command.option("--retry-delay", "TIME", retries.delay,
                 "From a failure until the task is ready again. Default: 0");
  changes.declare(command);
  command.section = "Options";
}

virga::Workflow<> Scenario::load_workflow() {
  if (!starts.empty() && starts.size() != workflows.size()) {
    throw UsageError(virga::detail::cat("there are ", virga::report::count_text(workflows.size(), "workflow"),
                                        " and ", starts.size(), " --start; give one for each"));
  }
  if (!model.empty()) model_ = warned(virga::io::read_model(model, read_options()));
  if (model_ && !noises.empty()) model_->noise = {};
  if (model_) recorded_ = model_->machine;
  if (workflows.size() == 1 && starts.empty()) return with_model(load_one(workflows.front()), "");
  virga::Workflow<> all;
  std::set<std::string> taken;
  for (std::size_t i = 0; i < workflows.size(); ++i) {
    const std::string name = part_name(workflows[i], taken);
    all.merge(with_model(load_one(workflows[i]), name), name, starts.empty() ? virga::Seconds() : starts[i]);
  }
  return all;
}

virga::Workflow<> Scenario::load_one(const std::string& spec) {
  virga::io::Pipeline pipeline = trace.load(spec, model_.has_value());
  if (!pipeline.launches.empty()) {
    std::vector<std::string> warnings;
    virga::detail::formats::estimate_unknown_times(pipeline.workflow, warnings);
    warn(warnings);
    if (!recorded_ && pipeline.machine_is_guessed)
      guess_ = virga::detail::located(pipeline.workflow.source()) + pipeline.machine_source;
    if (!recorded_) recorded_ = pipeline.machine();
    if (recorded_fleet_.empty()) recorded_fleet_ = virga::detail::fleet_label(pipeline.main().fleet);
  }
  if (recorded_) default_scheduler = "backfill";
  return std::move(pipeline.workflow);
}

virga::Workflow<> Scenario::with_model(virga::Workflow<> flow, const std::string& part) {
  if (!model_) return flow;
  // A model prefers the times that it learnt on the same fleet.
  if (!cloud.empty() && !named_cloud_) named_cloud_ = cli::load_cloud(cloud, recorded_);
  virga::AppliedModel modelled =
      virga::apply_model(*model_, std::move(flow), named_cloud_.value_or(virga::Cloud<>()));
  times_from_.emplace_back(name_of(modelled.times));
  times_lines_.emplace_back("", virga::detail::located(part) + modelled.description);
  return std::move(modelled.workflow);
}

virga::Cloud<> Scenario::load_cloud(const std::string& spec) const {
  // A file may be a pipe, which can be read only once.
  virga::Cloud<> loaded = named_cloud_ && spec == cloud
                              ? *named_cloud_
                              : cli::load_cloud(spec.empty() ? "unlimited" : spec, recorded_);
  if (virga::detail::formats::needs_recorded(spec) && !guess_.empty()) warn(std::exchange(guess_, ""));
  adjust(loaded);
  return loaded;
}

void Scenario::adjust(virga::Cloud<>& other) const {
  if (model_) other.overheads = model_->overheads;
  changes.apply(other);
}

virga::Simulation<> Scenario::with_policies(const virga::Simulation<>& plain) const {
  virga::Simulation<> result = plain.retries(retries);
  if (model_ && noises.empty()) result = result.noise(model_->noise);
  for (const std::string& spec : noises) result = result.noise(parse_noise(spec));
  result = result.scheduler(parse_scheduler(scheduler.empty() ? default_scheduler : scheduler));
  if (!autoscaler.empty()) result = result.autoscaler(parse_autoscaler(autoscaler));
  return result;
}

Inputs Scenario::inputs(const virga::WorkflowOnCloud& scene) const {
  Inputs lines;
  const std::string tasks = virga::report::count_text(scene.task_count(), "task");
  if (!left_out_.workflow) lines.emplace_back("Workflow", plus_list(workflows) + " (" + tasks + ")");
  if (!left_out_.cloud) {
    const bool elastic =
        parse_scheduler(scheduler.empty() ? default_scheduler : scheduler).bound().leases_vms ||
        parse_autoscaler(autoscaler.empty() ? "none" : autoscaler).bound().leases_vms;
    lines.emplace_back("Cloud", cloud.empty()          ? "unlimited (the default: a VM for every task)"
                                : cloud == "unlimited" ? "unlimited (a VM for every task)"
                                                       : cloud + " (" + fleet_text(scene, elastic) + ")");
    add_unless_empty(lines, "Network", network_text(scene));
    add_unless_empty(lines, "Billing", billing_text(scene));
  }
  const auto is_recorded = [&](virga::VmId vm) { return scene.vm_type(vm).name == virga::io::recorded_type; };
  if (const auto vm = std::find_if(scene.vms().begin(), scene.vms().end(), is_recorded);
      vm != scene.vms().end()) {
    const virga::Vm& machine = scene.vm_type(*vm);
    lines.emplace_back(
        "Recorded", virga::detail::machine_text(machine) +
                        (machine.price_per_hour == 1
                             ? "; at $1 an hour, so that costs count machine-hours, unless --price is given"
                             : ""));
  }
  if (!left_out_.scheduler)
    lines.emplace_back("Scheduler", scheduler.empty() ? default_scheduler + " (the default)" : scheduler);
  add_unless_empty(lines, "Autoscaler", autoscaler);
  add_unless_empty(lines, "Model", model.string());
  lines.insert(lines.end(), times_lines_.begin(), times_lines_.end());
  lines.emplace_back("Noise", !noises.empty() ? plus_list(noises)
                              : model_        ? "the model's: " + virga::report::noise_text(model_->noise)
                                              : "none (the default)");
  if (!left_out_.cloud && scene.platform().overheads != virga::Overheads()) {
    lines.emplace_back("Overheads", virga::report::overheads_text(scene.platform().overheads));
  }
  return lines;
}

}  // namespace cli
