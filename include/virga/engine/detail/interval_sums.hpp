// Sums of amounts by interval.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <virga/core/units.hpp>

namespace virga::detail {

/// Adding an amount takes the same time however many intervals it spans.
class IntervalSums {
 public:
  IntervalSums(Seconds interval, std::size_t count) : interval_(interval), cells_(count) {}

  /// Spreads the amount evenly from `from` to `to`, which may be the same instant.
  void add(Seconds from, Seconds to, double amount) {
    const std::size_t first = index(from);
    const std::size_t last = index(to);
    if (first == last) {
      cells_[first].sum += amount;
      return;
    }
    const auto part = [&](Seconds time) { return amount * std::max(0.0, time / (to - from)); };
    cells_[first].sum += part(interval_ * static_cast<double>(first + 1) - from);
    cells_[last].sum += part(to - interval_ * static_cast<double>(last));
    if (first + 1 == last) return;
    cells_[first + 1].step += part(interval_);
    ++cells_[first + 1].spans;
    cells_[last].step -= part(interval_);
    --cells_[last].spans;
  }

  /// Adds a level's integral over time.
  void hold(Seconds from, Seconds to, double level) { add(from, to, level * (to - from).count()); }

  /// The sum of each interval in turn, once all has been added.
  double next() {
    const Cell& cell = cells_[next_++];
    spans_ += cell.spans;
    // With no span open the level is exactly 0, whatever was rounded on the way.
    level_ = spans_ == 0 ? 0 : std::max(0.0, level_ + cell.step);
    return cell.sum + level_;
  }

 private:
  struct Cell {
    double sum = 0;
    double step = 0;           ///< In what the amounts that span whole intervals add to each.
    std::ptrdiff_t spans = 0;  ///< The step in their number.
  };

  [[nodiscard]] std::size_t index(Seconds time) const {
    return static_cast<std::size_t>(
        std::clamp(time / interval_, 0.0, static_cast<double>(cells_.size() - 1)));
  }

  Seconds interval_;
  std::vector<Cell> cells_;
  std::size_t next_ = 0;
  double level_ = 0;
  std::ptrdiff_t spans_ = 0;
};

}  // namespace virga::detail
