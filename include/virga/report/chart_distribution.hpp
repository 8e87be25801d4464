// The distribution of the makespan: as a histogram with observed runs, and as the chance of being done.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <virga/core/distribution.hpp>
#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/distribution.hpp>
#include <virga/study/compare.hpp>

namespace virga::report {

/// What to lay over a distribution.
struct Overlay {
  std::vector<Seconds> observed{};    ///< The makespans of real runs.
  std::optional<Seconds> deadline{};  ///< Marked on the time axis, if set.
};

/// A histogram of makespans. There must be at least one.
inline Chart distribution_chart(const Distribution<Seconds>& makespans, const Overlay& overlay = {}) {
  detail::svg::Histogram histogram(makespans, overlay.observed, overlay.deadline);
  const Interval<Seconds> middle = makespans.interval();
  std::string caption = detail::cat(count_text(makespans.size(), "simulated run"), ". ");
  caption += makespans.min() == makespans.max()
                 ? detail::cat("Nothing varies: the makespan is ", duration_text(makespans.min()), ".")
                 : detail::cat("95 % take from ", detail::range_text(middle), ".");
  if (!overlay.observed.empty()) {
    const auto inside =
        std::ranges::count_if(overlay.observed, [&](Seconds time) { return middle.contains(time); });
    caption += detail::cat(" That holds for ", count_text(static_cast<std::size_t>(inside)), " of ",
                           count_text(overlay.observed.size(), "observed run"), ".");
  }
  if (overlay.deadline) caption += detail::cat(" The deadline is ", duration_text(*overlay.deadline), ".");
  if (const std::size_t beyond = makespans.size() - makespans.count_at_most(Seconds(histogram.end()));
      beyond > 0)
    caption += detail::cat(" Off the axis to the right: ", count_text(beyond, "run"), ", of up to ",
                           duration_text(makespans.max()), ".");
  return {"Distribution of the makespan", caption, std::move(histogram)};
}

/// For each contender, the share of its runs that have finished by each time. It shows the first eight.
inline Chart finish_chart(const Comparison& comparison, std::optional<Seconds> deadline = {}) {
  const std::vector<ContenderResult>& results = comparison.contenders;
  constexpr std::size_t most = 8;
  detail::svg::FinishCurves curves{{}, deadline};
  bool some_failed = false;
  for (std::size_t i = 0; i < std::min(most, results.size()); ++i) {
    const Result& result = results[i].result;
    curves.curves.push_back({results[i].name, result.makespan, std::max<std::size_t>(1, result.runs())});
    some_failed = some_failed || result.failed > 0;
  }
  return {"Chance of having finished",
          detail::cat("Further left is faster, and steeper is more predictable.",
                      some_failed ? " A failed run never finishes." : "",
                      results.size() > most
                          ? detail::cat(" The first ", most, " of ", results.size(), " are shown.")
                          : ""),
          std::move(curves)};
}

}  // namespace virga::report
