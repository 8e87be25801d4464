// How like the running workflow a fragment is, and how many separate stories a set of fragments tells.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <virga/core/detail/student.hpp>
#include <virga/forecast/database.hpp>
#include <virga/forecast/observation.hpp>

namespace virga::detail {

/// Compares lists of all tasks' times with given times of some of them. Long tasks have the most say.
class Likeness {
 public:
  struct Gap {
    double distance = 0;  ///< The root mean square of the relative differences.
    double lag = 0;       ///< From their mean: the logarithm of how much longer the given times are.
  };

  /// A task's say falls by a factor of e for each `memory` by which it is planned to end before the last.
  Likeness(const forecast::EnactmentPlan& plan, std::span<const std::size_t> positions,
           std::vector<Seconds> times, Seconds memory)
      : positions_(positions), times_(std::move(times)) {
    double total = 0;
    for (const std::size_t position : positions) {
      const Seconds age = plan.ends()[positions.back()] - plan.ends()[position];
      const double length = plan.times()[position].count();
      total += says_.emplace_back(length > 0 ? length * std::exp(-(age / memory)) : 0);
    }
    for (double& say : says_) say = total > 0 ? say / total : 0;
  }

  /// With the finished tasks of a run.
  Likeness(const forecast::Observation& observation, Seconds memory)
      : Likeness(observation.plan(), observation.compared(),
                 {observation.times().begin(), observation.times().end()}, memory) {}

  /// A difference is relative to the mean of the two times. So it is at most 2, and one long wait for a VM
  /// cannot outweigh all else.
  [[nodiscard]] Gap gap(std::span<const Seconds> all_times) const {
    double squares = 0;
    double mean = 0;
    for (std::size_t i = 0; i < says_.size(); ++i) {
      const double ours = times_[i].count();
      const double theirs = all_times[positions_[i]].count();
      const double difference = ours == theirs ? 0 : 2 * (ours - theirs) / (ours + theirs);
      squares += says_[i] * difference * difference;
      mean += says_[i] * difference;
    }
    return {std::sqrt(squares), 2 * std::atanh(std::clamp(mean / 2, -0.99, 0.99))};
  }

 private:
  std::span<const std::size_t> positions_;
  std::vector<Seconds> times_;
  std::vector<double> says_;  ///< They sum to 1.
};

/// Kish's effective sample size, where two fragments are correlated by the share of `length` that they have
/// in common.
inline double count_stretches(const forecast::Database& database, std::span<const std::size_t> fragments,
                              Seconds length) {
  std::vector<double> starts(fragments.size());
  for (std::size_t i = 0; i < starts.size(); ++i) starts[i] = database[fragments[i]].start.count();
  std::sort(starts.begin(), starts.end());
  const double reach = std::max(length.count(), 1e-3);
  const auto count = static_cast<double>(starts.size());
  double shared = count;
  for (std::size_t a = 0; a < starts.size(); ++a) {
    for (std::size_t b = a + 1; b < starts.size() && starts[b] - starts[a] < reach; ++b)
      shared += 2 * (1 - (starts[b] - starts[a]) / reach);
  }
  return count * count / shared;
}

/// How much wider than the spread of so few samples a 95 % interval for one more must be: Student's t over
/// the normal quantile, the error of their mean, and Bessel's correction.
inline double small_sample_widening(double samples) {
  const double freedom = std::max(1.0, samples - 1);
  return student_over_normal(freedom) * std::sqrt((freedom + 2) / freedom);
}

/// The value with the least mean relative error to all of these: their median when each weighs 1 / itself.
/// It sorts them. Zeros have no relative error, and count only if they are the majority.
inline double relative_median(std::span<double> values) {
  std::sort(values.begin(), values.end());
  if (values[values.size() / 2] == 0) return 0;
  const auto positive = std::upper_bound(values.begin(), values.end(), 0.0);
  double half = 0;
  for (auto value = positive; value != values.end(); ++value) half += 0.5 / *value;
  for (auto value = positive; value != values.end(); ++value) {
    half -= 1 / *value;
    if (half <= 0) return *value;
  }
  return values.back();
}

}  // namespace virga::detail
