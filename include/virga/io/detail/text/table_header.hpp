// Finds a table's header below any title, and tells which cell holds which column, in which unit.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <virga/io/csv.hpp>
#include <virga/io/detail/text/text.hpp>
#include <virga/io/quantity.hpp>

namespace virga::detail::formats {

/// A column that a reader knows.
struct Column {
  std::string_view name{};
  std::optional<Dimension> dimension{};  ///< None for text.
  bool required = false;
};

/// Letters and digits in lower case, so that "Input Bytes", "input.bytes" and "input_bytes" are one name.
inline std::string folded(std::string_view name) {
  std::string out;
  for (name = trim(name); !name.empty(); name = trim_front(name.substr(1))) {
    if (is_letter(name[0]) || is_digit(name[0]) || !is_ascii(name[0])) out += to_lower(name[0]);
  }
  return out;
}

/// The unit in a heading of this column: "" for "Runtime", "ms" for "runtime (ms)", "runtime_ms" and
/// "runtime in ms". Nothing if it heads another column, as "runtime_sd" does.
inline std::optional<std::string_view> heading_unit(std::string_view heading, const Column& column) {
  if (heading.size() > 100) return std::nullopt;
  const std::string name = folded(column.name);
  const std::string whole = folded(heading);
  if (whole == name) return "";
  if (!whole.starts_with(name)) return std::nullopt;
  for (std::size_t split = heading.size(); split-- > 1;) {
    if (is_letter(heading[split]) || folded(heading.substr(0, split)) != name) continue;
    std::string_view unit = trim(heading.substr(split));
    const bool bracketed =
        (unit.starts_with('(') && unit.ends_with(')')) || (unit.starts_with('[') && unit.ends_with(']'));
    if (bracketed) unit = trim(unit.substr(1, unit.size() - 2));
    const auto is_joint = [](char c) {
      return c == ' ' || c == '_' || c == '.' || c == ',' || c == '/' || c == '-';
    };
    take_while(unit, is_joint);
    if (!take(unit, "in ")) take(unit, "in_");
    while (!unit.empty() && is_joint(unit.back())) unit.remove_suffix(1);  // R's "runtime..ms."
    if (bracketed || (column.dimension && unit_scale(unit, *column.dimension))) return unit;
  }
  return std::nullopt;
}

/// How many of the columns the record names, or 0 if it lacks one that is required.
inline std::size_t header_score(const CsvScanner& record, std::span<const Column> columns) {
  std::size_t score = 0;
  for (const Column& column : columns) {
    bool found = false;
    for (std::size_t i = 0; i < record.size() && !found; ++i)
      found = heading_unit(record[i].text, column).has_value();
    if (!found && column.required) return 0;
    if (found) ++score;
  }
  return score;
}

/// A scanner that has just read the header: of the first lines and the usual delimiters, the earliest pair
/// that names the most columns.
inline std::optional<CsvScanner> find_header(const Source& source, std::span<const Column> columns) {
  constexpr std::size_t most_title_lines = 100;
  constexpr std::size_t longest_header = 1 << 20;
  std::optional<CsvScanner> best;
  std::size_t best_score = 0;
  std::string_view rest = source.text();
  for (std::size_t line = 0; line <= most_title_lines && !rest.empty(); ++line, take_until(rest, '\n')) {
    for (const char delimiter : {',', ';', '\t', '|', ' '}) {
      // R's `write.table` parts cells by spaces, which is safe only because it quotes all text.
      if (delimiter == ' ' && !rest.starts_with('"')) continue;
      CsvScanner record(rest.substr(0, longest_header), delimiter, source.limits().columns);
      record.next();
      const std::size_t score = record.problem().empty() ? header_score(record, columns) : 0;
      if (score <= best_score) continue;
      best_score = score;
      best.emplace(rest, delimiter, source.limits().columns).next();
    }
  }
  return best;
}

/// Names only the required columns that the likeliest header lacks.
[[noreturn]] inline void refuse_missing_header(const Source& source, std::span<const Column> columns) {
  std::vector<Column> lenient(columns.begin(), columns.end());
  for (Column& column : lenient) column.required = false;
  const std::optional<CsvScanner> header = find_header(source, lenient);
  std::string names;
  for (const Column& column : columns) {
    if (!column.required || (header && header_score(*header, {&column, 1}) > 0)) continue;
    names += cat(names.empty() ? "" : " and the column ", shown(column.name));
  }
  std::string_view text = header ? header->start() : trim(source.text());
  if (header) {
    source.refuse_at(header->start(), "no header names the column ", names, "; this one is ",
                     shown(take_until(text, '\n')));
  }
  source.refuse("no header names the column ", names, ", with commas, semicolons or tabs between at most ",
                source.limits().columns, " columns; the first line is ", shown(take_until(text, '\n')));
}

/// What a heading such as "runtime (mm:ss)" says of its cells.
enum class ClockForm : std::uint8_t { unstated, minutes_seconds, hours_minutes, hours_minutes_seconds };

inline ClockForm clock_form(std::string_view unit) {
  const std::string lower = lowered(unit);
  if (lower == "mm:ss" || lower == "m:ss" || lower == "min:sec") return ClockForm::minutes_seconds;
  if (lower.ends_with("h:mm")) return ClockForm::hours_minutes;
  return lower.ends_with("mm:ss") ? ClockForm::hours_minutes_seconds : ClockForm::unstated;
}

/// A cell under such a heading, in seconds. A spreadsheet that loses the format leaves a fraction of a day,
/// and one that takes "1:30" for hours writes "1:30:00", so any other form than the heading's is refused.
inline double clock_cell_seconds(std::string_view text, ClockForm form) {
  text = trim(text);
  const auto colons = std::count(text.begin(), text.end(), ':');
  const bool has_own_unit = colons == 0 && is_letter(text.back());
  if (has_own_unit || text == "0" || text == "-1" || (colons == 2 && form != ClockForm::minutes_seconds)) {
    return quantity_value(text, Dimension::time);
  }
  if (colons != 1 || form == ClockForm::hours_minutes_seconds) {
    fail<BadValue>("is not in the form that its heading gives");
  }
  // Read as hours and minutes, the first part may be above 59.
  const double seconds = clock_seconds(text, true);
  const bool has_fraction = text.find_first_of(".,") != npos;
  if (form == ClockForm::minutes_seconds) return has_fraction ? seconds : seconds / 60;
  return has_fraction ? seconds * 60 : seconds;
}

struct ColumnPlace {
  std::size_t cell = npos;
  Scale unit{};
  ClockForm clock = ClockForm::unstated;
};

/// Beside "runtime_max", the "min" of "runtime_min" is no unit.
inline void refuse_minimum(const Source& source, const CsvScanner& header, std::size_t cell,
                           const Column& column) {
  const std::string name = folded(column.name);
  if (folded(header[cell].text) != name + "min" || header[cell].text.find_first_of("([") != npos) return;
  for (std::size_t i = 0; i < header.size(); ++i) {
    for (const char* const statistic : {"max", "mean", "avg", "median"}) {
      if (folded(header[i].text) != name + statistic) continue;
      source.refuse_at(header.start(), "beside ", shown(header[i].text), ", ", shown(header[cell].text),
                       " could be minutes or a minimum; name one column ", shown(column.name), " or ",
                       shown(cat(column.name, " (min)")));
    }
  }
}

/// A heading without a unit wins over one such as "runtime_min", which may then be a minimum.
inline ColumnPlace place_column(const Source& source, const CsvScanner& header, const Column& column) {
  std::vector<std::size_t> cells;
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (heading_unit(header[i].text, column)) cells.push_back(i);
  }
  if (cells.empty()) return {};
  const auto unit_of = [&](std::size_t cell) { return *heading_unit(header[cell].text, column); };
  if (std::any_of(cells.begin(), cells.end(), [&](std::size_t cell) { return unit_of(cell).empty(); })) {
    std::erase_if(cells, [&](std::size_t cell) { return !unit_of(cell).empty(); });
  }
  if (cells.size() > 1) {
    source.refuse_at(header.start(), "both ", shown(header[cells[0]].text), " and ",
                     shown(header[cells[1]].text), " are the column ", shown(column.name), "; remove one");
  }
  const std::string_view unit = unit_of(cells[0]);
  const Dimension dimension = column.dimension.value_or(Dimension::number);
  if (unit.empty() || dimension == Dimension::number) return {.cell = cells[0]};
  refuse_minimum(source, header, cells[0], column);
  if (const auto scale = unit_scale(unit, dimension)) return {cells[0], *scale};
  if (dimension == Dimension::time && (lowered(unit) == "utc" || clock_form(unit) != ClockForm::unstated)) {
    return {.cell = cells[0], .clock = clock_form(unit)};
  }
  try {
    refuse_unit(unit, dimension);
  } catch (const BadValue& problem) {
    source.refuse_at(header.start(), "the heading ", shown(header[cells[0]].text), " ", problem.what());
  }
}

}  // namespace virga::detail::formats
