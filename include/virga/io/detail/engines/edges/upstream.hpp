// The processes that feed each one, as Nextflow's DAG shows them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/edges/tags.hpp>
#include <virga/io/detail/engines/engine_log.hpp>

namespace virga::detail::formats::edges {

/// The DAG's nodes that each process may be. Some DAGs leave out the subworkflows, and then there can be
/// several.
inline std::vector<std::vector<std::uint32_t>> nodes_of(const std::vector<Process>& processes,
                                                        const ProcessGraph& graph) {
  std::unordered_map<std::string_view, std::vector<std::uint32_t>> by_name;
  for (std::uint32_t node = 0; node < graph.processes.size(); ++node)
    by_name[graph.processes[node]].push_back(node);
  std::vector<std::vector<std::uint32_t>> nodes;
  for (const Process& process : processes) {
    std::string_view name = process.name;
    while (!name.empty() && !by_name.contains(name)) take_until(name, ':');
    nodes.push_back(name.empty() ? std::vector<std::uint32_t>() : by_name[name]);
  }
  return nodes;
}

/// By process; missing for one that the DAG lacks. A process that ran no task is passed through.
using Upstream = std::vector<std::optional<std::vector<std::uint32_t>>>;

inline Upstream upstream_of(const std::vector<Process>& processes, const ProcessGraph& graph) {
  const auto nodes = nodes_of(processes, graph);
  std::vector<std::vector<std::uint32_t>> feeding(graph.processes.size());
  std::vector<std::vector<std::uint32_t>> processes_at(graph.processes.size());
  for (const auto& [from, to] : graph.edges) feeding[to].push_back(from);
  for (std::uint32_t process = 0; process < nodes.size(); ++process) {
    for (const std::uint32_t node : nodes[process]) processes_at[node].push_back(process);
  }
  Upstream upstream(processes.size());
  std::vector<std::uint32_t> seen_from(graph.processes.size(), none);
  for (std::uint32_t process = 0; process < nodes.size(); ++process) {
    if (nodes[process].empty()) continue;
    std::vector<std::uint32_t> found;
    for (std::vector<std::uint32_t> open = nodes[process]; !open.empty();) {
      const std::uint32_t node = open.back();
      open.pop_back();
      for (const std::uint32_t before : feeding[node]) {
        if (std::exchange(seen_from[before], process) == process) continue;
        if (processes_at[before].empty()) open.push_back(before);
        found.insert(found.end(), processes_at[before].begin(), processes_at[before].end());
      }
    }
    std::erase(found, process);
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    upstream[process] = std::move(found);
  }
  return upstream;
}

}  // namespace virga::detail::formats::edges
