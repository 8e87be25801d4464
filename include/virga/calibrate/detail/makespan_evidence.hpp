// What recorded makespans say about overheads: each run is replayed with its own task times.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include <virga/calibrate/detail/overhead_search.hpp>
#include <virga/calibrate/detail/replay.hpp>
#include <virga/calibrate/fitted_noise.hpp>

namespace virga::detail {

class MakespanEvidence {
 public:
  /// A replay that is this near is as good as exact.
  static constexpr double negligible = 0.002;

  /// Takes as many runs of each experiment as fit `most_tasks` in all, but at least two.
  MakespanEvidence(std::span<const TrainingSet> sets, std::size_t most_runs, std::size_t most_tasks) {
    std::size_t tasks = 0;
    for (const TrainingSet& set : sets) tasks += set.experiment->workflow.size();
    for (const TrainingSet& set : sets) {
      std::vector<const RecordedRun*> timed;
      for (const RecordedRun& run : set.runs) {
        if (run.length()) timed.push_back(&run);
      }
      const auto taken = spread_over(timed.size(), std::clamp<std::size_t>(most_tasks / tasks, 2, most_runs));
      experiments_ += taken.empty() ? 0U : 1U;
      for (const std::size_t run : taken) {
        replays_.emplace_back(set.stage, *timed[run]);
        observed_.push_back(timed[run]->length().value_or(Seconds(0)).count());
        // Runs of one experiment share its misfit, so all together they are worth less than two experiments.
        weights_.push_back(2 / static_cast<double>(taken.size() + 1));
      }
    }
  }

  [[nodiscard]] std::size_t size() const { return replays_.size(); }
  [[nodiscard]] std::size_t experiments() const { return experiments_; }

  /// Logarithms of replayed over recorded makespans.
  [[nodiscard]] std::vector<double> errors(const OverheadCosts& costs) const {
    const Overheads overheads = overheads_of(costs);
    std::vector<double> errors(size());
    for (std::size_t i = 0; i < size(); ++i) {
      errors[i] = std::log(std::max(replays_[i].with(overheads).run().makespan.count() / observed_[i], 1e-9));
    }
    return errors;
  }
  [[nodiscard]] double bias(const OverheadCosts& costs) const {
    return weighted_mean(errors(costs), weights_);
  }
  [[nodiscard]] double mean_error(const OverheadCosts& costs) const {
    std::vector<double> sizes = errors(costs);
    for (double& error : sizes) error = std::abs(error);
    return weighted_mean(sizes, weights_);
  }

  /// It refers to this object.
  [[nodiscard]] Evidence evidence() const {
    return {[this](const OverheadCosts& costs) { return errors(costs); }, weights_, negligible, true};
  }

  /// The cost at which each mechanism alone makes the replays as long as the runs; 0 for one that cannot act.
  /// Searching around these needs no idea of how slow an engine is, nor of the unit of its sizes.
  [[nodiscard]] OverheadCosts units() const {
    std::array<double, Mechanism::count> per_task{};
    per_task.fill(1);
    per_task[Mechanism::input] = per_task[Mechanism::link] = 0;
    for (const Replay& replay : replays_) {
      const FlatWorkflow& flow = replay.setup().flow();
      for (const TaskId task : flow.ids()) {
        per_task[Mechanism::input] = std::max<double>(per_task[Mechanism::input], flow.input_count[task]);
        per_task[Mechanism::link] = std::max(per_task[Mechanism::link], flow.input_bytes[task]);
      }
    }
    const double longest = *std::ranges::max_element(observed_);
    OverheadCosts units{};
    for (std::size_t mechanism = 0; mechanism < Mechanism::delay; ++mechanism) {
      if (per_task[mechanism] > 0) units[mechanism] = cost_alone(mechanism, longest / per_task[mechanism]);
    }
    units[Mechanism::delay] = units[Mechanism::latency];
    return units;
  }

  /// The factor on all costs that fits the makespans best.
  [[nodiscard]] double best_scale(const OverheadCosts& costs) const {
    if (mean_error(costs) < negligible) return 1;
    const Evidence judge = evidence();
    const auto loss = [&](const SearchPoint& point) {
      return judge.loss(errors(scaled(costs, std::exp(point[0])))) + 1e-3 * point[0] * point[0];
    };
    return std::exp(simplex_minimum(loss, {0}, 0.1, 24)[0]);
  }

  /// How much the overheads vary from run to run: the replays' errors, over how much overheads move a
  /// makespan.
  [[nodiscard]] NoiseLayer spread(const OverheadCosts& costs, std::size_t parameters,
                                  std::span<const double> held_out_errors) const {
    const auto runs = static_cast<double>(size());
    const auto fitted = static_cast<double>(std::clamp<std::size_t>(parameters, 1, experiments_));
    if (runs <= fitted) return {};
    constexpr double step = 0.1;
    const std::vector<double> at = errors(costs);
    OverheadCosts slower = scaled(costs, std::exp(step));
    slower.poll_period *= std::exp(step);
    const std::vector<double> above = errors(slower);
    double squares = 0;
    double slopes = 0;
    for (std::size_t i = 0; i < size(); ++i) {
      squares += at[i] * at[i];
      slopes += std::pow((above[i] - at[i]) / step, 2);
    }
    if (slopes == 0 || squares < runs * std::pow(negligible / 4, 2)) return {};
    const double widening = 1 + fitted / runs;
    double held_out = 0;
    for (const double error : held_out_errors)
      held_out += error * error / static_cast<double>(held_out_errors.size());
    const double variance = std::max(squares / (runs - fitted), held_out / widening) / (slopes / runs);
    return {.sd = std::min(1.0, std::sqrt(variance)), .degrees = runs - fitted, .widening = widening};
  }

 private:
  [[nodiscard]] double cost_alone(std::size_t mechanism, double most) const {
    double low = most * 1e-8;
    double high = most;
    OverheadCosts costs{};
    for (int halving = 0; halving < 10; ++halving) {
      costs[mechanism] = std::sqrt(low * high);
      (bias(costs) < 0 ? low : high) = costs[mechanism];
    }
    return high;
  }

  std::vector<Replay> replays_;
  std::vector<double> observed_;
  std::vector<double> weights_;
  std::size_t experiments_ = 0;
};

}  // namespace virga::detail
