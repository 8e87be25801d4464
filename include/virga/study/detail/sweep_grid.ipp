// The checks of a sweep, its rows' labels, and its identity.
#pragma once

#include <bit>

#include <virga/core/detail/name_index.hpp>
#include <virga/study/sweep_grid.hpp>

namespace virga {

namespace detail {

VIRGA_DECL void validate(const Sweep& sweep, std::string_view owner) {
  if (!sweep.simulation) fail(owner, ": it needs a function that gives each cell's simulation");
  if (sweep.runs == 0 || sweep.runs > most_runs)
    fail(owner, ": runs is ", sweep.runs, "; it must be from 1 to ", most_runs);
  if (sweep.deadline) require_amount(sweep.deadline->count(), owner, "the deadline");
  std::size_t cells = 1;
  for (const SweepAxis& axis : sweep_axes) {
    const std::vector<std::string>& names = sweep.*axis.names;
    if (names.empty()) fail(owner, ": it needs at least one ", axis.name);
    cells *= names.size();
    if (cells > most_sweep_cells) fail(owner, ": it has more than ", most_sweep_cells, " cells");
    NameIndex seen;
    for (std::uint32_t place = 0; place < names.size(); ++place) {
      if (seen.add(names[place]) != place)
        fail(owner, ": the ", axis.name, " '", names[place], "' is given twice");
    }
  }
}

VIRGA_DECL SweepRow labelled_row(const Sweep& sweep, std::size_t number) {
  SweepRow row{.cell = number, .runs = sweep.runs, .seed = sweep.seed};
  const SweepCell cell = sweep.cell(number);
  for (const SweepAxis& axis : sweep_axes) row.*axis.label = (sweep.*axis.names)[cell.*axis.place];
  return row;
}

}  // namespace detail

VIRGA_DECL std::string study_id(const Sweep& sweep) {
  using detail::digest_entry;
  std::string all;
  for (const detail::SweepAxis& axis : detail::sweep_axes) {
    for (const std::string& name : sweep.*axis.names) all += digest_entry(axis.name, name);
  }
  all += digest_entry("runs", std::to_string(sweep.runs)) + digest_entry("seed", std::to_string(sweep.seed));
  if (sweep.deadline)
    all += digest_entry("deadline", std::to_string(std::bit_cast<std::uint64_t>(sweep.deadline->count())));
  // The letter keeps spreadsheets from reading it as a number.
  return "s" + detail::digest(all + digest_entry("inputs", sweep.inputs));
}

}  // namespace virga
