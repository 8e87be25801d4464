// A picture of a workflow, in rows from its roots down, with tasks gathered into boxes where they are many.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <virga/cloud/scene.hpp>
#include <virga/report/detail/svg/axis.hpp>
#include <virga/study/criticality.hpp>
#include <virga/workflow/analysis.hpp>

namespace virga::detail::svg {

class LayeredGraph {
 public:
  static constexpr std::size_t most_rows = 20;
  static constexpr std::size_t most_tasks_in_row = 48;
  static constexpr std::size_t most_groups_in_row = 4;
  static constexpr std::size_t most_edges = 800;

  struct Node {
    std::string label;
    std::vector<TaskId> tasks;
    std::size_t row = 0;
    double position = 0;  ///< Of its middle, as a share of the row.
  };

  explicit LayeredGraph(const WorkflowOnCloud& scene) {
    const FlatWorkflow& flow = *scene.data().flow;
    const Analysis analysis = analyse(flow, BytesPerSecond::unlimited());
    const std::size_t levels = analysis.level_widths.size();
    levels_in_row = (levels + most_rows - 1) / most_rows;
    grouped = levels_in_row > 1 || std::ranges::max(analysis.level_widths) > most_tasks_in_row;
    std::vector<std::vector<TaskId>> tasks((levels + levels_in_row - 1) / levels_in_row);
    for (const TaskId task : flow.ids()) tasks[analysis.level[task] / levels_in_row].push_back(task);
    for (const std::vector<TaskId>& row : tasks) add_row(flow, row);
    connect(flow);
    arrange();
  }

  std::vector<Node> nodes;
  std::vector<std::vector<std::size_t>> rows;              ///< Nodes, from left to right.
  std::vector<std::pair<std::size_t, std::size_t>> edges;  ///< From a node to one in a later row.
  std::size_t edges_left_out = 0;
  std::size_t levels_in_row = 1;
  bool grouped = false;

 private:
  void add_row(const FlatWorkflow& flow, const std::vector<TaskId>& tasks) {
    std::vector<Node> row;
    std::map<std::size_t, std::size_t> node_of_type;
    for (const TaskId task : tasks) {
      const std::size_t at =
          grouped ? node_of_type.try_emplace(flow.type[task], row.size()).first->second : row.size();
      if (at == row.size()) row.push_back({grouped ? flow.type_name(task) : flow.names[task], {}});
      row[at].tasks.push_back(task);
    }
    if (grouped && row.size() > most_groups_in_row) {
      std::ranges::stable_sort(row, std::ranges::greater(),
                               [](const Node& node) { return node.tasks.size(); });
      Node& rest = row[most_groups_in_row - 1];
      rest.label = count_text(row.size() - most_groups_in_row + 1, "type");
      for (std::size_t i = most_groups_in_row; i < row.size(); ++i)
        rest.tasks.insert(rest.tasks.end(), row[i].tasks.begin(), row[i].tasks.end());
      row.resize(most_groups_in_row);
    }
    rows.emplace_back();
    for (Node& node : row) {
      if (node.label.empty()) node.label = node.tasks.size() == 1 ? flow.names[node.tasks.front()] : "tasks";
      node.row = rows.size() - 1;
      rows.back().push_back(nodes.size());
      nodes.push_back(std::move(node));
    }
  }

  /// Where there are too many edges, those that span the fewest rows are kept.
  void connect(const FlatWorkflow& flow) {
    std::vector<std::size_t> node_of(flow.size());
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      for (const TaskId task : nodes[node].tasks) node_of[task] = node;
    }
    std::set<std::pair<std::size_t, std::size_t>> distinct;
    for (const TaskId task : flow.ids()) {
      for (const TaskId parent : flow.parents[task]) {
        if (nodes[node_of[parent]].row < nodes[node_of[task]].row)
          distinct.emplace(node_of[parent], node_of[task]);
      }
    }
    edges.assign(distinct.begin(), distinct.end());
    const auto span = [this](const auto& edge) { return nodes[edge.second].row - nodes[edge.first].row; };
    std::ranges::stable_sort(edges, {}, span);
    edges_left_out = edges.size() - std::min(edges.size(), most_edges);
    edges.resize(edges.size() - edges_left_out);
  }

  /// Each row is sorted by the mean position of its nodes' parents, which undoes most crossings.
  void arrange() {
    for (std::vector<std::size_t>& row : rows) {
      std::vector<double> sum(nodes.size());
      std::vector<double> count(nodes.size());
      for (const auto& [from, to] : edges) {
        sum[to] += nodes[from].position;
        ++count[to];
      }
      std::ranges::stable_sort(row, {},
                               [&](std::size_t node) { return sum[node] / std::max(1.0, count[node]); });
      for (std::size_t i = 0; i < row.size(); ++i)
        nodes[row[i]].position = (static_cast<double>(i) + 0.5) / static_cast<double>(row.size());
    }
  }
};

/// One hue from light to dark, so that it reads without colour too.
inline constexpr std::array<Colour, 5> heat = {"#eef1f4", "#fde3b0", "#f5b041", "#d55e00", "#7a2700"};

inline std::size_t heat_of(double frequency) {
  return frequency <= 0 ? 0 : frequency < 0.1 ? 1 : frequency < 0.5 ? 2 : frequency < 0.9 ? 3 : 4;
}

class GraphPicture {
 public:
  GraphPicture(const WorkflowOnCloud& scene, const Criticality& criticality) : graph_(scene) {
    if (criticality.tasks.size() != scene.tasks().size()) {
      fail("graph_chart: the criticality is of ", criticality.tasks.size(), " tasks, but the workflow has ",
           scene.tasks().size());
    }
    for (const CriticalShare& task : criticality.tasks) frequency_.push_back(task.frequency);
  }

  [[nodiscard]] std::string caption() const {
    std::string text = "The workflow runs from top to bottom.";
    if (graph_.grouped) {
      text += cat(" Its ", count_text(frequency_.size(), "task"),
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
    canvas.begin_tip(cat(brief(node.label), ": ", percent_text(frequency, 0)));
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
    canvas.begin_tip(cat(brief(node.label), ": ", count_text(size, "task"), size > 1 ? ", at most " : ", ",
                         percent_text(highest, 0)));
    canvas.rounded_box(box.left, box.top, box.right, box.bottom, colour::white, colour::grey);
    const double width = box.right - box.left - 10;
    const std::string count = size > 1 ? " × " + count_text(size) : "";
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

}  // namespace virga::detail::svg
