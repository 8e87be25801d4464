// What decides the makespan: which tasks, which types of task, and which activities.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/graph.hpp>
#include <virga/report/detail/svg/rows.hpp>
#include <virga/study/criticality.hpp>

namespace virga::detail::svg {

/// One hue from light to dark, so that it reads without colour too.
inline constexpr std::array<Colour, 5> heat = {"#eef1f4", "#fde3b0", "#f5b041", "#d55e00", "#7a2700"};

inline std::size_t heat_of(double frequency) {
  return frequency <= 0 ? 0 : frequency < 0.1 ? 1 : frequency < 0.5 ? 2 : frequency < 0.9 ? 3 : 4;
}

class GraphPicture {
 public:
  GraphPicture(const Scene& scene, const Criticality& criticality) : graph_(scene) {
    if (criticality.tasks.size() != scene.tasks().size()) {
      fail("graph_chart: the criticality is of ", criticality.tasks.size(), " tasks, but the workflow has ",
           scene.tasks().size());
    }
    for (const CriticalShare& task : criticality.tasks) frequency_.push_back(task.frequency);
  }

  [[nodiscard]] std::string caption() const {
    std::string text = "The workflow runs from top to bottom.";
    if (graph_.grouped) {
      text += cat(" Its ", report::count_text(frequency_.size(), "task"),
                  " are too many to draw singly: a box holds those of one type ",
                  graph_.levels_in_row > 1 ? cat("on ", graph_.levels_in_row, " levels") : "on one level",
                  ", and its strip shows their colours in proportion.");
    }
    return text + left_out(graph_.edges_left_out, "edge");
  }

  double operator()(Canvas& canvas) const {
    const double top = canvas.legend({{"Never", heat[0]},
                                      {"Under 10 % of runs", heat[1]},
                                      {"10–50 %", heat[2]},
                                      {"50–90 %", heat[3]},
                                      {"90 % or more", heat[4]}}) +
                       4;
    const double height = graph_.grouped ? 38 : 22;
    const double pitch = height + (graph_.rows.size() > 10 ? 20 : 28);
    std::vector<Box> boxes;
    for (const LayeredGraph::Node& node : graph_.nodes) {
      const auto count = static_cast<double>(graph_.rows[node.row].size());
      const double share = std::min(graph_.grouped ? 220.0 : 130.0, (canvas.width() - 2 * side) / count);
      const double middle = canvas.width() / 2 + (node.position - 0.5) * share * count;
      const double half = share / 2 - std::min(6.0, share / 10);
      const double y = top + pitch * static_cast<double>(node.row);
      boxes.push_back({middle - half, y, middle + half, y + height});
    }
    draw_edges(canvas, boxes);
    for (std::size_t node = 0; node < boxes.size(); ++node) {
      if (graph_.grouped) {
        draw_group(canvas, graph_.nodes[node], boxes[node]);
      } else {
        draw_task(canvas, graph_.nodes[node], boxes[node]);
      }
    }
    return boxes.back().bottom + 6;
  }

 private:
  static constexpr double side = 14;  ///< Kept free for edges that go round the rows.

  struct Box {
    double left;
    double top;
    double right;
    double bottom;

    [[nodiscard]] double middle() const { return (left + right) / 2; }
  };

  /// An edge that skips rows goes round them, since behind a box it would seem to end there.
  void draw_edges(Canvas& canvas, const std::vector<Box>& boxes) const {
    Path direct;
    Path skipping;
    for (const auto& [from, to] : graph_.edges) {
      const Point start{boxes[from].middle(), boxes[from].bottom};
      const Point end{boxes[to].middle(), boxes[to].top};
      const std::size_t first = graph_.nodes[from].row + 1;
      const std::size_t last = graph_.nodes[to].row - 1;
      if (first > last) {
        bend(direct.move(start.x, start.y), start, end);
        continue;
      }
      double reach = 0;
      for (std::size_t row = first; row <= last; ++row)
        reach = std::max(reach, boxes[graph_.rows[row].back()].right - canvas.width() / 2);
      reach += std::min(side, 4 + 2 * static_cast<double>(last - first + 1));
      const double x = canvas.width() / 2 + (start.x + end.x < canvas.width() - 1 ? -reach : reach);
      const Point down{x, boxes[graph_.rows[first].front()].top + 4};
      const Point on{x, boxes[graph_.rows[last].front()].bottom - 4};
      bend(bend(skipping.move(start.x, start.y), start, down).upright(on.y), on, end);
    }
    const double thickness = graph_.edges.size() > 150 ? 0.5 : 1;
    canvas.stroke(skipping, graph_.grouped ? colour::grey : colour::silver, thickness);
    canvas.stroke(direct, colour::grey, thickness);
  }

  static Path& bend(Path& path, Point from, Point to) {
    const double halfway = (from.y + to.y) / 2;
    return path.curve({from.x, halfway}, {to.x, halfway}, to);
  }

