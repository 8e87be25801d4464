// The rows of one study, whole or in part.
#pragma once

#include <cstddef>
#include <map>
#include <string>

#include <virga/study/sweep_grid.hpp>

namespace virga::io {

struct SweepResults {
  std::string study{};                     ///< Its `study_id`. Empty if there are no rows.
  std::size_t cells = 0;                   ///< Of the whole study.
  std::map<std::size_t, SweepRow> rows{};  ///< By cell.

  [[nodiscard]] bool is_complete() const { return cells > 0 && rows.size() == cells; }
};

}  // namespace virga::io
