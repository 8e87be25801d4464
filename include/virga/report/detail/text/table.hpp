// Columns of text that line up on a terminal.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <virga/report/detail/text/terminal.hpp>

namespace virga::detail {

/// Cells may hold any text in any script. A heading is a row like any other.
class TextTable {
 public:
  /// `alignment` has 'l' or 'r' for each column, and its last letter serves all further ones.
  explicit TextTable(std::string alignment = "lr") : alignment_(std::move(alignment)) {}

  TextTable& row(const std::vector<std::string>& cells) {
    std::vector<std::string>& safe = rows_.emplace_back();
    widths_.resize(std::max(widths_.size(), cells.size()));
    for (std::size_t column = 0; column < cells.size(); ++column) {
      widths_[column] = std::max(widths_[column], display_width(safe.emplace_back(printable(cells[column]))));
    }
    return *this;
  }

  /// A line for each row.
  [[nodiscard]] std::string text() const {
    std::string out;
    for (const std::vector<std::string>& cells : rows_) {
      std::string line;
      for (std::size_t column = 0; column < cells.size(); ++column) {
        const std::string padding(widths_[column] - display_width(cells[column]), ' ');
        line += is_right_aligned(column) ? padding + cells[column] : cells[column] + padding;
        line += "  ";
      }
      line.erase(line.find_last_not_of(' ') + 1);
      out += line + '\n';
    }
    return out;
  }

 private:
  [[nodiscard]] bool is_right_aligned(std::size_t column) const {
    return !alignment_.empty() && alignment_[std::min(column, alignment_.size() - 1)] == 'r';
  }

  std::string alignment_;
  std::vector<std::vector<std::string>> rows_;
  std::vector<std::size_t> widths_;
};

}  // namespace virga::detail
