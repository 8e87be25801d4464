// The small forms in what Snakemake prints, and how its files are told by their content.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/io/detail/text/strings.hpp>
#include <virga/io/detail/workflow/dot_lexer.hpp>

namespace virga::detail::formats {
namespace snakemake {

inline constexpr std::string_view launch_line = "Building DAG of jobs...";

constexpr bool is_name_character(char c) { return is_letter(c) || is_digit(c) || c == '_' || !is_ascii(c); }

/// Drops a terminal's control sequences. Lines keep their numbers.
inline std::string without_colours(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  while (!text.empty()) {
    plain += take_until(text, '\x1b');
    if (!take(text, "[") && !take(text, "(")) continue;
    take_while(text, [](char c) { return c >= ' ' && c < '@'; });
    if (!text.empty() && text[0] >= '@' && text[0] <= '~') text.remove_prefix(1);
  }
  return plain;
}

inline std::optional<std::uint32_t> take_count(std::string_view& text) {
  return plain_number<std::uint32_t>(take_while(text, is_digit));
}

struct Setting {
  std::string_view name, value;
};

/// Wildcards or resources, as in "a=1, b=x, y". Nothing is escaped, so a value ends where a name follows.
inline std::vector<Setting> settings(std::string_view list) {
  std::vector<Setting> found;
  while (!list.empty()) {
    const std::string_view piece = list.substr(0, list.find(", "));
    list.remove_prefix(std::min(list.size(), piece.size() + 2));
    std::string_view value = piece;
    const std::string_view name = take_while(value, is_name_character);
    if (!name.empty() && take(value, "=")) {
      found.push_back({name, value});
    } else if (!found.empty()) {
      std::string_view& open = found.back().value;
      open = {open.data(), open.size() + 2 + piece.size()};
    }
  }
  return found;
}

/// By name, because Snakemake lists wildcards in the order of whichever output was asked for.
inline std::string tag_of(std::vector<Setting> wildcards) {
  std::sort(wildcards.begin(), wildcards.end(), [](const Setting& a, const Setting& b) {
    return std::pair(a.name, a.value) < std::pair(b.name, b.value);
  });
  std::string tag;
  for (const auto& [name, value] : wildcards)
    tag.append(tag.empty() ? "" : ", ").append(name).append("=").append(value);
  return tag;
}

/// Where the graph of `--dag` begins, or `npos`. With `2>&1`, Snakemake's remarks stand before it.
inline std::size_t graph_start(std::string_view text) {
  constexpr std::size_t most_remarks = 1 << 16;
  const std::size_t start = text.substr(0, most_remarks).find("digraph snakemake_dag");
  if (start == npos) return npos;
  std::string_view after = text.substr(start + std::string_view("digraph snakemake_dag").size());
  if (!trim_front(after).starts_with('{')) return npos;
  const std::string_view before = text.substr(0, start);
  std::string_view code = text;
  skip_comments(code);
  const bool after_remarks = before.find(launch_line) != npos && before.find_first_of("\"{") == npos;
  return code.data() == text.data() + start || after_remarks ? start : npos;
}

}  // namespace snakemake

/// Takes decoded text. It is true for `--rulegraph` too, which has the same heading.
inline bool is_snakemake_dag(std::string_view text) { return snakemake::graph_start(text) != npos; }

/// Takes decoded text, and looks at its start. It is true for logs that cannot be used too, so that their
/// reader names the cause.
inline bool is_snakemake_log(std::string_view text) {
  constexpr std::array<std::string_view, 12> openings = {
      snakemake::launch_line,    "Using shell: ", "Provided cores: ", "Provided cluster nodes: ",
      "Provided remote nodes: ", "Job stats:",    "Job counts:",      "Select jobs to execute...",
      "Nothing to be done",      "Finished job",  "jobid: ",          "Complete log"};
  const std::string head = snakemake::without_colours(text.substr(0, 1 << 16));
  std::string_view rest = head;
  skip_comments(rest);
  const std::string first_word = lowered(rest.substr(0, rest.find_first_of(" \t\n{")));
  if (first_word == "digraph" || first_word == "graph" || first_word == "strict") return false;
  if (is_snakemake_dag(text)) return false;
  if (rest.starts_with(snakemake::launch_line) && rest.substr(snakemake::launch_line.size(), 1) <= "\n") {
    return true;
  }
  std::array<bool, openings.size()> seen{};
  for (bool in_quotes = false; !rest.empty();) {
    const std::string_view line = trim(take_until(rest, '\n'));
    // A table's row has separators, and its cell can hold any lines between quotes.
    const bool may_be_data = in_quotes || line.find_first_of(",;\t|") != npos;
    for (std::size_t i = 0; i < openings.size() && !may_be_data; ++i)
      seen[i] = seen[i] || line.starts_with(openings[i]);
    if (std::count(line.begin(), line.end(), '"') % 2 == 1) in_quotes = !in_quotes;
  }
  return std::count(seen.begin(), seen.end(), true) >= 2;
}

}  // namespace virga::detail::formats