  void draw_task(Canvas& canvas, const LayeredGraph::Node& node, const Box& box) const {
    const double frequency = frequency_[node.tasks.front()];
    const std::size_t shade = heat_of(frequency);
    canvas.begin_tip(cat(brief(node.label), ": ", report::percent_text(frequency, 0)));
    canvas.rounded_box(box.left, box.top, box.right, box.bottom, heat[shade],
                       shade < 2 ? colour::silver : heat[shade]);
    canvas.text(box.middle(), (box.top + box.bottom) / 2, fitted(node.label, box.right - box.left - 4, 11),
                {shade >= 3 ? colour::white : colour::ink, Anchor::middle, 11});
    canvas.end_tip();
  }

  /// Each colour that any task has gets a few pixels, so that one critical task among thousands shows.
  void draw_group(Canvas& canvas, const LayeredGraph::Node& node, const Box& box) const {
    std::array<double, heat.size()> counts{};
    double highest = 0;
    for (const TaskId task : node.tasks) {
      ++counts[heat_of(frequency_[task])];
      highest = std::max(highest, frequency_[task]);
    }
    const std::size_t size = node.tasks.size();
    canvas.begin_tip(cat(brief(node.label), ": ", report::count_text(size, "task"),
                         size > 1 ? ", at most " : ", ", report::percent_text(highest, 0)));
    canvas.rounded_box(box.left, box.top, box.right, box.bottom, colour::white, colour::grey);
    const double width = box.right - box.left - 10;
    const std::string count = size > 1 ? " × " + report::count_text(size) : "";
    const std::string name = fitted(node.label, width - text_width(count, 11), 11);
    canvas.text(box.middle(), box.top + 12, name.empty() ? fitted(node.label, width, 11) : name + count,
                {colour::ink, Anchor::middle, 11});
    constexpr double least = 3;
    const auto shades =
        static_cast<double>(counts.size()) - static_cast<double>(std::ranges::count(counts, 0.0));
    double x = box.left + 5;
    for (std::size_t shade = counts.size(); shade-- > 0;) {
      if (counts[shade] == 0) continue;
      const double length = least + (width - least * shades) * counts[shade] / static_cast<double>(size);
      canvas.box(x, box.bottom - 16, x + length, box.bottom - 5, heat[shade]);
      x += length;
    }
    canvas.end_tip();
  }

  LayeredGraph graph_;
  std::vector<double> frequency_;
};

/// The colours are those of the Gantt chart.
inline Key key_of(Activity activity) {
  switch (activity) {
    case Activity::computation: return {"Computation", colour::blue};
    case Activity::transfer: return {"Transfer", colour::orange};
    case Activity::overhead: return {"Overhead", colour::purple};
    case Activity::boot: return {"Boot", colour::green};
    case Activity::retry: return {"Retry", colour::ink};
    default: return {"Waiting", colour::grey};
  }
}

}  // namespace virga::detail::svg

namespace virga::report {

/// The workflow, with each task coloured by how often it is on the deciding path.
inline Chart graph_chart(const Scene& scene, const Criticality& criticality) {
  detail::svg::GraphPicture picture(scene, criticality);
  const std::string caption =
      detail::cat("How often each task is on the path that decides the makespan, in ",
                  count_text(criticality.runs - criticality.failed, "run"), ". ", picture.caption());
  return {"Criticality of the tasks", caption, std::move(picture)};
}

/// The mean makespan, split by what the deciding path is doing.
inline Chart activity_chart(const Criticality& criticality) {
  detail::svg::StackedBars bars{"Time", detail::svg::Measure::time, {}};
  detail::svg::StackedBars::Row row{"Mean of " + count_text(criticality.runs - criticality.failed, "run"),
                                    {},
                                    duration_text(criticality.time.total())};
  for (const Activity activity : activities) {
    bars.parts.push_back(detail::svg::key_of(activity));
    bars.parts.back().label += " " + percent_text(criticality.time.share(activity), 0);
    row.values.push_back(criticality.time[activity].count());
  }
  bars.rows.push_back(std::move(row));
  std::string caption = "The deciding path follows whatever held up each start, back from the last task.";
  if (criticality.queued > Seconds(0)) {
    caption += detail::cat(
        " For ", duration_text(criticality.queued),
        " of it, a later task of the path was ready but had no slot: more VMs could shorten that part.");
  }
  return {"Where the time goes", caption, std::move(bars)};
}

/// The time that the deciding path spends on each type of task, for the ten with the most.
inline Chart task_type_chart(const Criticality& criticality) {
  constexpr std::size_t most = 10;
  detail::svg::StackedBars bars{
      "Mean time on the deciding path", detail::svg::Measure::time, {{"", detail::svg::colour::blue}}};
  for (const CriticalShare& type : criticality.types) {
    if (type.frequency == 0 || bars.rows.size() == most) continue;
    bars.rows.push_back(
        {type.name.empty() ? "(no type)" : type.name, {type.time.count()}, duration_text(type.time)});
  }
  const std::size_t others = criticality.types.size() - bars.rows.size();
  return {"Types of task that decide the makespan",
          detail::cat("Each includes the transfers, overheads, boots and waits before its tasks.",
                      detail::svg::left_out(others, "lesser type")),
          std::move(bars)};
}

}  // namespace virga::report
