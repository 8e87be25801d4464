// Reads Nextflow's trace file: a header, then a row for each attempt.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>

#include <virga/io/detail/engines/engine_log.hpp>
#include <virga/io/detail/engines/nextflow/attempts.hpp>
#include <virga/io/detail/engines/nextflow/fields.hpp>
#include <virga/io/detail/engines/nextflow/header.hpp>
#include <virga/io/detail/engines/nextflow/rows.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats {
namespace nextflow {

inline TraceHeader checked_header(const Source& source) {
  const std::optional<TraceHeader> header = find_trace_header(source.text());
  if (!header) {
    std::string_view text = trim(source.text());
    source.refuse_at(text.data(),
                     "no header names the fields of a Nextflow trace, such as 'name' and 'realtime'; ",
                     "the first line is ", shown(text.substr(0, text.find('\n'))));
  }
  const char* const place = header->line.data();
  const auto& columns = header->columns;
  if (columns.size() > source.limits().columns)
    source.refuse_at(place, "there are more columns than the limit of ", source.limits().columns);
  for (const FieldSpec& spec : field_specs) {
    const auto is_it = [&](const FieldSpec& column) { return column.name == spec.name; };
    if (std::count_if(columns.begin(), columns.end(), is_it) > 1)
      source.refuse_at(place, "the column ", shown(spec.name), " stands twice; remove one");
  }
  if (!header->has(Field::name) && !header->has(Field::process))
    source.refuse_at(place, "the trace does not name its tasks; add 'name' to trace.fields");
  const bool has_span =
      (header->has(Field::submit) && header->has(Field::duration)) ||
      (header->has(Field::complete) &&
       (header->has(Field::submit) || header->has(Field::start) || header->has(Field::duration)));
  if (!has_span && !header->has(Field::realtime)) {
    source.refuse_at(place, "the trace does not time its tasks; add 'submit', 'start', 'complete' and ",
                     "'realtime' to trace.fields");
  }
  if (columns.front().shape == Shape::lines && columns.back().shape == Shape::lines)
    source.refuse_at(place, "nothing parts the rows if 'script' and 'env' stand at both ends; move one");
  return *header;
}

class TraceReader {
 public:
  explicit TraceReader(Source& source)
      : source_(source),
        header_(checked_header(source)),
        cutter_(header_, source.text().size()),
        log_(source) {}

  EngineLog read() && {
    std::string_view rest = source_.text();
    rest.remove_prefix(static_cast<std::size_t>(header_.line.data() - rest.data()));
    take_until(rest, '\n');
    LineCounter lines(source_.text().data());
    while (!rest.empty()) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      if (line == header_.line)
        source_.refuse_at(line.data(),
                          "the header stands here again; keep each run's trace in a file of its own");
      // A row that begins with a script begins with an empty line.
      if (is_blank(line) && header_.columns.front().shape != Shape::lines) {
        take_until(rest, '\n');
        continue;
      }
      Record& record = cutter_.record();
      record.line = lines.line_of(line.data());
      if (!cutter_.take_row(rest)) return std::move(log_).finish(is_cut_short(rest));
      if (rest.empty() && !source_.text().ends_with('\n')) note_open_end(record);
      log_.add(record);
    }
    return std::move(log_).finish(false);
  }

 private:
  [[nodiscard]] bool is_blank(std::string_view line) const {
    return std::all_of(line.begin(), line.end(), [&](char c) { return header_.is_filler(c); });
  }

  /// For text that begins with no row. It is an error unless it is blank, or the file ends inside that row.
  bool is_cut_short(std::string_view rest) {
    if (trim(rest).empty()) return false;
    const std::string_view line = rest.substr(0, rest.find('\n'));
    std::size_t cells = 1;
    for (std::size_t at = line.find(header_.separator); at != npos; ++cells)
      at = line.find(header_.separator, at + header_.separator.size());
    const std::size_t width = header_.columns.size();
    if (cells < width && trim(rest.substr(line.size())).empty()) {
      source_.warn("the last row is not whole and is left out; the file may be cut short",
                   cat("line ", source_.line_of(line.data())));
      return true;
    }
    if (const std::string_view column = cutter_.multiline_column(); !column.empty()) {
      source_.refuse_at(line.data(), "cannot tell where this row's ", shown(column),
                        " ends; the file may be cut ",
                        "short, or else take 'script' and 'env' out of trace.fields");
    }
    source_.refuse_at(line.data(), "the row has ", cells, " cells and the header ", width,
                      cells < width ? "; a part of it is missing"
                                    : "; set trace.sep to a character that no value holds, such as a tab");
  }

  /// Nextflow ends every row, but an editor may not. A bare number does not show whether it is whole.
  void note_open_end(const Record& record) {
    const FieldSpec& last = header_.columns.back();
    const std::string_view cell = record[last.field];
    if (last.field == Field::unread && last.shape != Shape::lines) return;
    if (source_.text().ends_with('-') || source_.text().ends_with('"')) return;
    if (cell.ends_with('B') || cell.ends_with('%') || cell.ends_with('s') || cell.ends_with(')')) return;
    source_.warn(cat("the last row has no line end, so its ", shown(last.name), " may be cut short"),
                 cat("line ", record.line));
  }

  Source& source_;
  TraceHeader header_;
  RowCutter cutter_;
  LogBuilder log_;
};

}  // namespace nextflow

/// By its header alone. `text` is decoded, as `Source::text` is.
inline bool is_nextflow_trace(std::string_view text) {
  using nextflow::Field;
  const std::optional<nextflow::TraceHeader> header = nextflow::find_trace_header(text);
  if (!header) return false;
  const auto has = [&](Field field) { return header->has(field); };
  // Other tables have a name, a start or a duration too.
  return has(Field::realtime) || has(Field::complete) || has(Field::native_id) || has(Field::peak_rss) ||
         (has(Field::submit) && has(Field::duration)) || (has(Field::task_id) && has(Field::status));
}

/// `start` is missing unless the trace has that column. A trace without rows gives a log that is `cut_short`.
inline EngineLog read_nextflow_trace(Source& source) { return nextflow::TraceReader(source).read(); }

}  // namespace virga::detail::formats
