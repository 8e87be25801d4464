// Runs the cells of a sweep on this machine. io/sweep_store.hpp keeps the rows in a file, and resumes.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include <virga/core/parallel.hpp>
#include <virga/study/sweep_grid.hpp>

namespace virga {

/// One of several parts of a sweep, which separate jobs can run.
struct Shard {
  /// Which part it is. Part `count` is part 0, so they may be numbered from 0 or from 1.
  std::size_t index = 0;
  std::size_t count = 1;  ///< The number of parts.

  /// Whether the cell belongs to this part. Cells are dealt in turn, and each round begins one part further
  /// on, so that no part gets all cells of the slowest noise.
  [[nodiscard]] bool holds(std::size_t cell) const { return (cell + cell / count) % count == index % count; }
};

/// Which cells `sweep` runs, and how it reports them.
struct SweepOptions {
  Shard shard{};                                 ///< The part to run; by default, all of the grid.
  std::size_t threads = 0;                       ///< 0 for all cores. The rows do not depend on it.
  std::function<bool(std::size_t cell)> skip{};  ///< Says which cells are done already.
  /// Gets each row as soon as it is ready: on any thread and in any order, but one at a time.
  std::function<void(const SweepRow&)> on_row{};
  Progress progress{};  ///< Counts cells.
};

namespace detail {
VIRGA_DECL std::vector<std::size_t> cells_to_run(const Sweep& sweep, const SweepOptions& options);
VIRGA_DECL SweepRow run_cell(const Sweep& sweep, std::size_t cell, std::size_t threads);
}  // namespace detail

/// Runs the grid's cells, and gives their rows in the order of the cells. A bad cell gets a row with an
/// `error`, and the others go on.
template <class = void>  // So that a program which does not use it need not compile it.
std::vector<SweepRow> sweep(const Sweep& grid, const SweepOptions& options = {});

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/sweep.ipp>
#endif
