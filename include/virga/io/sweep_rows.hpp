// The rows of one study, whole or in part.
#pragma once

#include <cstddef>
#include <map>
#include <string>

#include <virga/study/sweep_grid.hpp>

namespace virga::io {

/// The rows of one study, whole or in part.
struct SweepResults {
  std::string study{};                     ///< Its `study_id`. Empty if there are no rows.
  std::size_t cells = 0;                   ///< How many the whole study has.
  std::map<std::size_t, SweepRow> rows{};  ///< By the index of their cell.

  /// Whether every cell has its row.
  [[nodiscard]] bool is_complete() const { return cells > 0 && rows.size() == cells; }
};

}  // namespace virga::io
