// The bars of a Gantt chart: single attempts, or the use of groups of VMs.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <virga/engine/detail/interval_sums.hpp>
#include <virga/engine/time_series.hpp>
#include <virga/report/detail/svg/gantt_rows.hpp>
#include <virga/report/detail/svg/use.hpp>
#include <virga/study/deciding_path.hpp>

namespace virga::detail::svg {

class GanttPicture : GanttRows {
 public:
  GanttPicture(Schedule of, Seconds until, bool is_recorded)
      : GanttRows(std::move(of)),
        until_(std::max(until, schedule.outcome.makespan)),
        is_recorded_(is_recorded),
        deciding_(schedule.attempts.size()) {
    require_amount(until_.count(), "gantt_chart", "until");
    if (until_ < Seconds(1e-300)) until_ = Seconds(1);
    if (!schedule.outcome.failed && !is_recorded) path_ = deciding_path(schedule).steps;
    for (const PathStep& step : path_) {
      if (step.activity == Activity::computation) deciding_[step.attempt] = true;
    }
  }

  [[nodiscard]] std::string caption() const {
    const std::string opening = is_recorded_ ? "The recorded run took "
                                             : cat("Replication ", schedule.replication.index, " of seed ",
                                                   std::to_string(schedule.replication.seed),
                                                   schedule.outcome.failed ? " fails after " : " takes ");
    std::string text = cat(opening, duration_text(schedule.outcome.makespan), ". ");
    if (!grouped) {
      text += "A bar is one attempt at a task.";
    } else {
      text += cat(count_text(schedule.attempts.size(), "attempt"), " on ", count_text(shown_vms, "VM"),
                  " are too many to draw singly: each row is ",
                  shown_vms > rows.size() ? "a group of VMs" : "a VM",
                  ", filled to the share of its cores that is in each state.",
                  path_.empty() ? "" : " Above them is the path that decides the makespan.");
    }
    return text + left_out(unused_vms, "unused VM");
  }

  double operator()(Canvas& canvas) const {
    const double top = canvas.legend(keys()) + 2;
    const bool path_row = grouped && !path_.empty();
    const Layout layout = draw_frame(canvas, top + (path_row ? path_height + 10 : 0), until_);
    if (path_row) draw_path(canvas, layout, top);
    if (grouped) {
      draw_groups(canvas, layout);
    } else {
      draw_leases(canvas, layout);
      draw_attempts(canvas, layout);
      draw_background_transfers(canvas, layout);
      draw_losses(canvas, layout);
    }
    return layout.end;
  }

 private:
  static constexpr double path_height = 20;

  [[nodiscard]] static bool was_lost(const LeaseRecord& lease) {
    return lease.ended_by == LeaseEnd::crashed || lease.ended_by == LeaseEnd::interrupted;
  }

  [[nodiscard]] std::vector<Key> keys() const {
    std::array<bool, use_count> seen{};
    const auto note = [&](const auto& records) {
      for (const auto& record : records) {
        if (row_of[record.vm] == none) continue;
        for (const Stretch& stretch : stretches_of(record))
          seen[static_cast<std::size_t>(stretch.use)] = true;
      }
    };
    note(schedule.attempts);
    note(schedule.leases);
    for (const PathStep& step : path_) {
      if (grouped) seen[static_cast<std::size_t>(use_of(step.activity))] = true;
    }
    std::vector<Key> keys;
    if (std::ranges::count(deciding_, true) > 0)
      keys.push_back({"Computing on the deciding path", colour::blue});
    for (std::size_t i = 0; i < use_count; ++i) {
      if (seen[i]) keys.push_back(key_of(static_cast<Use>(i)));
    }
    if (grouped) return keys;
    const auto beside_tasks = [](const TransferRecord& t) { return is_in_background(t) && t.end > t.start; };
    if (std::ranges::any_of(schedule.transfers, beside_tasks))
      keys.push_back({"Transfer beside the tasks", colour::orange, Mark::line});
    if (std::ranges::any_of(schedule.leases, was_lost))
      keys.push_back({"VM lost", colour::vermilion, Mark::cross});
    return keys;
  }

