// Shares replications among threads, and adds more until a precision is reached.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include <virga/engine/detail/paths/lane_path.hpp>
#include <virga/engine/detail/workspace.hpp>
#include <virga/study/detail/result.ipp>
#include <virga/study/monte_carlo.hpp>

namespace virga::detail {

class MonteCarlo {
 public:
  [[gnu::cold]] MonteCarlo(const std::shared_ptr<const Setup>& setup, const RepeatOptions& options)
      : setup_(setup), options_(options), workspaces_(thread_count(options.threads, most_runs)) {
    if (options.runs == 0 || options.runs > most_runs)
      fail("runs is ", options.runs, "; it must be from 1 to ", most_runs);
    if (options.precision) require_positive(options.precision->relative, "precision", "relative");
    result_.seed = options.seed;
  }

  [[gnu::cold]] Result run() && {
    extend_to(options_.runs);
    while (options_.precision) {
      const double excess = error_over_target(*options_.precision);
      const std::size_t most = std::min(most_runs, options_.precision->max_runs);
      result_.precise = excess <= 1;
      if (result_.precise || result_.runs() >= most) break;
      // Errors fall with the root of the runs. An early estimate of them is rough, so it is not trusted far.
      const double growth = std::clamp(1.1 * excess * excess, 1.25, 8.0);
      extend_to(
          std::min(most, static_cast<std::size_t>(std::ceil(growth * static_cast<double>(result_.runs())))));
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] double error_over_target(const Precision& precision) const {
    const auto& makespan = result_.makespan;
    if (makespan.size() < 30) return infinity;  // Fewer say nothing of their own error.
    const Seconds figure = precision.quantile ? makespan.quantile(*precision.quantile) : makespan.mean();
    const Seconds error =
        precision.quantile ? makespan.quantile_error(*precision.quantile) : makespan.mean_error();
    return error == Seconds(0) ? 0 : 1.96 * error / (precision.relative * figure);
  }

  [[gnu::cold]] void extend_to(std::size_t runs) {
    const FlatWorkflow& flow = setup_->flow();
    const std::size_t first = result_.runs();
    result_.outcomes.resize(runs);
    part_makespans_.resize(runs * flow.parts.size());
    // Blocks of about a millisecond, and whole vectors of replications unless that would leave a thread idle.
    const std::size_t fair = (runs - first + workspaces_.size() - 1) / workspaces_.size();
    const std::size_t block = std::min(fair, (1 + 4096 / (flow.size() + 16)) * LanePath::lanes);
    const auto run_block = [&](std::size_t index, std::size_t worker) {
      if (!workspaces_[worker]) workspaces_[worker] = std::make_unique<Workspace>(setup_);
      const std::size_t begin = first + index * block;
      workspaces_[worker]->run_many({options_.seed, begin},
                                    std::span(result_.outcomes).subspan(begin, std::min(block, runs - begin)),
                                    part_makespans_.data() + begin * flow.parts.size());
    };
    const auto report = [&](std::size_t blocks, std::size_t) {
      if (options_.progress) options_.progress(std::min(runs, first + blocks * block), runs);
    };
    parallel_for((runs - first + block - 1) / block, workspaces_.size(), run_block, report);
    summarise(result_, flow, part_makespans_);
  }

  const std::shared_ptr<const Setup>& setup_;
  const RepeatOptions& options_;
  std::vector<std::unique_ptr<Workspace>> workspaces_;
  Result result_;
  std::vector<Seconds> part_makespans_;
};

VIRGA_DECL Result repeat(const std::shared_ptr<const Setup>& setup, const RepeatOptions& options) {
  return MonteCarlo(setup, options).run();
}

}  // namespace virga::detail
