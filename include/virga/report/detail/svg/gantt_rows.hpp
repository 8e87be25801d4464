// The rows of a Gantt chart: which VMs they hold, and where they lie.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <virga/engine/schedule.hpp>
#include <virga/io/detail/trace_tracks.hpp>
#include <virga/report/detail/svg/axis.hpp>

namespace virga::detail::svg {

/// A row for each VM while single attempts can be told apart, and otherwise one for each group of VMs.
class GanttRows {
 public:
  static constexpr std::size_t most_bars = 1200;
  static constexpr std::size_t most_tracks = 160;
  static constexpr std::size_t most_groups = 12;

  struct Row {
    VmId first;
    VmId last;
    double cores = 0;
  };

  struct Layout {
    Axis time;
    double track;  ///< The height of one.
    double gap;    ///< Below each row.
    std::vector<double> tops;
    double end = 0;  ///< The height of the whole chart.

    [[nodiscard]] double x(Seconds at) const { return time(at.count()); }
    [[nodiscard]] double bottom(std::size_t row) const { return tops[row + 1] - gap; }
    [[nodiscard]] double middle(std::size_t row) const { return (tops[row] + bottom(row)) / 2; }
  };

  /// VMs that ran nothing are shown only while there are few VMs.
  explicit GanttRows(Schedule of)
      : schedule(std::move(of)), tracks(attempt_tracks(schedule)), row_of(schedule.scene.vms().size(), none) {
    std::vector<std::size_t> leases(row_of.size());
    for (const LeaseRecord& lease : schedule.leases) ++leases[lease.vm];
    const bool few = std::ranges::count_if(leases, [](std::size_t count) { return count > 0; }) <= 24;
    std::vector<VmId> vms;
    std::size_t shown_leases = 0;
    for (const VmId vm : schedule.scene.vms()) {
      if (tracks.on_vm[vm] > 0 || (leases[vm] > 0 && few)) {
        vms.push_back(vm);
        track_count_ += tracks_on(vm);
        shown_leases += leases[vm];
      } else if (leases[vm] > 0) {
        ++unused_vms;
      }
    }
    shown_vms = vms.size();
    grouped = std::max(schedule.attempts.size(), shown_leases) > most_bars || track_count_ > most_tracks;
    const std::size_t each = grouped ? (vms.size() + most_groups - 1) / most_groups : 1;
    for (std::size_t i = 0; i < vms.size(); ++i) {
      if (i % each == 0) rows.push_back({vms[i], vms[i]});
      rows.back().last = vms[i];
      rows.back().cores += schedule.scene.vm_type(vms[i]).cores;
      row_of[vms[i]] = rows.size() - 1;
    }
  }

  [[nodiscard]] std::size_t tracks_on(VmId vm) const { return std::max<std::size_t>(1, tracks.on_vm[vm]); }

  /// Draws the time axis and the labels that there is room for.
  Layout draw_frame(Canvas& canvas, double top, Seconds until) const {
    const auto count = static_cast<double>(std::max<std::size_t>(1, grouped ? rows.size() : track_count_));
    const double track =
        std::floor(grouped ? std::clamp(280 / count, 20.0, 60.0) : std::clamp(320 / count, 3.0, 22.0));
    Layout layout{{"Time", Measure::time, {0, until.count()}}, track, track >= 8 ? 4.0 : 1.0, {top}};
    std::vector<std::string> labels;
    double left = 36;
    for (const Row& row : rows) {
      layout.tops.push_back(layout.tops.back() + layout.gap +
                            track * static_cast<double>(grouped ? 1 : tracks_on(row.first)));
      left = std::max(left, text_width(labels.emplace_back(label(row, canvas)), 11) + 8);
    }
    layout.time.place(left, canvas.width() - right_margin);
    layout.end = draw_bottom_axis(canvas, layout.time, top, layout.tops.back());
    double taken = 0;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (layout.middle(row) - 7 < taken) continue;
      canvas.text(left - 6, layout.middle(row), labels[row], {colour::muted, Anchor::end, 11});
      taken = layout.middle(row) + 7;
    }
    return layout;
  }

  Schedule schedule;
  Tracks tracks;
  std::vector<std::size_t> row_of;  ///< By VM; `none` for one that is left out.
  std::vector<Row> rows;
  std::size_t shown_vms = 0;
  std::size_t unused_vms = 0;
  bool grouped = false;

 private:
  [[nodiscard]] std::string label(const Row& row, const Canvas& canvas) const {
    if (row.first.index() != row.last.index()) return cat("VM ", row.first.index(), "–", row.last.index());
    const std::string& type = schedule.scene.vm_type(row.first).name;
    const bool mixed = schedule.scene.group(rows.front().first) != schedule.scene.group(rows.back().last);
    const bool named = mixed && !type.empty() && canvas.width() >= 560;
    return cat(named ? fitted(type, 110, 11) + " · " : "", "VM ", row.first.index());
  }

  std::size_t track_count_ = 0;
};

}  // namespace virga::detail::svg
