// Each type's time, and how it follows the size of a task's input where the runs show that.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <virga/calibrate/detail/noise/noise_fit.hpp>
#include <virga/calibrate/detail/task_times.hpp>
#include <virga/calibrate/drift.hpp>
#include <virga/core/detail/sample.hpp>

namespace virga::detail {

class TypeFit {
 public:
  void add(std::size_t experiment, Bytes input, Seconds time) {
    points_.push_back({experiment, input, time});
  }

  /// Sets all but `shared`.
  void store_in(TypeTimes& type) const {
    fit_exponent(type);
    struct Sums {
      double taken = 0;
      double expected = 0;
    };
    std::map<std::size_t, Sums> by_experiment;
    type.time = Seconds(1);
    Sums all;
    for (const Point& point : points_) {
      for (Sums* sums : {&all, &by_experiment[point.experiment]})
        *sums = {sums->taken + point.time.count(), sums->expected + time_for(type, point.input).count()};
    }
    type.time = Seconds(all.taken / all.expected);
    if (all.taken == 0) return;
    std::vector<double> levels;
    levels.reserve(by_experiment.size());
    for (const auto& [experiment, sums] : by_experiment)
      levels.push_back(sums.taken / sums.expected / type.time.count());
    type.between = Sample(levels).sd();
    double squares = 0;
    double expected_squares = 0;
    for (const Point& point : points_) {
      const Sums& sums = by_experiment[point.experiment];
      const double expected = time_for(type, point.input) / type.time * sums.taken / sums.expected;
      squares += std::pow(point.time.count() - expected, 2);
      expected_squares += expected * expected;
    }
    type.within = std::sqrt(squares / expected_squares);
  }

 private:
  struct Point {
    std::size_t experiment;
    Bytes input;
    Seconds time;
  };

  /// A line through the logarithms, if the sizes differ and it explains half of the times' spread beyond
  /// doubt. Few programs take more than in proportion to their input, and a steeper line would run away.
  void fit_exponent(TypeTimes& type) const {
    std::vector<double> sizes;
    std::vector<double> times;
    for (const Point& point : points_) {
      if (point.input == Bytes() || point.time == Seconds()) continue;
      sizes.push_back(std::log(point.input.count()));
      times.push_back(std::log(point.time.count()));
    }
    if (sizes.empty()) return;
    const Sample of_sizes(sizes);
    const Sample of_times(times);
    type.typical_input = Bytes(std::exp(of_sizes.mean()));
    type.least_input = Bytes(std::exp(of_sizes.sorted().front()));
    type.most_input = Bytes(std::exp(of_sizes.sorted().back()));
    if (sizes.size() < 3 || type.most_input < 1.3 * type.least_input || of_times.sd() == 0) return;
    const LineFit line = fit_line(sizes, of_times);
    if (line.slope * of_sizes.sd() / of_times.sd() > std::sqrt(0.5) && line.t > 4)
      type.exponent = std::min(line.slope, 1.5);
  }

  std::vector<Point> points_;
};

inline void fit_types(std::span<const TrainingSet> sets, const PlacedRuns& placed, Model& model) {
  std::map<std::string_view, TypeFit> fits;
  for (std::size_t set = 0; set < sets.size(); ++set) {
    const FlatWorkflow& flow = sets[set].stage.setup().flow();
    const auto means = mean_times(placed[set]);
    for (const TaskId task : flow.ids()) {
      const std::optional<Seconds>& mean = means[task];
      if (mean && flow.is_join[task] == 0 && !flow.type_name(task).empty())
        fits[flow.type_name(task)].add(set, Bytes(flow.input_bytes[task]), *mean);
    }
  }
  for (const auto& [type, fit] : fits) fit.store_in(model.types[std::string(type)]);
}

}  // namespace virga::detail
