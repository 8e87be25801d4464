// Reads the records that Nextflow's execution report embeds for its own table of tasks.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <virga/io/detail/engines/engine_log.hpp>
#include <virga/io/detail/engines/nextflow/attempts.hpp>
#include <virga/io/detail/engines/nextflow/fields.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats {
namespace nextflow {

/// Takes a token, and the spaces before it, off the front.
inline bool take_token(std::string_view& text, std::string_view token) {
  text = trim_front(text);
  return take(text, token);
}

/// What follows `window.data = {"trace":`. The timeline sets `window.data` too, but to other keys.
inline std::optional<std::string_view> find_report_data(std::string_view text) {
  constexpr std::string_view variable = "window.data";
  for (std::size_t at = text.find(variable); at != npos; at = text.find(variable)) {
    text.remove_prefix(at + variable.size());
    if (take_token(text, "=") && take_token(text, "{") && take_token(text, "\"trace\"") &&
        take_token(text, ":"))
      return text;
  }
  return std::nullopt;
}

/// The data is a list of flat objects in JavaScript, whose escapes, such as `\'`, JSON does not allow.
class ReportReader {
 public:
  explicit ReportReader(Source& source) : source_(source), log_(source) {}

  EngineLog read() && {
    const std::string_view text = source_.text();
    const std::optional<std::string_view> data = find_report_data(text);
    if (!data) {
      source_.refuse("it lacks the 'window.data = {\"trace\": ...}' near the end of a Nextflow report; ",
                     "the file may be cut short, or be the timeline");
    }
    rest_ = *data;
    if (take_token(rest_, "null")) {
      source_.refuse_at(rest_.data(),
                        "the report lists no tasks, since the run had more than report.maxTasks, ",
                        "10,000 by default; use the run's trace file, or raise report.maxTasks");
    }
    LineCounter lines(text.data());
    expect("[");
    read_list("]", [&] {
      expect("{");
      Record record;
      record.line = lines.line_of(rest_.data());
      read_list("}", [&] { read_member(record); });
      log_.add(record);
    });
    const std::string_view page = text.substr(0, text.size() - data->size());
    return std::move(log_).finish(page.find("Workflow execution completed unsuccessfully") != npos);
  }

 private:
  template <class ReadItem>
  void read_list(std::string_view closing, ReadItem read_item) {
    while (!take_token(rest_, closing)) {
      read_item();
      if (!take_token(rest_, ",")) return expect(closing);
    }
  }

  void read_member(Record& record) {
    expect("\"");
    read_string(key_);
    expect(":");
    const auto is_it = [&](const FieldSpec& spec) { return spec.name == key_; };
    const auto spec = std::find_if(field_specs.begin(), field_specs.end(), is_it);
    const Field field = spec == field_specs.end() ? Field::unread : spec->field;
    if (field != Field::unread && record.has(field))
      source_.refuse_at(rest_.data(), "the key ", shown(key_), " is given twice");
    std::string& value = values_[static_cast<std::size_t>(field)];
    if (take_token(rest_, "\"")) {
      read_string(value);
    } else if (take(rest_, "null")) {
      value.clear();
    } else {
      value = take_while(
          rest_, [](char c) { return is_digit(c) || is_letter(c) || c == '.' || c == '-' || c == '+'; });
      if (value.empty()) refuse_token("text or a number");
    }
    record.set(field, trim(value));
  }

  /// From after the opening quote.
  void read_string(std::string& content) {
    content.clear();
    while (!take(rest_, "\"")) {
      if (rest_.empty()) refuse_token("a closing quote");
      if (take(rest_, "\\")) read_escape(content);
      content += take_while(rest_, [](char c) { return c != '"' && c != '\\'; });
    }
  }

  void read_escape(std::string& content) {
    if (take(rest_, "u")) {
      std::uint32_t code = read_code_unit();
      if (code >> 10 == 0xd800 >> 10 && take(rest_, "\\u"))
        code = 0x10000 + ((code & 0x3ff) << 10 | (read_code_unit() & 0x3ff));
      append_utf8(content, code != 0 && is_code_point(code) ? code : 0xfffd);
    } else if (!rest_.empty()) {
      constexpr std::string_view letters = "bfnrt", controls = "\b\f\n\r\t";
      const std::size_t control = letters.find(rest_.front());
      content += control == npos ? rest_.front() : controls[control];
      rest_.remove_prefix(1);
    }
  }

  std::uint32_t read_code_unit() {
    const std::string_view digits = rest_.substr(0, 4);
    std::uint32_t code = 0;
    const char* const end = std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ptr;
    rest_.remove_prefix(static_cast<std::size_t>(end - digits.data()));
    if (end - digits.data() != 4) refuse_token("four hexadecimal digits");
    return code;
  }

  void expect(std::string_view token) {
    if (!take_token(rest_, token)) refuse_token(shown(token));
  }

  [[noreturn]] void refuse_token(std::string_view expected) const {
    if (rest_.empty())
      source_.refuse_at(rest_.data(), "the list of tasks ends too early; the file may be cut short");
    source_.refuse_at(rest_.data(), "the list of tasks is damaged: expected ", expected, ", but found ",
                      shown(rest_));
  }

  Source& source_;
  LogBuilder log_;
  std::string_view rest_;
  std::string key_;
  std::array<std::string, static_cast<std::size_t>(Field::unread) + 1> values_;  ///< Of the open record.
};

}  // namespace nextflow

/// Also true for a report that is cut short before its data, so that its reader can say so.
inline bool is_nextflow_report(std::string_view text) {
  if (!trim_front(text).starts_with('<')) return false;
  return nextflow::find_report_data(text) || text.find("Nextflow Workflow Report</title>") != npos;
}

inline EngineLog read_nextflow_report(Source& source) { return nextflow::ReportReader(source).read(); }

}  // namespace virga::detail::formats