  void draw_leases(Canvas& canvas, const Layout& layout) const {
    std::array<Path, use_count> paths;
    for (const LeaseRecord& lease : schedule.leases) {
      const std::size_t row = row_of[lease.vm];
      if (row == none) continue;
      for (const Stretch& stretch : stretches_of(lease)) {
        // The stages before it runs are slimmer, so that they do not outweigh the tasks.
        const double half =
            std::min((layout.bottom(row) - layout.tops[row]) / 2, stretch.use == Use::idle ? infinity : 4);
        paths[static_cast<std::size_t>(stretch.use)].box(layout.x(stretch.start), layout.middle(row) - half,
                                                         layout.x(stretch.end), layout.middle(row) + half);
      }
    }
    for (std::size_t i = 0; i < use_count; ++i) canvas.fill(paths[i], key_of(static_cast<Use>(i)).colour);
  }

  [[nodiscard]] std::string tip(const AttemptRecord& attempt) const {
    return cat(brief(schedule.scene.name(attempt.task)), attempt.is_copy ? " (copy)" : "", ": ",
               status_name(attempt.status), " after ", duration_text(attempt.end - attempt.start), ", at ",
               duration_text(attempt.end), attempt.cause.empty() ? "" : cat(" (", brief(attempt.cause), ")"));
  }

  void draw_name(Canvas& canvas, TaskId task, double from, double to, double y, bool deciding) const {
    if (to - from < 12) return;
    canvas.text((from + to) / 2, y, fitted(schedule.scene.name(task), std::min(to - from - 6, 240.0), 10),
                {deciding ? colour::white : colour::ink, Anchor::middle, 10});
  }

  void draw_attempts(Canvas& canvas, const Layout& layout) const {
    for (std::size_t i = 0; i < schedule.attempts.size(); ++i) {
      const AttemptRecord& attempt = schedule.attempts[i];
      const double top =
          layout.tops[row_of[attempt.vm]] + layout.track * static_cast<double>(tracks.of_span[i]);
      const bool is_last = tracks.of_span[i] + 1 == tracks_on(attempt.vm);
      const double bottom = top + layout.track - (is_last ? 0 : layout.track >= 6 ? 1 : 0.5);
      // A sliver of each bar is left out, to set it off from the next. A bar of no length is still seen.
      const double start = layout.x(attempt.start);
      const double end = layout.x(attempt.end);
      const double right = std::max(start + 0.4, end - std::min(0.8, (end - start) / 6));
      std::vector<Stretch> stretches = stretches_of(attempt);
      if (stretches.empty()) stretches.push_back({Use::computing, attempt.start, attempt.end});
      canvas.begin_tip(tip(attempt));
      for (const Stretch& stretch : stretches) {
        const bool computing = stretch.use == Use::computing;
        const bool deciding = computing && deciding_[i];
        const double from = std::min(right, layout.x(stretch.start));
        const double to = stretch.end == attempt.end ? right : std::min(right, layout.x(stretch.end));
        if (to - from < 0.05) continue;
        canvas.box(from, top, to, bottom, deciding ? colour::blue : key_of(stretch.use).colour);
        if (computing && layout.track >= 14)
          draw_name(canvas, attempt.task, from, to, (top + bottom) / 2, deciding);
      }
      canvas.end_tip();
    }
  }

  /// A line under the VM's row, with transfers that touch joined.
  void draw_background_transfers(Canvas& canvas, const Layout& layout) const {
    std::vector<std::vector<std::pair<double, double>>> spans(rows.size());
    for (const TransferRecord& transfer : schedule.transfers) {
      if (!is_in_background(transfer) || transfer.end == transfer.start) continue;
      const std::size_t row = row_of[background_span(transfer).vm];
      if (row != none) spans[row].emplace_back(layout.x(transfer.start), layout.x(transfer.end));
    }
    Path path;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      std::sort(spans[row].begin(), spans[row].end());
      for (std::size_t i = 0; i < spans[row].size();) {
        auto [from, to] = spans[row][i];
        for (; i < spans[row].size() && spans[row][i].first <= to + 1; ++i)
          to = std::max(to, spans[row][i].second);
        path.move(from, layout.tops[row + 1] - layout.gap / 2).across(std::max(to, from + 0.5));
      }
    }
    canvas.stroke(path, colour::orange, std::min(2.0, layout.gap));
  }

