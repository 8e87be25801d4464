// What the attributes of DOT mean: `size` is operations on a node and bytes on an edge.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <virga/io/detail/workflow/task_columns.hpp>
#include <virga/io/detail/workflow/workflow_builder.hpp>

namespace virga::detail::formats {

/// A VM of speed 1 does ten to this power of operations a second.
inline constexpr int dot_speed_exponent = 9;

/// A plain number times a power of ten, as text. Unlike multiplying, moving the exponent rounds nothing.
inline std::string with_exponent_moved(std::string_view number, int by) {
  const std::string lower = lowered(number);
  std::string_view exponent = lower;
  const std::string_view digits = take_until(exponent, 'e');
  take(exponent, "+");
  return cat(digits, "e", plain_number<short>(exponent).value_or(0) + by);
}

struct DotAttribute {
  std::string key;  ///< In lower case.
  std::string value;
  const char* place;

  [[nodiscard]] bool sets_task() const {
    return key == "size" || key == "category" || std::ranges::count(task_columns, key, &Column::name) > 0;
  }
};

class DotAttributes {
 public:
  DotAttributes(Source& source, WorkflowBuilder& builder) : source_(source), builder_(builder) {}

  static bool has_runtime(std::span<const DotAttribute> attributes) {
    return std::ranges::any_of(attributes, [](const DotAttribute& given) {
      return given.key == "runtime" && !trim(given.value).empty();
    });
  }

  /// Attributes named like the columns of a task table set those fields. The rest is for drawing.
  void apply(std::span<const DotAttribute> attributes, Task& task) {
    const bool runtime_given = has_runtime(attributes);
    for (const auto& [key, value, place] : attributes) {
      try {
        if (key == "type" || key == "category") {
          task.type = value;
        } else if (key != "size") {
          set_figure(task, key, trim(value));
        } else if (runtime_given) {
          source_.warn("a node's size is ignored where it has a runtime", shown(task.name));
        } else if (trim(value).empty()) {
          task.runtime.reset();
        } else {
          task.runtime = builder_.runtime(seconds_of_work(trim(value)), task.name);
          has_sizes_ = has_sizes_ || task.runtime > Seconds();
        }
      } catch (const BadValue& problem) {
        source_.refuse_at(place, task.name.empty() ? "" : cat("task ", shown(task.name), ": "), key, " ",
                          shown(value), " ", problem.what());
      }
    }
  }

  std::optional<Bytes> edge_data(std::span<const DotAttribute> attributes) {
    std::optional<Bytes> data;
    for (const auto& [key, value, place] : attributes) {
      if (key != "size") {
        note_if_figure(key, trim(value));
        continue;
      }
      try {
        const double bytes = trim(value).empty() ? 0 : quantity_value(value, Dimension::size);
        if (bytes < 0 && bytes != -1) source_.warn("negative sizes count as 0", shown(value));
        data = Bytes(std::max(0.0, bytes));
      } catch (const BadValue& problem) {
        source_.refuse_at(place, "an edge's size ", shown(value), " ", problem.what());
      }
    }
    return data;
  }

  /// Call it once all nodes are read.
  void note_sizes_meant_as_seconds() {
    const auto is_long = [](const Task& task) { return task.runtime >= Seconds(1e-3); };
    const auto& tasks = builder_.flow().tasks();
    if (!has_sizes_ || std::any_of(tasks.begin(), tasks.end(), is_long)) return;
    source_.warn("no task takes a millisecond; a node's 'size' is operations, and 'runtime' is seconds");
  }

 private:
  /// Graphviz writes an empty value for a node to which a default does not apply.
  void set_figure(Task& task, const std::string& key, std::string_view value) {
    for (std::size_t column = task_column::runtime; column <= task_column::release; ++column) {
      if (key != task_columns[column].name) continue;
      if (value.empty()) return clear_task_figure(task, column);
      return set_task_figure(task, column, quantity_value(value, *task_columns[column].dimension));
    }
    if (key == "parents") return source_.warn("the attribute 'parents' is ignored; write edges as a -> b");
    note_if_figure(key, value);
  }

  /// A number that is not for drawing may be work or data under another tool's name, such as `weight`.
  void note_if_figure(const std::string& key, std::string_view value) {
    constexpr std::string_view for_drawing =
        " area arrowsize color distortion fillcolor fontcolor fontsize group head_lp headlabel headport"
        " height id key label labelangle labeldistance labelfontsize layer len lp margin minlen orientation"
        " penwidth peripheries pos rects samehead sametail sides skew sortv tail_lp taillabel tailport"
        " tooltip vertices width xlabel xlp z ";
    if (value.empty() || !is_digit(value[0]) || for_drawing.find(cat(" ", key, " ")) != npos) return;
    source_.warn("attributes with a number are ignored; work and data are named 'size'", shown(key));
  }

  static double seconds_of_work(std::string_view operations) {
    const std::string moved = with_exponent_moved(operations, -dot_speed_exponent);
    const std::optional<double> plain = plain_number<double>(operations);
    const std::optional<double> seconds = plain_number<double>(moved);
    if (!plain || !seconds) fail<BadValue>("is not a finite number of operations, such as 1.5e9");
    return *seconds;
  }

  Source& source_;
  WorkflowBuilder& builder_;
  bool has_sizes_ = false;
};

}  // namespace virga::detail::formats
