// Paired differences and their intervals.
#pragma once

#include <algorithm>
#include <cmath>

#include <virga/study/compare.hpp>
#include <virga/study/detail/inference.hpp>

namespace virga {

namespace detail {

template <class T>
PairedDifference<T> paired_difference(const std::vector<double>& first, const std::vector<double>& second,
                                      double confidence) {
  std::vector<double> differences(first.size());
  for (std::size_t run = 0; run < first.size(); ++run)
    differences[run] = beyond_rounding(first[run], second[run]);
  PairedDifference<T> difference{.samples = Distribution<T>(make_sample(std::move(differences)))};
  if (!first.empty()) difference.mean = difference.samples.mean();
  const auto around_mean = [&](double reach) {
    return Interval<T>{difference.mean - T(reach), difference.mean + T(reach)};
  };
  difference.interval = difference.unpaired = around_mean(infinity);
  if (first.size() < 2) return difference;
  const double errors = student_reach(confidence, first.size() - 1);
  difference.interval = around_mean(errors * bare(difference.samples.mean_error()));
  difference.unpaired = around_mean(
      errors * std::hypot(Distribution<>(first).mean_error(), Distribution<>(second).mean_error()));
  return difference;
}

inline bool finishes_before(const Outcome& one, const Outcome& other) {
  return !one.failed && (other.failed || beyond_rounding(one.makespan.count(), other.makespan.count()) > 0);
}

template <class = void>
PairedResult pair_up(const Comparison& comparison, std::size_t first, std::size_t second) {
  const Result& a = comparison.contenders[first].result;
  const Result& b = comparison.contenders[second].result;
  std::vector<double> times_a;
  std::vector<double> times_b;
  double wins_a = 0;
  double wins_b = 0;
  for (std::size_t run = 0; run < comparison.runs; ++run) {
    wins_a += finishes_before(a.outcomes[run], b.outcomes[run]) ? 1 : 0;
    wins_b += finishes_before(b.outcomes[run], a.outcomes[run]) ? 1 : 0;
    if (a.outcomes[run].failed || b.outcomes[run].failed) continue;
    times_a.push_back(a.outcomes[run].makespan.count());
    times_b.push_back(b.outcomes[run].makespan.count());
  }
  const auto runs = static_cast<double>(comparison.runs);
  const auto count = static_cast<double>(comparison.contenders.size());
  const double confidence = 1 - (1 - comparison.confidence) / (count * (count - 1) / 2);
  return {first,
          second,
          paired_difference<Seconds>(times_a, times_b, confidence),
          paired_difference<Money>(a.cost.samples(), b.cost.samples(), confidence),
          wins_a / runs,
          wins_b / runs,
          (runs - wins_a - wins_b) / runs};
}

template <class T>
std::optional<std::size_t> clear_winner(const Comparison& comparison,
                                        PairedDifference<T> PairedResult::*figure) {
  std::vector<std::size_t> beaten(comparison.contenders.size());
  for (const PairedResult& pair : comparison.pairs) {
    if (!(pair.*figure).is_clear()) continue;
    const std::size_t lower = (pair.*figure).mean < T(0) ? pair.second : pair.first;
    const std::size_t higher = pair.first + pair.second - lower;
    if (comparison.contenders[lower].result.failed > comparison.contenders[higher].result.failed) continue;
    if (++beaten[lower] + 1 == beaten.size()) return lower;
  }
  return std::nullopt;
}

inline void count_wins(Comparison& comparison) {
  auto& all = comparison.contenders;
  for (ContenderResult& one : all) {
    for (std::size_t run = 0; run < comparison.runs; ++run) {
      const auto is_beaten = [&](const ContenderResult& other) {
        return &other == &one || finishes_before(one.result.outcomes[run], other.result.outcomes[run]);
      };
      one.wins += std::all_of(all.begin(), all.end(), is_beaten) ? 1 : 0;
    }
    one.wins /= static_cast<double>(comparison.runs);
  }
}

}  // namespace detail

template <class>
Comparison compare(const std::vector<Contender>& contenders, const CompareOptions& options) {
  if (contenders.size() < 2)
    detail::fail("compare needs at least two contenders, and has ", contenders.size());
  if (!(options.confidence > 0 && options.confidence < 1))
    detail::fail("compare: the confidence is ", options.confidence, "; it must be above 0 and below 1");
  Comparison comparison{.runs = options.runs, .seed = options.seed, .confidence = options.confidence};
  for (const Contender& contender : contenders) {
    const auto progress = [&](std::size_t done, std::size_t runs) {
      if (options.progress)
        options.progress(comparison.contenders.size() * runs + done, contenders.size() * runs);
    };
    try {
      comparison.contenders.push_back(
          {contender,
           contender.simulation.repeat({options.runs, options.seed, options.threads, {}, progress})});
    } catch (const InputError& error) {
      detail::fail(contender.name, ": ", error.what());
    } catch (const PolicyError& error) {
      detail::fail<PolicyError>(contender.name, ": ", error.what());
    }
  }
  for (std::size_t first = 0; first < contenders.size(); ++first) {
    for (std::size_t second = first + 1; second < contenders.size(); ++second)
      comparison.pairs.push_back(detail::pair_up(comparison, first, second));
  }
  detail::count_wins(comparison);
  comparison.fastest = detail::clear_winner(comparison, &PairedResult::makespan);
  comparison.cheapest = detail::clear_winner(comparison, &PairedResult::cost);
  return comparison;
}

}  // namespace virga
