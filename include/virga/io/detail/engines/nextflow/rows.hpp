// Cuts a Nextflow trace into rows and cells. Nextflow quotes nothing, so a tag may hold the separator and a
// script line breaks. Such a row is cut where every cell has the shape of its column.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/io/csv.hpp>
#include <virga/io/detail/engines/nextflow/attempts.hpp>
#include <virga/io/detail/engines/nextflow/fields.hpp>
#include <virga/io/detail/engines/nextflow/header.hpp>
#include <virga/io/detail/text/table.hpp>

namespace virga::detail::formats::nextflow {

/// Loose enough for a spreadsheet's spellings. Whether the value is right is asked later.
inline bool has_shape(std::string_view cell, Shape shape) {
  const auto is_number_with = [&](std::string_view marks) {
    if (is_missing(cell)) return true;
    const auto belongs = [&](char c) { return is_digit(c) || marks.find(c) != npos; };
    return (is_digit(cell[0]) || cell[0] == '-') && std::all_of(cell.begin(), cell.end(), belongs);
  };
  const auto take_process = [&] {
    constexpr std::size_t longest = 1000;
    std::string_view head = cell.substr(0, longest);
    const auto belongs = [](char c) {
      return is_letter(c) || is_digit(c) || !is_ascii(c) || c == '_' || c == ':' || c == '-' || c == '.';
    };
    const std::string_view process = take_while(head, belongs);
    cell.remove_prefix(process.size());
    return !process.empty();
  };
  switch (shape) {
    case Shape::process: return take_process() && cell.empty();
    case Shape::name:
      return take_process() && (cell.empty() || (cell.starts_with(" (") && cell.ends_with(')')));
    case Shape::status: return status_named(cell).has_value();
    case Shape::action: return is_missing(cell) || std::all_of(cell.begin(), cell.end(), is_letter);
    case Shape::hash: return is_missing(cell) || cell.find('/') == 2;
    case Shape::count: return is_number_with("-.,E+");
    case Shape::instant: return is_number_with("-.,Ee+/: TZAPM");
    case Shape::duration: return is_number_with("-.,Ee+ dhms");
    case Shape::size: return is_number_with("-.,Ee+ KMGTPB");
    case Shape::percent: return is_number_with("-., %");
    default: return true;
  }
}

class RowCutter {
 public:
  RowCutter(TraceHeader header, std::size_t text_size)
      : header_(std::move(header)), unquoted_(header_.columns.size()), budget_(16 * text_size + 1'000'000) {
    const auto& columns = header_.columns;
    for (; lead_ < columns.size() && columns[lead_].shape != Shape::lines; ++lead_)
      lead_is_telling_ = lead_is_telling_ || !has_shape("x", columns[lead_].shape);
  }

  /// Takes one row off the front, or nothing if the text there is no row.
  bool take_row(std::string_view& text) {
    const bool has_lines = lead_ < header_.columns.size();
    if (!(!has_lines && cut_plainly(text)) && !cut_by_shapes(text) && !(has_lines && cut_plainly(text)))
      return false;
    text = after_;
    return true;
  }

  /// Valid until the next row is taken.
  [[nodiscard]] Record& record() { return record_; }

  /// The heading of the first column that may hold line breaks, or nothing.
  [[nodiscard]] std::string_view multiline_column() const {
    return lead_ < header_.columns.size() ? header_.columns[lead_].name : "";
  }

 private:
  /// How far a try at cutting a row has come.
  struct Try {
    std::string_view rest;
    std::size_t column = 0;
    bool only_lead = false;                 ///< It asks whether a row begins here, and keeps no cell.
    bool widens_text = false;               ///< Also a queue or a path may hold the separator.
    std::optional<std::string_view> tag{};  ///< From `tag` or `name`, whichever came first.
  };

  bool cut_plainly(std::string_view rest) {
    for (std::size_t column = 0; column < header_.columns.size(); ++column) {
      const std::optional<std::string_view> quoted = take_quoted(rest, unquoted_[column]);
      record_.set(header_.columns[column].field, quoted ? *quoted : trim(take_piece(rest)));
      if (!take_gap(rest, column)) return false;
    }
    after_ = rest;
    return true;
  }

  bool cut_by_shapes(std::string_view rest) {
    return fit({.rest = rest}) || fit({.rest = rest, .widens_text = true});
  }

  /// It recurs only at one of Nextflow's own columns, each of which a header has once.
  bool fit(Try at) {
    for (; at.column < (at.only_lead ? lead_ : header_.columns.size()); ++at.column) {
      const Shape shape = header_.columns[at.column].shape;
      std::optional<std::string_view> cell =
          take_quoted(at.rest, at.only_lead ? scratch_ : unquoted_[at.column]);
      if (!cell) {
        const bool may_widen = shape == Shape::tag || shape == Shape::name || shape == Shape::lines ||
                               (shape == Shape::text && at.widens_text);
        if (may_widen) return fit_wide(at);
        if (fit_decimal_comma(at)) return true;
        cell = trim(take_piece(at.rest));
      }
      if (!accept(at, *cell)) return false;
    }
    if (at.only_lead) return true;
    after_ = at.rest;
    return multiline_column().empty() || may_follow_row(at.rest);
  }

