// Writes CSV (RFC 4180) that is safe to open in a spreadsheet.
#pragma once

#include <ostream>
#include <string>
#include <string_view>

#include <virga/core/error.hpp>
#include <virga/io/detail/text/characters.hpp>
#include <virga/io/detail/text/csv_syntax.hpp>

namespace virga::io {

/// Writes CSV that virga reads back: `csv.text(name).number(1.5).end_row()`.
class CsvWriter {
 public:
  /// The stream must outlive the writer.
  explicit CsvWriter(std::ostream& out) : out_(&out) {}

  /// Adds a cell, in quotes if it needs them. Text that a spreadsheet would run as a formula gets an
  /// apostrophe, which the table reader takes off. Control codes, which a terminal would obey, become escapes
  /// such as `\x1b`, and are read back as those.
  CsvWriter& text(std::string_view text) {
    namespace formats = detail::formats;
    const std::string safe = detail::cat(formats::is_formula(text) ? "'" : "",
                                         detail::with_escapes(text, detail::is_control_code));
    const bool plain = safe.find_first_of(",;\t\"\n\r#") == formats::npos && formats::trim(safe) == safe;
    return cell(plain ? safe : formats::csv_quoted(safe));
  }
  /// Adds a cell with enough digits to read the value back exactly.
  CsvWriter& number(double value) { return cell(detail::formats::exact_text(value)); }
  /// Adds an empty cell.
  CsvWriter& blank() { return cell(""); }

  /// Finishes the line, so that the next cell begins a new one.
  void end_row() {
    *out_ << '\n';
    in_row_ = false;
  }

 private:
  CsvWriter& cell(std::string_view written) {
    if (in_row_) *out_ << ',';
    *out_ << written;
    in_row_ = true;
    return *this;
  }

  std::ostream* out_;
  bool in_row_ = false;
};

}  // namespace virga::io
