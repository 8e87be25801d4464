// Writes the task table, with the columns that the workflow needs.
#pragma once

#include <cstddef>
#include <optional>
#include <ostream>
#include <set>
#include <string>
#include <vector>

#include <virga/io/csv.hpp>
#include <virga/io/detail/workflow/task_columns.hpp>
#include <virga/io/detail/workflow/workflow_export.hpp>

namespace virga::detail::formats {

inline std::string parents_cell(const FlatWorkflow& flat, TaskId task, bool quote_all) {
  std::string list;
  for (const TaskId parent : flat.parents[task]) {
    const std::string& name = flat.names[parent];
    const bool plain = !quote_all && name.find_first_of(" \t\n\"") == npos && trim(name) == name;
    list += cat(list.empty() ? "" : " ", plain ? name : csv_quoted(name));
  }
  return list;
}

/// Whether the reader's sharing out of the task's input gives each edge the data that it has.
inline bool edges_follow_from_totals(const FlatWorkflow& flat, TaskId task) {
  Bytes offered;
  for (const TaskId parent : flat.parents[task]) offered += Bytes(flat.output_bytes[parent]);
  const double share = share_of_outputs(Bytes(flat.input_bytes[task]), offered);
  for (std::size_t i = 0; i < flat.parents[task].size(); ++i) {
    if (differs(flat.output_bytes[flat.parents[task][i]] * share, flat.parent_data[task][i].count()))
      return false;
  }
  return true;
}

inline std::vector<std::string> write_task_table(const Workflow<>& flow, std::ostream& out) {
  WorkflowExport source(flow, "a task table");
  source.note_lost_files();
  std::set<std::size_t> figures = {task_column::runtime};
  for (const TaskId id : flow.ids()) {
    const Task task = source.totals(id);
    for (std::size_t column = task_column::runtime; column <= task_column::release; ++column) {
      if (task_figure(task, column)) figures.insert(column);
    }
    if (!edges_follow_from_totals(source.flat, id)) {
      source.note("the data of each edge; a reader shares a task's input out among its parents", id);
    }
  }

  io::CsvWriter csv(out);
  csv.text("task").text("type");
  for (const std::size_t column : figures) csv.text(task_columns[column].name);
  if (source.flat.joins > 0) csv.text("is_join");
  csv.text("parents").end_row();
  for (const TaskId id : flow.ids()) {
    const Task task = source.totals(id);
    csv.text(task.name).text(task.type);
    for (const std::size_t column : figures) {
      const std::optional<double> value = task_figure(task, column);
      value ? csv.number(*value) : csv.blank();
    }
    if (source.flat.joins > 0) task.is_join ? csv.number(1) : csv.blank();
    const std::string parents = parents_cell(source.flat, id, false);
    const bool spells_a_name = source.flat.parents[id].size() > 1 && flow.find(parents);
    csv.text(spells_a_name ? parents_cell(source.flat, id, true) : parents).end_row();
  }
  return source.notes();
}

}  // namespace virga::detail::formats