  /// A line within a script may happen to fit the last columns, but then no row follows it.
  bool may_follow_row(std::string_view rest) {
    const std::string_view filler = take_while(rest, [&](char c) { return header_.is_filler(c); });
    spend(filler.size());
    rest = {filler.data() + (filler.rfind('\n') == npos ? 0 : filler.rfind('\n') + 1),
            rest.data() + rest.size()};
    const std::size_t line_end = rest.find('\n');
    spend(std::min(line_end, rest.size()));
    return line_end == npos || begins_row(rest);
  }

  /// A status in its place is enough, so that no script swallows a row with a bad value.
  bool begins_row(std::string_view rest) {
    if (fit({.rest = rest, .only_lead = true, .widens_text = true})) return true;
    for (std::size_t column = 0; column < lead_; ++column) {
      const std::string_view piece = take_piece(rest);
      if (header_.columns[column].shape == Shape::status) return has_shape(piece, Shape::status);
      if (!take(rest, header_.separator)) break;
    }
    return false;
  }

  bool fit_after(Try at, std::string_view cell) {
    if (!accept(at, cell)) return false;
    ++at.column;
    return fit(at);
  }

  /// Takes the shortest cell after which the rest of the row fits.
  bool fit_wide(Try at) {
    const bool has_lines = header_.columns[at.column].shape == Shape::lines;
    const bool ends_row = at.column + 1 == header_.columns.size();
    std::string_view piece = trim(take_piece(at.rest));
    for (const char* const first = piece.data(); budget_ > 0; piece = trim(take_piece(at.rest))) {
      std::string_view next_line = at.rest;
      const bool at_line_end = take(next_line, "\n") || at.rest.empty();
      const bool may_go_below = has_lines && at_line_end && !next_line.empty() &&
                                !((lead_is_telling_ || ends_row) && begins_row(next_line));
      const bool may_end = !(has_lines && ends_row) || (at_line_end && !may_go_below);
      if (may_end && fit_after(at, {first, piece.data() + piece.size()})) return true;
      if (!take(at.rest, may_go_below ? "\n" : header_.separator)) break;
    }
    return false;
  }

  /// "87,5%" or "1,5 GB" between commas. Nextflow writes one decimal, and no size such as 0,5 GB.
  bool fit_decimal_comma(Try at) {
    const Shape shape = header_.columns[at.column].shape;
    if (header_.separator != "," ||
        (shape != Shape::percent && shape != Shape::size && shape != Shape::duration))
      return false;
    const std::string_view whole = take_piece(at.rest);
    if (!all_digits(whole) || !take(at.rest, ",")) return false;
    std::string_view unit = take_piece(at.rest);
    if (take_while(unit, is_digit).size() != 1) return false;
    if (shape != Shape::percent && (whole == "0" || unit.empty())) return false;
    return fit_after(at, {whole.data(), at.rest.data()});
  }

  /// Keeps a cell that has its column's shape, and takes the gap after it.
  bool accept(Try& at, std::string_view cell) {
    const FieldSpec& column = header_.columns[at.column];
    const bool may_be_empty =
        column.name.empty() || column.shape == Shape::tag || column.shape == Shape::lines;
    if (cell.empty() && !may_be_empty) return false;  // Nextflow writes "-".
    if (budget_ == 0 || !has_shape(cell, column.shape) || !take_gap(at.rest, at.column)) return false;
    if (column.shape == Shape::name || (column.shape == Shape::tag && cell != "-")) {
      const std::string_view tag = column.shape == Shape::name ? trim(split_task_name(cell).tag) : cell;
      if (at.tag && *at.tag != tag) return false;
      at.tag = tag;
    }
    if (!at.only_lead) record_.set(column.field, cell);
    return true;
  }

  /// Up to the next separator or line end.
  std::string_view take_piece(std::string_view& rest) {
    const char mark = header_.separator.front();
    std::size_t size = 0;
    while (size < rest.size() && rest[size] != '\n' &&
           (rest[size] != mark || !rest.substr(size).starts_with(header_.separator))) {
      ++size;
    }
    spend(size + 1);
    const std::string_view piece = rest.substr(0, size);
    rest.remove_prefix(size);
    return piece;
  }

  /// A cell that a spreadsheet has quoted. A tag or a script may merely begin with a quote.
  std::optional<std::string_view> take_quoted(std::string_view& rest, std::string& content) {
    if (!rest.starts_with('"') || budget_ == 0) return std::nullopt;
    std::string_view after = rest;
    content.clear();
    const bool closed = take_csv_quoted(after, content);
    spend(closed ? content.size() : rest.size());
    if (!closed || !take_piece(after).empty()) return std::nullopt;
    rest = after;
    return trim(content);
  }

  /// The separator, or after the last column any empty cells and the line end.
  bool take_gap(std::string_view& rest, std::size_t column) {
    if (column + 1 < header_.columns.size()) return take(rest, header_.separator);
    while (take(rest, header_.separator) || take(rest, "\"\"")) spend(1);
    return rest.empty() || take(rest, "\n");
  }

  void spend(std::size_t bytes) { budget_ -= std::min(budget_, bytes); }

  TraceHeader header_;
  std::size_t lead_ = 0;          ///< The columns before the first that may hold line breaks.
  bool lead_is_telling_ = false;  ///< Whether a line of a script is unlikely to fit them.
  Record record_;
  std::string_view after_;
  std::vector<std::string> unquoted_;  ///< By column.
  std::string scratch_;
  std::size_t budget_;  ///< Bytes that may still be scanned, so that trying cuts stays linear in the file.
};

}  // namespace virga::detail::formats::nextflow
