// A sweep on several machines. This header is in no umbrella, and a program that includes it links MPI.
// Start MPI with at least MPI_THREAD_FUNNELED, or each rank keeps to one thread. All ranks must be the same
// build on the same kind of machine.
#pragma once

#include <cstddef>
#include <functional>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include <mpi.h>

#include <virga/study/detail/mpi_sweep.hpp>
#include <virga/study/sweep.hpp>

namespace virga::mpi {

/// Runs `step` on every rank, and all must call it. If `step` throws on any of them, it throws on all, so
/// that none is left waiting.
inline void together(const std::function<void()>& step, MPI_Comm world = MPI_COMM_WORLD) {
  detail::Ranks(world).together(step);
}

/// `virga::sweep` on all ranks, which must all call it with the same grid. Rank 0 gets the rows, and the
/// others none. Of the others' options only `threads` counts, which is for each rank: set it if ranks share a
/// machine. Where MPI allows no threads, none is started, and rank 0 says so on standard error.
inline std::vector<SweepRow> sweep(const Sweep& grid, const SweepOptions& options = {},
                                   MPI_Comm world = MPI_COMM_WORLD) {
  const detail::Ranks ranks(world);
  const std::string own_study = study_id(grid) + VIRGA_VERSION_STRING;
  const std::string first_study = ranks.broadcast(own_study, 0);
  std::vector<std::size_t> cells;
  ranks.together([&] {
    if (own_study != first_study)
      detail::fail("the study, its input files or the version of virga differ from rank 0's");
    if (ranks.rank() == 0) cells = detail::cells_to_run(grid, options);
  });
  const bool all_have_threads = ranks.all(ranks.allows_threads());
  if (!all_have_threads && ranks.rank() == 0) {
    std::cerr
        << "virga: warning: MPI gives less than MPI_THREAD_FUNNELED, so the sweep starts no threads. It is "
           "slower, and its results are the same\n";
  }
  std::vector<SweepRow> rows;
  ranks.together([&] {
    if (ranks.rank() != 0) return detail::MpiSweep(grid, options, ranks).work();
    rows = detail::MpiSweep(grid, options, ranks).lead(std::move(cells));
  });
  return rows;
}

}  // namespace virga::mpi