  void draw_losses(Canvas& canvas, const Layout& layout) const {
    for (const LeaseRecord& lease : schedule.leases) {
      const std::size_t row = row_of[lease.vm];
      if (row == none || !was_lost(lease)) continue;
      canvas.mark(Mark::cross, layout.x(lease.end), layout.middle(row), colour::vermilion);
    }
  }

  [[nodiscard]] std::size_t column_count(const Layout& layout) const {
    return std::min<std::size_t>(300, static_cast<std::size_t>((layout.x(until_) - layout.x({})) / 2));
  }

  /// One task among thousands of cores would not show in a group, though it may take most of the time.
  void draw_path(Canvas& canvas, const Layout& layout, double top) const {
    const std::size_t columns = column_count(layout);
    const Seconds column = until_ / static_cast<double>(columns);
    std::vector sums(use_count, IntervalSums(column, columns));
    for (const PathStep& step : path_)
      sums[static_cast<std::size_t>(use_of(step.activity))].hold(step.start, step.end, 1);
    std::vector<Layer> layers = layers_of(sums, columns);
    layers.front().key.colour = colour::blue;
    draw_stack(canvas, layers, layout.x({}), layout.x(until_),
               [&](double seconds) { return top + path_height * (1 - seconds / column.count()); });
    const double y = top + path_height / 2;
    canvas.text(layout.x({}) - 6, y, "Path", {colour::muted, Anchor::end, 11});
    for (const PathStep& step : path_) {
      const double from = layout.x(step.start);
      const double to = layout.x(step.end);
      if (to - from < 8) continue;
      // A step that is long enough to see gets sharp ends, and a gap on each side.
      const bool computing = step.activity == Activity::computation;
      canvas.box(from - 0.8, top, to + 0.8, top + path_height, colour::white);
      canvas.box(from, top, to, top + path_height,
                 computing ? colour::blue : key_of(use_of(step.activity)).colour);
      if (computing) draw_name(canvas, step.task, from, to, y, true);
    }
  }

  void draw_groups(Canvas& canvas, const Layout& layout) const {
    const std::size_t columns = column_count(layout);
    const Seconds column = until_ / static_cast<double>(columns);
    std::vector sums(rows.size(), std::vector(use_count, IntervalSums(column, columns)));
    const auto add = [&](const auto& record, int cores) {
      for (const Stretch& stretch : stretches_of(record)) {
        if (row_of[record.vm] == none) continue;
        sums[row_of[record.vm]][static_cast<std::size_t>(stretch.use)].hold(stretch.start, stretch.end,
                                                                            cores);
      }
    };
    for (const LeaseRecord& lease : schedule.leases) add(lease, schedule.scene.vm_type(lease.vm).cores);
    for (const AttemptRecord& attempt : schedule.attempts) add(attempt, schedule.scene.cores(attempt.task));
    for (std::size_t row = 0; row < rows.size(); ++row) {
      std::vector<Layer> layers = layers_of(sums[row], columns);
      // The idle layer holds all the time that VMs run, so the time of the attempts comes off it.
      for (std::size_t use = 0; static_cast<Use>(use) <= Use::cancelled; ++use) {
        for (std::size_t i = 0; i < columns; ++i) layers.back().means[i] -= layers[use].means[i];
      }
      draw_stack(canvas, layers, layout.x({}), layout.x(until_), [&](double core_seconds) {
        const double share = core_seconds / column.count() / rows[row].cores;
        return layout.tops[row] + layout.track * (1 - std::clamp(share, 0.0, 1.0));
      });
    }
  }

  static std::vector<Layer> layers_of(std::vector<IntervalSums>& sums, std::size_t columns) {
    std::vector<Layer> layers;
    for (std::size_t use = 0; use < use_count; ++use) {
      layers.push_back({key_of(static_cast<Use>(use)), std::vector<double>(columns)});
      for (double& value : layers.back().means) value = sums[use].next();
    }
    return layers;
  }

  Seconds until_;
  bool is_recorded_;
  std::vector<PathStep> path_;
  std::vector<bool> deciding_;  ///< By attempt.
};

}  // namespace virga::detail::svg
