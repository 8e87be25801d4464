// From the nodes and arrows of Nextflow's DAG, in any of its forms, to a graph of processes alone.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/engine_log.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats::nextflow {

/// Takes an id such as "p12" or "v12" off the front. It is empty if there is none.
inline std::string_view take_node_id(std::string_view& text) {
  std::string_view rest = text;
  if ((!take(rest, "p") && !take(rest, "v")) || take_while(rest, is_digit).empty()) return {};
  const std::string_view id = text.substr(0, text.size() - rest.size());
  text = rest;
  return id;
}

class GraphBuilder {
 public:
  explicit GraphBuilder(Source& source) : source_(source) {}

  /// `process` is empty for a channel or an operator. DOT declares a node again at each of its arrows.
  void declare(std::string_view id, std::string_view process, const char* place) {
    const std::size_t index = node_of(id, place);
    std::optional<std::uint32_t> number;
    if (!process.empty()) {
      const auto next = static_cast<std::uint32_t>(graph_.processes.size());
      number = process_numbers_.try_emplace(std::string(process), next).first->second;
      if (number == next) graph_.processes.emplace_back(process);
    }
    Node& node = nodes_[index];
    if (node.declared && node.process != number)
      source_.refuse_at(place, "the node ", shown(id), " is declared again as something else");
    node.declared = true;
    node.process = number;
  }

  void connect(std::string_view from, std::string_view to, const char* place) {
    spend_edge();
    const std::size_t tail = node_of(from, place);
    const std::size_t head = node_of(to, place);
    nodes_[tail].heads.push_back(head);
    nodes_[tail].connected = nodes_[head].connected = true;
  }

  /// Whether some node has no arrow.
  [[nodiscard]] bool has_loose_node() const {
    return std::any_of(nodes_.begin(), nodes_.end(), [](const Node& node) { return !node.connected; });
  }

  /// The edges are sorted. None leads from a process to itself, but they may form a cycle: Mermaid's short
  /// form merges neighbouring operators, so that a process seems to feed those from which it reads.
  ProcessGraph finish() && {
    for (const Node& node : nodes_) {
      if (!node.declared) source_.refuse_at(node.place, "an arrow names a node that is never declared");
    }
    if (graph_.processes.empty()) source_.refuse("the DAG shows no process; the file may be cut short");
    std::vector<std::size_t> reached_from(nodes_.size(), npos);
    for (std::size_t origin = 0; origin < nodes_.size(); ++origin) {
      if (nodes_[origin].process) add_edges_from(origin, reached_from);
    }
    std::sort(graph_.edges.begin(), graph_.edges.end());
    graph_.edges.erase(std::unique(graph_.edges.begin(), graph_.edges.end()), graph_.edges.end());
    graph_.source = source_.name();
    return std::move(graph_);
  }

 private:
  struct Node {
    const char* place = nullptr;  ///< Of its first mention.
    std::optional<std::uint32_t> process{};
    std::vector<std::size_t> heads{};
    bool declared = false;
    bool connected = false;
  };

  std::size_t node_of(std::string_view id, const char* place) {
    const auto [entry, is_new] = node_numbers_.try_emplace(std::string(id), nodes_.size());
    if (!is_new) return entry->second;
    if (nodes_.size() == source_.limits().tasks)
      source_.refuse_at(place, "there are more nodes than the limit of ", source_.limits().tasks);
    nodes_.push_back({.place = place});
    return entry->second;
  }

  void add_edges_from(std::size_t origin, std::vector<std::size_t>& reached_from) {
    const std::uint32_t from = *nodes_[origin].process;
    for (std::vector<std::size_t> open = {origin}; !open.empty();) {
      const Node& node = nodes_[open.back()];
      open.pop_back();
      for (const std::size_t head : node.heads) {
        spend_edge();
        if (std::exchange(reached_from[head], origin) == origin) continue;
        const std::optional<std::uint32_t> to = nodes_[head].process;
        if (!to) open.push_back(head);
        if (to && *to != from) graph_.edges.emplace_back(from, *to);
      }
    }
  }

  /// Each step along an arrow counts, which bounds the time as well as the result.
  void spend_edge() {
    if (++edges_spent_ > source_.limits().edges)
      source_.refuse("its processes are linked by more edges than the limit of ", source_.limits().edges);
  }

  Source& source_;
  ProcessGraph graph_;
  std::vector<Node> nodes_;
  std::unordered_map<std::string, std::size_t> node_numbers_;
  std::unordered_map<std::string, std::uint32_t> process_numbers_;
  std::size_t edges_spent_ = 0;
};

}  // namespace virga::detail::formats::nextflow
