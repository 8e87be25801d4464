// The results of a sweep as CSV. Every row names its study and its format, so the file is one plain table,
// and rows stay what they are when files are cut, sorted or joined. docs/sweeps.md lists the columns.
#pragma once

#include <cstddef>
#include <filesystem>
#include <ostream>
#include <string>
#include <vector>

#include <virga/io/detail/sweep/results_table.hpp>
#include <virga/io/sweep_rows.hpp>

namespace virga::io {

/// Writes CSV with a row for each cell, in the order of the cells.
inline void write_sweep_results(const SweepResults& results, std::ostream& out) {
  out << detail::formats::sweep_header;
  for (const auto& [cell, row] : results.rows) detail::formats::write_sweep_row(out, results, row);
}

/// Reads the CSV that a sweep wrote, whether it has all cells or only some.
inline Loaded<SweepResults> read_sweep_results(const std::filesystem::path& path,
                                               const ReadOptions& options = {}) {
  namespace formats = detail::formats;
  formats::Source source = formats::Source::open(path, options);
  return source.loaded(formats::read_sweep_table(source));
}

/// Joins shards. It is an `InputError` if they are of different studies, disagree, or leave out a cell.
inline Loaded<SweepResults> merge_sweep_results(const std::vector<std::filesystem::path>& shards,
                                                const ReadOptions& options = {}) {
  Loaded<SweepResults> all{};
  SweepResults& results = all.value;
  std::string first;
  for (const std::filesystem::path& path : shards) {
    const SweepResults shard =
        detail::formats::keep_warnings(read_sweep_results(path, options), all.warnings);
    if (shard.rows.empty()) continue;
    if (results.rows.empty()) {
      results = {shard.study, shard.cells};
      first = path.string();
    }
    if (shard.study != results.study || shard.cells != results.cells)
      detail::fail(path.string(), ": these are results of another study than those in ", first);
    detail::formats::merge_sweep_rows(results, shard, path.string());
  }
  if (results.rows.empty()) detail::fail("there are no rows to merge");
  if (results.is_complete()) return all;
  std::size_t gap = 0;
  while (results.rows.contains(gap)) ++gap;
  detail::fail("the shards lack ", results.cells - results.rows.size(), " of the study's ", results.cells,
               " cells, of which the first is cell ", gap, ". Is a shard missing or unfinished?");
}

}  // namespace virga::io
