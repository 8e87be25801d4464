// The report of a simulation.
#pragma once

#include <algorithm>
#include <cstddef>

#include <virga/report/chart_distribution.hpp>
#include <virga/report/detail/html/sections.hpp>
#include <virga/report/html.hpp>
#include <virga/study/criticality.hpp>
#include <virga/study/simulation.hpp>

namespace virga::report {

/// The report of `virga simulate`, for a `result` from `simulation.repeat`. Some replications are run again,
/// to draw and to trace them: 200 at most, and for a large workflow as many as make a million tasks, but at
/// least 20.
inline Page simulation_page(const BasicSimulation& simulation, const Result& result,
                            const Overlay& overlay = {}) {
  namespace html = detail::html;
  if (result.runs() == 0) detail::fail("simulation_page: the result has no runs");
  const std::size_t tasks = simulation.scene().tasks().size();
  Page page("Simulation of " + count_text(simulation.scene().task_count(), "task"), html::runs_text(result));
  page.headlines(html::headlines_of(result, overlay.deadline));
  html::add_failures(page, result);
  page.section("Makespan");
  if (!result.makespan.empty()) page.chart(distribution_chart(result.makespan, overlay));
  html::add_summaries(page, result);
  const std::size_t traced = std::min(result.runs(), std::clamp<std::size_t>(1'000'000 / tasks, 20, 200));
  html::add_criticality(page, simulation.scene(),
                        criticality(simulation, {.runs = traced, .seed = result.seed, .threads = 1}));
  html::add_runs(page, simulation, result);
  return page;
}

}  // namespace virga::report
