// Reads the DAG that Nextflow's -with-dag writes: DOT, Mermaid, or the Cytoscape page of older versions.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <virga/io/detail/engines/engine_log.hpp>
#include <virga/io/detail/engines/nextflow/graph.hpp>
#include <virga/io/detail/engines/nextflow/mermaid.hpp>
#include <virga/io/detail/text/text.hpp>
#include <virga/io/detail/workflow/dot_lexer.hpp>

namespace virga::detail::formats {
namespace nextflow {

/// Whether each line is as Nextflow writes it, and some node is a channel or an operator. A workflow in DOT
/// may number its nodes in the same way, but it gives them more than a label.
inline bool is_generated_dot(std::string_view text) {
  skip_comments(text);
  if (!take_until(text, '\n').starts_with("digraph")) return false;
  bool has_channel = false;
  while (!text.empty()) {
    std::string_view line = trim(take_until(text, '\n'));
    const bool may_be_cut = text.empty();
    if (line.empty() || line == "}" || line.starts_with("rankdir") || may_be_cut) continue;
    if (take_node_id(line).empty()) return false;
    if (take(line, " -> ") && take_node_id(line).empty()) return false;
    if (line == " [shape=point];" || line.find(",label=\"\",fixedsize=true") != npos) {
      has_channel = true;
    } else if (line != ";" &&
               !(take(line, " [label=\"") && line.ends_with("\"];") && line.find("\",") == npos)) {
      return false;
    }
  }
  return has_channel;
}

/// A process has a label and no shape.
inline ProcessGraph read_dot_dag(Source& source) {
  DotLexer lexer(source);
  GraphBuilder graph(source);
  lexer.expect("digraph");
  if (lexer.at_id()) lexer.id("a name");
  lexer.expect("{");
  while (!lexer.accept("}")) {
    if (lexer.accept(";")) continue;
    const char* const place = lexer.place();
    const std::string node = lexer.id("a node");
    if (lexer.accept("=")) {
      lexer.id("a value");
      continue;
    }
    if (std::string_view rest = node; take_node_id(rest).empty() || !rest.empty())
      source.refuse_at(place, shown(node),
                       " is no node of a DAG that Nextflow writes; use the file from -with-dag");
    const bool is_arrow = lexer.accept("->");
    if (is_arrow) graph.connect(node, lexer.id("a node"), place);
    std::string label;
    bool has_shape = false;
    const bool has_attributes = lexer.accept("[");
    for (; has_attributes && !lexer.accept("]"); lexer.accept(",")) {
      const std::string key = lexer.id("an attribute or ']'");
      lexer.expect("=");
      std::string value = lexer.id("a value");
      if (key == "label") label = std::move(value);
      has_shape = has_shape || key == "shape";
    }
    if (!is_arrow && has_attributes) graph.declare(node, has_shape ? "" : label, place);
  }
  if (!lexer.at_end()) lexer.refuse_token("the end of the file after one graph");
  return std::move(graph).finish();
}

/// The text between the single quotes after `key`, or nothing.
inline std::string_view cytoscape_value(std::string_view element, std::string_view key) {
  const std::size_t at = element.find(key);
  if (at == npos) return {};
  element = trim_front(element.substr(at + key.size()));
  return take(element, "'") ? element.substr(0, element.find('\'')) : "";
}

/// The text from the list of nodes on.
inline std::optional<std::string_view> find_cytoscape_elements(std::string_view text) {
  if (!trim_front(text).starts_with('<') && !trim_front(text).starts_with("elements:")) return std::nullopt;
  constexpr std::string_view opening = "nodes: [";
  const std::size_t first = text.find("{ data: { id: 'p");
  const std::size_t list = first == npos ? npos : text.rfind(opening, first);
  return list == npos ? std::nullopt : std::optional(text.substr(list + opening.size()));
}

/// Each element has a line: `{ data: { id: 'p3', label: 'CUT'}, classes: 'PROCESS' },`.
inline ProcessGraph read_cytoscape_dag(Source& source, std::string_view rest) {
  GraphBuilder graph(source);
  for (bool in_edges = false; !rest.empty();) {
    const std::string_view line = trim(take_until(rest, '\n'));
    if (line.starts_with(']') && in_edges) return std::move(graph).finish();
    in_edges = in_edges || line == "edges: [";
    if (line.empty() || line.starts_with(']') || line == "edges: [" || rest.empty()) continue;
    const std::string_view node = cytoscape_value(line, in_edges ? "source:" : "id:");
    const std::string_view head = cytoscape_value(line, "target:");
    if (node.empty() || (in_edges && head.empty()))
      source.refuse_at(line.data(), shown(line), " is no element of a DAG that Nextflow writes");
    if (in_edges) {
      graph.connect(node, head, line.data());
    } else {
      const bool is_process = cytoscape_value(line, "classes:") == "PROCESS";
      graph.declare(node, is_process ? cytoscape_value(line, "label:") : "", line.data());
    }
  }
  source.refuse_at(rest.data(), "the list of edges is never closed; the file may be cut short");
}

}  // namespace nextflow

/// `text` is decoded, as `Source::text` is.
inline bool is_nextflow_dag(std::string_view text) {
  if (const auto chart = nextflow::find_flowchart(text)) return nextflow::is_generated_flowchart(*chart);
  return nextflow::is_generated_dot(text) || nextflow::find_cytoscape_elements(text);
}

/// The edges may form a cycle. Under `dag.depth`, a subworkflow that is not opened passes for a process.
inline ProcessGraph read_nextflow_dag(Source& source) {
  std::string_view text = source.text();
  if (const auto chart = nextflow::find_flowchart(text))
    return nextflow::MermaidReader(source, *chart).read();
  if (const auto elements = nextflow::find_cytoscape_elements(text))
    return nextflow::read_cytoscape_dag(source, *elements);
  skip_comments(text);
  if (text.starts_with("digraph")) return nextflow::read_dot_dag(source);
  source.refuse_at(text.data(), "this is no DAG of Nextflow's in DOT, Mermaid or HTML, or it is cut short; ",
                   "write one with -with-dag dag.dot");
}

}  // namespace virga::detail::formats
