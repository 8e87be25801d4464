// A workflow in rows from its roots down, with its tasks gathered into boxes where they are too many.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <virga/cloud/scene.hpp>
#include <virga/report/human.hpp>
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

  explicit LayeredGraph(const Scene& scene) {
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
      std::ranges::stable_sort(row,
                               [](const Node& a, const Node& b) { return a.tasks.size() > b.tasks.size(); });
      Node& rest = row[most_groups_in_row - 1];
      rest.label = report::count_text(row.size() - most_groups_in_row + 1, "type");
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

}  // namespace virga::detail::svg
