// Runs a sweep's cells on threads.
#pragma once

#include <exception>
#include <mutex>
#include <new>

#include <virga/study/sweep.hpp>

namespace virga {

namespace detail {

VIRGA_DECL std::vector<std::size_t> cells_to_run(const Sweep& sweep, const SweepOptions& options) {
  validate(sweep, "sweep");
  const Shard& shard = options.shard;
  if (shard.count == 0 || shard.index > shard.count)
    fail("there is no shard ", shard.index, " of ", shard.count);
  std::vector<std::size_t> cells;
  for (std::size_t cell = 0; cell < sweep.size(); ++cell) {
    if (shard.holds(cell) && !(options.skip && options.skip(cell))) cells.push_back(cell);
  }
  return cells;
}

template <class T>
SweepSummary<T> sweep_summary(const Distribution<T>& samples) {
  return {samples.mean(),   samples.sd(),           samples.min(), samples.quantile(0.05),
          samples.median(), samples.quantile(0.95), samples.max()};
}

VIRGA_DECL SweepRow run_cell(const Sweep& sweep, std::size_t cell, std::size_t threads) {
  SweepRow row = labelled_row(sweep, cell);
  try {
    const BasicSimulation simulation = sweep.simulation(sweep.cell(cell));
    const Result result = simulation.repeat({sweep.runs, sweep.seed, threads});
    SweepFigures figures{.failed_runs = result.failed,
                         .cost = sweep_summary(result.cost),
                         .billed_periods = result.billed_periods.mean(),
                         .utilisation = result.utilisation.mean()};
    if (!result.makespan.empty()) figures.makespan = sweep_summary(result.makespan);
    if (!simulation.scene().platform().data_centres.empty()) figures.energy = result.energy.mean();
    if (sweep.deadline) figures.on_time = result.on_time(*sweep.deadline).value;
    row.figures = figures;
  } catch (const std::bad_alloc&) {
    throw;  // That is the machine's fault and not the cell's, so no row may record it.
  } catch (const std::exception& error) {
    row.error = *error.what() == '\0' ? "an error without a message" : error.what();
  }
  return row;
}

}  // namespace detail

template <class>
std::vector<SweepRow> sweep(const Sweep& grid, const SweepOptions& options) {
  const std::vector<std::size_t> cells = detail::cells_to_run(grid, options);
  const std::size_t threads = detail::thread_count(options.threads, detail::most_runs);
  // With few cells, the threads share each one's replications instead, so that none waits for the slowest
  // cell.
  const bool by_cell = cells.size() >= 8 * threads || grid.runs < 8 * threads;
  std::vector<SweepRow> rows(cells.size());
  std::mutex reporting;
  const auto run = [&](std::size_t index, std::size_t) {
    rows[index] = detail::run_cell(grid, cells[index], by_cell ? 1 : threads);
    const std::lock_guard lock(reporting);
    if (options.on_row) options.on_row(rows[index]);
  };
  detail::parallel_for(cells.size(), by_cell ? threads : 1, run, options.progress);
  return rows;
}

}  // namespace virga
