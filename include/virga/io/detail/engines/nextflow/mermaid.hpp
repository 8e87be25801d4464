// Reads Nextflow's DAG as a Mermaid flowchart, alone or inside HTML.
//
//   Nextflow      process        operator                        channel
//   until 23.04   p5[NAME]       p5([map])                       p5((Channel.of))
//   until 24.10   v5([NAME])     v5(( )), verbose v5([map])      v5["reads"]
//   since         v5(["NAME"])   v5(( )), verbose v5(["map"])    v5["reads"]
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/engine_log.hpp>
#include <virga/io/detail/engines/nextflow/graph.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats::nextflow {

inline bool is_operator_name(std::string_view name) {
  std::string_view names =
      "branch buffer choice close collate collect collectFile combine concat count countBy countFasta "
      "countFastq "
      "countJson countLines countText cross distinct dump filter first flatMap flatten fork groupBy "
      "groupTuple "
      "ifEmpty into join last map max mean merge min mix multiMap phase print println randomSample reduce "
      "separate set splitCsv splitFasta splitFastq splitJson splitText spread subscribe sum take tap "
      "toDouble "
      "toFloat toInteger toList toLong toSortedList transpose unique until view";
  while (!names.empty()) {
    if (take_until(names, ' ') == name) return true;
  }
  return false;
}

/// The text below the chart's heading, to the end of the file.
inline std::optional<std::string_view> find_flowchart(std::string_view text) {
  text = trim_front(text);
  if (text.starts_with('<')) {
    const std::size_t element = text.find("class=\"mermaid\"");
    if (element == npos) return std::nullopt;
    text.remove_prefix(element);
    take_until(text, '>');
  }
  for (text = trim_front(text); text.starts_with("%%"); text = trim_front(text)) {
    // A comment, or settings between "%%{" and "}%%".
    if (text.starts_with("%%{")) text.remove_prefix(std::min(text.size(), text.find("}%%")));
    take_until(text, '\n');
  }
  if (!text.starts_with("flowchart ") && !text.starts_with("graph ")) return std::nullopt;
  if (take_until(text, '\n').find('{') != npos) return std::nullopt;  // DOT has a "graph" too.
  return text;
}

/// Whether the first node has an id such as Nextflow gives. People draw flowcharts of their pipelines too.
inline bool is_generated_flowchart(std::string_view chart) {
  for (chart = trim_front(chart); chart.starts_with("subgraph ") || chart.starts_with("end\n");
       chart = trim_front(chart))
    take_until(chart, '\n');
  return !take_node_id(chart).empty() && (chart.starts_with('(') || chart.starts_with('['));
}

class MermaidReader {
 public:
  MermaidReader(Source& source, std::string_view chart) : source_(source), rest_(chart), graph_(source) {}

  ProcessGraph read() && {
    const bool in_html = trim_front(source_.text()).starts_with('<');
    if (in_html) {
      const std::size_t end = std::min(rest_.find("</pre>"), rest_.find("</div>"));
      if (end == npos)
        source_.refuse_at(rest_.data(), "the flowchart is never closed; the file may be cut short");
      rest_ = rest_.substr(0, end);
    }
    while (!rest_.empty()) read_line(trim(take_until(rest_, '\n')));
    if (!prefixes_.empty())
      source_.refuse_at(rest_.data(), "a subgraph has no 'end'; the file may be cut short");
    declare_operator_namesakes();
    // Nothing marks the end of a chart, and its arrows come last.
    if (!in_html && (graph_.has_loose_node() || !source_.text().ends_with('\n'))) {
      source_.warn("a node has no arrow, or the last line no end; the file may be cut short",
                   cat("line ", source_.line_of(rest_.data())));
    }
    return std::move(graph_).finish();
  }

 private:
  /// A node in the shape of a process, with the name of an operator.
  struct Namesake {
    std::string_view id;
    std::string process;
  };

