// Plays a job log into the data centres.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include <virga/engine/detail/loop/hosts.hpp>
#include <virga/engine/detail/loop/run_state.hpp>

namespace virga::detail {

class Background {
 public:
  Background(RunState& run, Hosts& hosts) : run_(run), hosts_(hosts), load_(run.platform.background) {
    for (const DataCentre& centre : run.platform.data_centres) {
      for (const HostGroup& group : centre.hosts) {
        const HostStatus host = empty_status(centre, group.host);
        if (group.count > 0 && host.cores > largest_.cores) largest_ = host;
      }
    }
  }

  /// Turns the clock back to the first job of the warm-up.
  void reset(Replication replication) {
    if (!load_.jobs || load_.jobs->empty()) return;
    const auto& jobs = *load_.jobs;
    Rng rng = stream_of(run_.draws.key(Stream::background), 0);
    start_ = load_.starts.empty() ? jobs[rng.below(jobs.size() - jobs.size() / 4)].submit
                                  : load_.starts[replication.index % load_.starts.size()];
    const auto first = std::partition_point(jobs.begin(), jobs.end(),
                                            [&](const BackgroundJob& job) { return job.submit < start_; });
    next_ = static_cast<std::size_t>(first - jobs.begin());
    next_ -= std::min(next_, load_.warm_up_jobs);
    if (next_ < jobs.size()) run_.now = std::min(0.0, (jobs[next_].submit - start_).count());
    announce();
  }

  /// A job larger than the largest host becomes several VMs, each with its share of the memory.
  void on_submit() {
    const BackgroundJob& job = (*load_.jobs)[next_++];
    const Bytes per_core = job.memory / job.cores;
    const double by_memory = per_core > Bytes() ? std::floor(largest_.free_memory / per_core) : infinity;
    const int most = static_cast<int>(std::clamp<double>(by_memory, 1, largest_.cores));
    for (int left = job.cores; left > 0; left -= most) {
      const int cores = std::min(left, most);
      hosts_.request_background({cores, std::min(per_core * cores, largest_.free_memory)},
                                job.runtime.count());
    }
    announce();
  }

 private:
  void announce() {
    if (next_ == load_.jobs->size()) return;
    run_.events.push(((*load_.jobs)[next_].submit - start_).count(), EventKind::background_submit, 0);
  }

  RunState& run_;
  Hosts& hosts_;
  const BackgroundLoad& load_;
  HostStatus largest_;
  Seconds start_{};
  std::size_t next_ = 0;
};

}  // namespace virga::detail
