// The fields of a task under the names that the task table and DOT give them.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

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
  parents
};
}

inline constexpr std::array<Column, 13> task_columns = {{{.name = "task", .required = true},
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
                                                         {"parents"}}};

/// In seconds, bytes or cores. Nothing if it is the default, which a file need not state.
inline std::optional<double> task_figure(const Task& task, std::size_t column) {
  const auto time = [](std::optional<Seconds> value) {
    return value ? std::optional(value->count()) : std::nullopt;
  };
  const auto unless = [](double usual, double value) {
    return value == usual ? std::nullopt : std::optional(value);
  };
  switch (column) {
    case task_column::runtime: return time(task.runtime);
    case task_column::estimate: return time(task.estimate);
    case task_column::transfer: return time(task.transfer);
    case task_column::cores: return unless(1, task.cores);
    case task_column::memory: return unless(0, task.memory.count());
    case task_column::input_bytes: return unless(0, task.input_bytes.count());
    case task_column::output_bytes: return unless(0, task.output_bytes.count());
    case task_column::io_bytes: return unless(0, task.io_bytes.count());
    case task_column::external_bytes: return unless(0, task.external_bytes.count());
    case task_column::release: return unless(0, task.release.count());
    default: return std::nullopt;
  }
}

/// Throws `BadValue` for a value that the field cannot take.
inline void set_task_figure(Task& task, std::size_t column, double value) {
  not_negative(value);
  switch (column) {
    case task_column::runtime: task.runtime = Seconds(value); break;
    case task_column::estimate: task.estimate = Seconds(value); break;
    case task_column::transfer: task.transfer = Seconds(value); break;
    case task_column::cores: task.cores = static_cast<int>(whole_number(value, 1, most_cores)); break;
    case task_column::memory: task.memory = Bytes(value); break;
    case task_column::input_bytes: task.input_bytes = Bytes(value); break;
    case task_column::output_bytes: task.output_bytes = Bytes(value); break;
    case task_column::io_bytes: task.io_bytes = Bytes(value); break;
    case task_column::external_bytes: task.external_bytes = Bytes(value); break;
    case task_column::release: task.release = Seconds(value); break;
    default: break;
  }
}

inline void clear_task_figure(Task& task, std::size_t column) {
  switch (column) {
    case task_column::runtime: task.runtime.reset(); break;
    case task_column::estimate: task.estimate.reset(); break;
    case task_column::transfer: task.transfer.reset(); break;
    default: set_task_figure(task, column, column == task_column::cores ? 1 : 0);
  }
}

/// A table has no data for each edge. A task's input comes from its parents in proportion to their output,
/// and is at most all of that. This gives the share of each parent's output that the task reads.
inline double share_of_outputs(Bytes input, Bytes parents_output) {
  return parents_output > input ? input / parents_output : 1;
}

}  // namespace virga::detail::formats
