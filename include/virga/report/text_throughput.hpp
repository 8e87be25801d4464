// The throughput of recorded transfers, on a terminal.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>

#include <virga/calibrate/throughput.hpp>
#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>

namespace virga::report {

/// A table of the rates of the twelve types with the most input, and the options that give a simulation these
/// rates. It is empty if no transfer was recorded.
inline std::string throughput_text(const Throughput& found) {
  constexpr std::size_t most_rows = 12;
  if (found.types.empty()) return "";
  detail::TextTable table("lr");
  table.row({"Task type", "Transfers", "Input", "Throughput", "Least", "Most"});
  const std::size_t left_out = found.types.size() - std::min(found.types.size(), most_rows);
  for (std::size_t i = left_out; i < found.types.size(); ++i) {
    const auto& [type, transfers, size, mean, least, most] = found.types[i];
    table.row({type, count_text(transfers), size_text(size), bandwidth_text(mean), bandwidth_text(least),
               bandwidth_text(most)});
  }
  std::string points;
  for (const auto& [size, bandwidth] : found.by_file_size.points)
    points += detail::cat(points.empty() ? "" : ",", size_text(size), "=", bandwidth_text(bandwidth));
  return detail::cat(table.text(), left_out > 0 ? count_text(left_out, "smaller type") + " left out.\n" : "",
                     "For other workflows: --bandwidth '", bandwidth_text(found.mean),
                     "', or --file-bandwidth '", points, "'\n");
}

}  // namespace virga::report