  static bool unwrap(std::string_view& text, std::string_view open, std::string_view close) {
    if (text.size() < open.size() + close.size() || !text.starts_with(open) || !text.ends_with(close))
      return false;
    text = text.substr(open.size(), text.size() - open.size() - close.size());
    return true;
  }

  void read_line(std::string_view line) {
    if (line.empty() || line.starts_with("%%")) return;
    std::string_view rest = line;
    if (take(rest, "subgraph ")) return open_subgraph(trim(rest), line.data());
    if (line == "end" && !prefixes_.empty()) return prefixes_.pop_back();
    const std::string_view id = take_node_id(rest);
    if (id.empty() || !(read_node(id, rest) || read_arrow(id, trim(rest)))) {
      source_.refuse_at(
          line.data(), shown(line), " is no line of a flowchart that Nextflow writes; ",
          rest_.empty() && !id.empty() ? "the file may be cut short" : "use the file from -with-dag");
    }
  }

  /// The title is `NAME`, `"NAME"` or `"OUTER:NAME [NAME]"`, or blank around the inputs and the outputs.
  void open_subgraph(std::string_view title, const char* place) {
    constexpr std::size_t longest_prefix = 1000;  // Every process inside gets a copy.
    unwrap(title, "\"", "\"");
    title = trim(title.substr(0, title.find('[')));
    title.remove_prefix(title.rfind(':') == npos ? 0 : title.rfind(':') + 1);
    if (prefixes_.size() == source_.limits().depth)
      source_.refuse_at(place, "subgraphs are nested deeper than the limit of ", source_.limits().depth);
    prefixes_.push_back(qualified(title.empty() ? "" : cat(title, ":")));
    if (prefixes_.back().size() > longest_prefix)
      source_.refuse_at(place, "the names of the subworkflows are longer than ", longest_prefix, " bytes");
  }

  [[nodiscard]] std::string qualified(std::string_view name) const {
    return prefixes_.empty() ? std::string(name) : cat(prefixes_.back(), name);
  }

  bool read_node(std::string_view id, std::string_view shape) {
    const bool first_dialect = id.starts_with('p');
    bool is_process = false;
    if (unwrap(shape, "((", "))")) {
      merges_operators_ = true;
    } else if (unwrap(shape, "([", "])")) {
      is_process = !first_dialect;
    } else if (unwrap(shape, "[", "]")) {
      is_process = first_dialect;
    } else {
      return false;
    }
    unwrap(shape, "\"", "\"");
    const std::string_view label = trim(shape);
    if (is_process && !first_dialect && is_operator_name(label)) {
      namesakes_.push_back({id, qualified(label)});
    } else {
      graph_.declare(id, is_process && !label.empty() ? qualified(label) : "", id.data());
    }
    return true;
  }

  bool read_arrow(std::string_view from, std::string_view rest) {
    if (!take(rest, "-->") && !take(rest, "--&gt;")) return false;
    if (rest.starts_with('|')) {
      names_channels_ = true;
      rest.remove_prefix(rest.rfind('|') + 1);
    }
    rest = trim(rest);
    const std::string_view to = take_node_id(rest);
    if (to.empty() || !rest.empty()) return false;
    graph_.connect(from, to, from.data());
    return true;
  }

  /// Only a verbose chart names operators. It names channels too, and merges no operators into circles.
  void declare_operator_namesakes() {
    const bool are_processes = merges_operators_ && !names_channels_;
    for (const Namesake& node : namesakes_) {
      if (!merges_operators_ && !names_channels_)
        source_.warn("a node with an operator's name is taken for that operator", shown(node.process));
      graph_.declare(node.id, are_processes ? node.process : "", node.id.data());
    }
  }

  Source& source_;
  std::string_view rest_;
  GraphBuilder graph_;
  std::vector<std::string> prefixes_;  ///< Of the open subgraphs, as in "OUTER:INNER:".
  std::vector<Namesake> namesakes_;
  bool merges_operators_ = false;
  bool names_channels_ = false;
};

}  // namespace virga::detail::formats::nextflow
