// Simulates the workflow in front of each fragment of a job log.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <virga/core/parallel.hpp>
#include <virga/forecast/background.hpp>
#include <virga/forecast/enactment_plan.hpp>
#include <virga/forecast/fragment.hpp>

namespace virga::detail {

inline std::size_t first_job_from(std::span<const BackgroundJob> jobs, Seconds time) {
  return static_cast<std::size_t>(std::ranges::lower_bound(jobs, time, {}, &BackgroundJob::submit) -
                                  jobs.begin());
}

/// Up to `count` submit times, spread evenly in time, each with a whole warm-up before it and at least
/// `makespan` of the log after it.
inline std::vector<Seconds> fragment_starts(const BackgroundLoad& load, Seconds makespan, std::size_t count) {
  const std::vector<BackgroundJob>& jobs = *load.jobs;
  std::vector<Seconds> starts;
  if (jobs.size() <= load.warm_up_jobs) return starts;
  const Seconds first = jobs[load.warm_up_jobs].submit;
  const Seconds last = jobs.back().submit - makespan;
  for (std::size_t i = 0; i < count && first <= last; ++i) {
    const Seconds due = first + (last - first) * (static_cast<double>(i) / static_cast<double>(count));
    const Seconds start = jobs[first_job_from(jobs, due)].submit;
    if (start <= last && (starts.empty() || start > starts.back())) starts.push_back(start);
  }
  return starts;
}

inline forecast::Fragment make_fragment(const BackgroundLoad& load, std::size_t replication, Seconds makespan,
                                        std::vector<Seconds> times) {
  const Seconds start = load.starts[replication];
  const std::size_t job = first_job_from(*load.jobs, start);
  const Seconds warm_up = (*load.jobs)[job - std::min(job, load.warm_up_jobs)].submit;
  return {replication, job, start, makespan, {warm_up, start + makespan}, std::move(times)};
}

/// One thread's player. The simulation's background load lists the `starts`.
class FragmentPlayer {
 public:
  FragmentPlayer(const BasicSimulation& simulation, const forecast::EnactmentPlan& plan)
      : load_(simulation.scene().platform().background), plan_(plan), runner_(simulation.runner()) {}

  /// Nothing if the run fails, or if the log ends before it does: the cloud would seem to fall idle.
  std::optional<forecast::Fragment> play(Replication replication) {
    finished_.clear();
    const Outcome outcome = runner_.run(replication, FinishRecorder{finished_});
    if (outcome.failed || load_.starts[replication.index] + outcome.makespan > load_.jobs->back().submit)
      return std::nullopt;
    return make_fragment(load_, replication.index, outcome.makespan, plan_.times_of(finished_));
  }

 private:
  const BackgroundLoad& load_;
  const forecast::EnactmentPlan& plan_;
  Runner<> runner_;
  std::vector<forecast::FinishedTask> finished_;
};

inline constexpr std::size_t most_times = 50'000'000;  ///< Of tasks, in all fragments together.

/// Fragments with what it takes to play them again.
struct PlayedLog {
  BasicSimulation simulation;  ///< Its background load lists the starts.
  forecast::EnactmentPlan plan;
  std::size_t asked = 0;
  std::uint64_t seed = 1;
  std::vector<forecast::Fragment> fragments{};
};

/// Chooses the starts, and plays none yet.
inline PlayedLog prepare_log(const BasicSimulation& simulation, std::size_t fragments, std::uint64_t seed) {
  BackgroundLoad load = simulation.scene().platform().background;
  if (!load.jobs)
    fail("forecast: the cloud has no background load; give it one with forecast::set_background");
  if (fragments == 0 || fragments > most_times)
    fail("forecast: the number of fragments is ", fragments, "; it must be from 1 to ", most_times);
  forecast::EnactmentPlan plan(simulation);
  const std::size_t count = std::min(fragments, std::max<std::size_t>(1, most_times / plan.size()));
  load.starts = fragment_starts(load, plan.makespan(), count);
  return {with_background(simulation, std::move(load)), std::move(plan), fragments, seed};
}

inline PlayedLog play_log(const BasicSimulation& simulation, std::size_t fragments, std::uint64_t seed,
                          std::size_t threads, const Progress& progress) {
  PlayedLog log = prepare_log(simulation, fragments, seed);
  const BackgroundLoad& load = log.simulation.scene().platform().background;
  std::vector<std::optional<forecast::Fragment>> played(load.starts.size());
  std::vector<std::unique_ptr<FragmentPlayer>> players(thread_count(threads, played.size()));
  const auto play = [&](std::size_t index, std::size_t worker) {
    if (!players[worker]) players[worker] = std::make_unique<FragmentPlayer>(log.simulation, log.plan);
    played[index] = players[worker]->play({seed, index});
  };
  parallel_for(played.size(), threads, play, progress);
  for (auto& fragment : played) {
    if (fragment) log.fragments.push_back(std::move(*fragment));
  }
  if (log.fragments.empty()) {
    fail("the job log is too short for the workflow: it has ", load.jobs->size(), " jobs over ",
         log_length(*load.jobs).count(), " s, and a fragment needs ", load.warm_up_jobs,
         " jobs to warm up and then the whole run, which takes ", log.plan.makespan().count(),
         " s without load", played.empty() ? "" : ". Under this load, every run failed or outlasted the log");
  }
  return log;
}

}  // namespace virga::detail
