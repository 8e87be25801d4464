// The fields of Nextflow's record of an attempt, which its trace and its report share.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include <virga/io/detail/text/strings.hpp>

namespace virga::detail::formats::nextflow {

/// Those that are read. `unread` stands for all others, and comes last.
enum class Field : std::uint8_t {
  task_id,
  native_id,
  process,
  tag,
  name,
  status,
  exit,
  error_action,
  hostname,
  cpus,
  memory,
  submit,
  start,
  complete,
  duration,
  realtime,
  cpu_percent,
  peak_rss,
  rchar,
  wchar,
  unread,
};

/// What a value looks like. A trace has no quotes, so only this tells where a cell ends.
enum class Shape : std::uint8_t {
  word,   ///< Anything but the separator.
  text,   ///< It may hold the separator.
  lines,  ///< It may hold line breaks too.
  process,
  tag,
  name,
  status,
  action,
  hash,
  count,
  instant,
  duration,
  size,
  percent,
};

struct FieldSpec {
  std::string_view name{};
  Shape shape = Shape::word;
  Field field = Field::unread;
};

inline constexpr std::array<FieldSpec, 42> field_specs = {{
    {"task_id", Shape::count, Field::task_id},
    {"native_id", Shape::word, Field::native_id},
    {"process", Shape::process, Field::process},
    {"tag", Shape::tag, Field::tag},
    {"name", Shape::name, Field::name},
    {"status", Shape::status, Field::status},
    {"exit", Shape::count, Field::exit},
    {"error_action", Shape::action, Field::error_action},
    {"hostname", Shape::word, Field::hostname},
    {"cpus", Shape::count, Field::cpus},
    {"memory", Shape::size, Field::memory},
    {"submit", Shape::instant, Field::submit},
    {"start", Shape::instant, Field::start},
    {"complete", Shape::instant, Field::complete},
    {"duration", Shape::duration, Field::duration},
    {"realtime", Shape::duration, Field::realtime},
    {"%cpu", Shape::percent, Field::cpu_percent},
    {"peak_rss", Shape::size, Field::peak_rss},
    {"rchar", Shape::size, Field::rchar},
    {"wchar", Shape::size, Field::wchar},
    {"hash", Shape::hash},
    {"attempt", Shape::count},
    {"time", Shape::duration},
    {"disk", Shape::size},
    {"%mem", Shape::percent},
    {"rss", Shape::size},
    {"vmem", Shape::size},
    {"peak_vmem", Shape::size},
    {"read_bytes", Shape::size},
    {"write_bytes", Shape::size},
    {"syscr", Shape::count},
    {"syscw", Shape::count},
    {"vol_ctxt", Shape::count},
    {"inv_ctxt", Shape::count},
    {"module", Shape::text},
    {"container", Shape::text},
    {"queue", Shape::text},
    {"workdir", Shape::text},
    {"scratch", Shape::text},
    {"cpu_model", Shape::text},
    {"script", Shape::lines},
    {"env", Shape::lines},
}};

inline std::string_view name_of(Field field) {
  const auto is_it = [&](const FieldSpec& spec) { return spec.field == field; };
  return std::find_if(field_specs.begin(), field_specs.end(), is_it)->name;
}

/// One attempt's values as written.
class Record {
 public:
  std::size_t line = 0;

  void set(Field field, std::string_view text) { values_[static_cast<std::size_t>(field)] = text; }
  /// Whether the file has the field, be its value missing or not.
  [[nodiscard]] bool has(Field field) const { return values_[static_cast<std::size_t>(field)].has_value(); }
  /// Empty if the field is absent or its value is "-".
  [[nodiscard]] std::string_view operator[](Field field) const {
    const std::string_view text = values_[static_cast<std::size_t>(field)].value_or("");
    return text == "-" ? "" : text;
  }

 private:
  std::array<std::optional<std::string_view>, static_cast<std::size_t>(Field::unread) + 1> values_{};
};

/// Of "PREP:CUT (sample 1)".
struct TaskName {
  std::string_view process{}, tag{};
};

inline TaskName split_task_name(std::string_view name) {
  const std::size_t open = name.ends_with(')') ? name.find('(') : npos;
  if (open == npos) return {name, {}};
  return {trim(name.substr(0, open)), name.substr(open + 1, name.size() - open - 2)};
}

/// Counts lines from one place to the next, where `Source::line_of` would count from the top each time.
class LineCounter {
 public:
  explicit LineCounter(const char* top) : counted_(top) {}

  /// The places must not go back.
  std::size_t line_of(const char* place) {
    line_ += static_cast<std::size_t>(std::count(counted_, place, '\n'));
    counted_ = place;
    return line_;
  }

 private:
  const char* counted_;
  std::size_t line_ = 1;
};

}  // namespace virga::detail::formats::nextflow
