// The fields of a task under the names that the task table and DOT give them.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <type_traits>

#include <virga/io/detail/text/table_header.hpp>
#include <virga/workflow/task.hpp>

namespace virga::detail::formats {

/// Positions in `task_columns`. Those from `runtime` to `release` are a task's figures.
namespace task_column {
enum : std::size_t {
  task,
  type,
  runtime,
  estimate,
  transfer,
  cores,
  memory,
  input_bytes,
  output_bytes,
  io_bytes,
  external_bytes,
  release,
  parents,
  is_join
};
}

inline constexpr std::array<Column, 14> task_columns = {{{.name = "task", .required = true},
                                                         {"type"},
                                                         {"runtime", Dimension::time},
                                                         {"estimate", Dimension::time},
                                                         {"transfer", Dimension::time},
                                                         {"cores", Dimension::number},
                                                         {"memory", Dimension::size},
                                                         {"input_bytes", Dimension::size},
                                                         {"output_bytes", Dimension::size},
                                                         {"io_bytes", Dimension::size},
                                                         {"external_bytes", Dimension::size},
                                                         {"release", Dimension::time},
                                                         {"parents"},
                                                         {"is_join", Dimension::number}}};

inline bool is_timed(const Task& task) { return task.runtime || task.estimate || task.is_join; }

/// Calls `visit` with the member that a figure's column stands for. The task may be const.
template <class AnyTask, class Visit>
auto visit_figure(AnyTask& task, std::size_t column, Visit visit) {
  switch (column) {
    case task_column::runtime: return visit(task.runtime);
    case task_column::estimate: return visit(task.estimate);
    case task_column::transfer: return visit(task.transfer);
    case task_column::cores: return visit(task.cores);
    case task_column::memory: return visit(task.memory);
    case task_column::input_bytes: return visit(task.input_bytes);
    case task_column::output_bytes: return visit(task.output_bytes);
    case task_column::io_bytes: return visit(task.io_bytes);
    case task_column::external_bytes: return visit(task.external_bytes);
    default: return visit(task.release);
  }
}

/// In seconds, bytes or cores. Nothing if it is the default, which a file need not state.
inline std::optional<double> task_figure(const Task& task, std::size_t column) {
  const double usual = column == task_column::cores ? 1 : 0;
  return visit_figure(task, column, [&]<class Field>(const Field& field) {
    if constexpr (std::is_same_v<Field, std::optional<Seconds>>) {
      return field ? std::optional(field->count()) : std::nullopt;
    } else {
      return bare(field) != usual ? std::optional(bare(field)) : std::nullopt;
    }
  });
}

/// Throws `BadValue` for a value that the field cannot take.
inline void set_task_figure(Task& task, std::size_t column, double value) {
  not_negative(value);
  if (column == task_column::cores) whole_number(value, 1, most_cores);
  visit_figure(task, column, [&]<class Field>(Field& field) { field = static_cast<Field>(value); });
}

inline void clear_task_figure(Task& task, std::size_t column) {
  visit_figure(task, column, []<class Field>(Field& field) { field = Field(); });
  if (column == task_column::cores) task.cores = 1;
}

/// A table has no data for each edge. A task's input comes from its parents in proportion to their output,
/// and is at most all of that. This gives the share of each parent's output that the task reads.
inline double share_of_outputs(Bytes input, Bytes parents_output) {
  return parents_output > input ? input / parents_output : 1;
}

}  // namespace virga::detail::formats
