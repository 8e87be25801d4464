// Puts a job log behind a cloud, scaled so that the cloud is neither idle nor swamped.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <virga/cloud/cloud.hpp>
#include <virga/cloud/detail/fleet.hpp>
#include <virga/core/error.hpp>
#include <virga/core/units.hpp>
#include <virga/schedule/vm_per_sequence.hpp>
#include <virga/study/simulation.hpp>

namespace virga::forecast {

/// How a job log from a machine of another size is fitted to a cloud.
struct ScalingOptions {
  /// The share of the time for which the scaled jobs alone are to fill the cloud, so that a new VM must wait.
  /// A mean load would not do: a log of wide jobs swamps the hosts at a load that they bear in narrow ones.
  double full = 0.1;
  /// If set, each job's cores are multiplied by this, and `full` is not aimed for.
  std::optional<double> factor{};
};

/// What `set_background` made of a log.
struct ScaledLog {
  double factor = 1;  ///< By which each job's cores were multiplied.
  /// The mean share of the cores on offer that the jobs ask for. Overcommitted cores count as on offer.
  double load = 0;
  double full = 0;          ///< The share of the time for which the jobs alone fill the cloud.
  Seconds length{};         ///< From the first submission to the last.
  std::size_t jobs = 0;     ///< How many will be played.
  std::size_t dropped = 0;  ///< How many were left with no core by a factor below 1.
  std::size_t split = 0;    ///< How many are larger than any host, and so are played as several VMs.
};

/// Multiplies each job's cores and memory, and leaves all times as they are, so that days and weeks keep
/// their rhythm. What rounding takes from one job goes to the next. A job that gets no core is left out.
inline std::vector<BackgroundJob> scale_jobs(std::span<const BackgroundJob> jobs, double factor) {
  constexpr double most_cores = 1e7;
  detail::require_positive(factor, "background load", "the scale");
  std::vector<BackgroundJob> scaled;
  scaled.reserve(jobs.size());
  double owed = 0;
  for (const BackgroundJob& job : jobs) {
    owed += job.cores * factor;
    const double cores = std::round(owed);
    if (cores > most_cores)
      detail::fail("background load: at a scale of ", factor, ", a job has ", cores,
                   " cores, which is too many");
    if (cores < 1) continue;
    owed -= cores;
    scaled.push_back({job.submit, job.runtime, static_cast<int>(cores), job.memory * (cores / job.cores)});
  }
  return scaled;
}

/// Scales the jobs to the cloud, and makes them its background load. They must be in order of submission, and
/// the cloud must have hosts.
inline ScaledLog set_background(Platform& cloud, std::vector<BackgroundJob> jobs,
                                const ScalingOptions& scaling = {});

}  // namespace virga::forecast

namespace virga::detail {

/// From the first submission to the last. The jobs are in order of submission.
inline Seconds log_length(std::span<const BackgroundJob> jobs) {
  return jobs.empty() ? Seconds() : jobs.back().submit - jobs.front().submit;
}

/// The mean number of cores that the jobs keep busy over `log_length`, if none of them waits.
inline double mean_cores(std::span<const BackgroundJob> jobs) {
  Seconds work{};
  for (const BackgroundJob& job : jobs)
    work += job.cores * std::min(job.runtime, jobs.back().submit - job.submit);
  return work > Seconds() ? work / log_length(jobs) : 0;
}

/// Measures how often a log fills the hosts: it plays the whole log, and asks for a VM at even intervals.
class FullnessProbe {
 public:
  FullnessProbe(const Platform& platform, Seconds length) : cloud_(probes) {
    cloud_.source = platform.source;
    cloud_.data_centres = platform.data_centres;
    for (DataCentre& centre : cloud_.data_centres) centre.controller = host_controller::AlwaysOn{};
    for (std::size_t i = 0; i < probes; ++i)
      flow_.add({.runtime = Seconds(0), .release = length * ((static_cast<double>(i) + 0.5) / probes)});
  }

  [[nodiscard]] double share_full(std::vector<BackgroundJob> jobs, Seconds start) {
    cloud_.background = {std::make_shared<const std::vector<BackgroundJob>>(std::move(jobs)), {start}, 0};
    Waits waits;
    Simulation(flow_, cloud_).scheduler(scheduler::VmPerSequence()).run({}, waits);
    return waits.count / probes;
  }

 private:
  static constexpr std::size_t probes = 500;

  struct Waits {
    double count = 0;
    void on_attempt(const AttemptRecord& record, const BasicView&) {
      count += record.start > record.ready ? 1 : 0;
    }
  };

  Workflow<> flow_;
  Cloud<> cloud_;
};

/// The factor at which the cloud is as full as wanted, to about 1 %. It is at most `overload`, the factor at
/// which the jobs ask for all the cores, and at least a hundredth of that.
inline double find_factor(FullnessProbe& probe, std::span<const BackgroundJob> jobs, double overload,
                          double full) {
  double low = overload / 100;
  double high = overload;
  for (int step = 0; step < 8; ++step) {
    const double middle = std::sqrt(low * high);
    (probe.share_full(forecast::scale_jobs(jobs, middle), jobs.front().submit) < full ? low : high) = middle;
  }
  return std::sqrt(low * high);
}

}  // namespace virga::detail

namespace virga::forecast {

inline ScaledLog set_background(Platform& cloud, std::vector<BackgroundJob> jobs,
                                const ScalingOptions& scaling) {
  double offered = 0;
  HostStatus largest;
  for (const DataCentre& centre : cloud.data_centres) {
    detail::validate(centre, detail::cat(detail::located(cloud.source), "data centre '", centre.name, "'"));
    for (const HostGroup& group : centre.hosts) {
      const HostStatus host = detail::empty_status(centre, group.host);
      offered += static_cast<double>(group.count) * host.cores;
      if (group.count > 0 && host.cores > largest.cores) largest = host;
    }
  }
  if (offered == 0)
    detail::fail(detail::located(cloud.source), "a background load needs a cloud with hosts, such as lpds");
  const auto log = std::make_shared<const std::vector<BackgroundJob>>(std::move(jobs));
  detail::validate(BackgroundLoad{.jobs = log}, "background load");
  if (log->empty()) detail::fail("background load: there are no jobs");
  if (!(scaling.full > 0 && scaling.full < 1))
    detail::fail("background load: the share of time full is ", scaling.full,
                 "; it must be above 0 and below 1");

  // Jobs that all come at one instant have no mean load to scale by.
  const double busy = detail::mean_cores(*log);
  detail::FullnessProbe probe(cloud, detail::log_length(*log));
  double factor = scaling.factor.value_or(1);
  if (!scaling.factor && busy > 0) factor = detail::find_factor(probe, *log, offered / busy, scaling.full);
  std::vector<BackgroundJob> scaled = scale_jobs(*log, factor);
  ScaledLog made{.factor = factor,
                 .load = detail::mean_cores(scaled) / offered,
                 .full = probe.share_full(scaled, log->front().submit),
                 .length = detail::log_length(scaled),
                 .jobs = scaled.size(),
                 .dropped = log->size() - scaled.size()};
  for (const BackgroundJob& job : scaled) {
    if (job.cores > 1 && !largest.has_room({job.cores, job.memory})) ++made.split;
  }
  cloud.background.jobs = std::make_shared<const std::vector<BackgroundJob>>(std::move(scaled));
  return made;
}

}  // namespace virga::forecast
