// From --background to a scaled job log behind the cloud, and to the lines that say how it was scaled.
#include "background.hpp"

#include <algorithm>
#include <limits>

#include <virga/forecast/background.hpp>
#include <virga/forecast/synthetic_load.hpp>
#include <virga/io/job_log.hpp>
#include <virga/io/launch.hpp>
#include <virga/report/human.hpp>

namespace cli {
namespace {

virga::io::JobLog load_job_log(const std::string& spec) {
  const std::string seeded = "synthetic:";
  std::error_code ignored;
  if (std::filesystem::exists(spec, ignored) || (spec != "synthetic" && !spec.starts_with(seeded)))
    return warned(virga::io::read_job_log(spec, read_options()));
  virga::forecast::SyntheticLoadOptions load;
  if (spec.starts_with(seeded)) {
    load.seed = read_whole(spec.substr(seeded.size()), "the seed of --background", 0,
                           std::numeric_limits<std::uint64_t>::max());
  }
  return {.jobs = virga::forecast::synthetic_load(load)};
}

}  // namespace

Option& Background::declare(Command& command) {
  const std::string section = std::exchange(command.section, "Background load");
  Option& log =
      command.option("--background", "LOG", log_,
                     "Other tenants' jobs: an SWF or GWF file, synthetic, or synthetic:SEED. It needs a "
                     "cloud with hosts. Behind it, lpds has --overcommit 2 by default");
  command
      .option("--background-full", "SHARE", full_,
              "Scale the jobs' cores until they fill the cloud for this share of the time. Default: 10%")
      .needs("--background");
  command.option("--background-scale", "FACTOR", scale_, "Instead, multiply the jobs' cores by this")
      .needs("--background")
      .excludes("--background-full");
  command.section = section;
  return log;
}

/// A trace shows no hosts below its machines, but other tenants need some.
static void add_recorded_hosts(virga::Cloud<>& cloud) {
  const auto is_recorded = [](const virga::VmGroup<>& group) {
    return group.vm.name == virga::io::recorded_type;
  };
  if (!cloud.data_centres.empty() || !std::ranges::any_of(cloud.groups(), is_recorded)) return;
  virga::DataCentre& centre =
      cloud.data_centres.emplace_back(virga::DataCentre{.name = virga::io::recorded_type, .overcommit = 2});
  for (const auto& [count, vm] : cloud.groups())
    centre.hosts.push_back({count, {.name = vm.name, .cores = vm.cores}});
  warn(
      "each machine is taken to have a host of its own size, which offers its cores to other tenants too; "
      "give a cloud file with data_centres for the real hosts");
}

void Background::apply(virga::Cloud<>& cloud) {
  using namespace virga::report;
  using virga::detail::cat;
  const virga::forecast::ScalingOptions scaling{full_.value_or(virga::forecast::ScalingOptions().full),
                                                scale_};
  if (scaling.full <= 0 || scaling.full >= 1)
    throw UsageError("--background-full must be above 0 and below 100%");
  if (scale_ == 0.0) throw UsageError("--background-scale must be above 0");
  add_recorded_hosts(cloud);
  double offered = 1;
  for (virga::DataCentre& centre : cloud.data_centres) {
    const bool is_built_in = cloud.source.empty() && centre.name == "lpds";
    centre.overcommit = overcommit.value_or(is_built_in ? 2 : centre.overcommit);
    offered = std::max(offered, centre.overcommit);
  }

  virga::io::JobLog log = load_job_log(log_);
  const std::size_t skipped = log.skipped();
  const virga::forecast::ScaledLog scaled =
      virga::forecast::set_background(cloud, std::move(log.jobs), scaling);
  if (scaled.full > 0.5)
    warn(cat("at this scale the jobs swamp the cloud: it is full ", percent_text(scaled.full, 0),
             " of the time"));
  inputs_ = {
      {"Background", log_},
      {"Jobs", cat(count_text(scaled.jobs), " over ", duration_text(scaled.length), "; ", count_text(skipped),
                   " skipped, ", scaled.dropped > 0 ? count_text(scaled.dropped) + " scaled away, " : "",
                   count_text(scaled.split), " split to fit the hosts")},
      {"Scale", cat("cores × ", number_text(scaled.factor), ": ", percent_text(scaled.load, 0),
                    " of those on offer (overcommit ", number_text(offered), "), full ",
                    percent_text(scaled.full, 0), " of the time")}};
  json_["jobs"] = scaled.jobs;
  json_["skipped"] = skipped;
  json_["dropped"] = scaled.dropped;
  json_["split"] = scaled.split;
  json_["length"] = scaled.length.count();
  json_["scale"] = scaled.factor;
  json_["load"] = scaled.load;
  json_["full"] = scaled.full;
  json_["overcommit"] = offered;
}

}  // namespace cli
