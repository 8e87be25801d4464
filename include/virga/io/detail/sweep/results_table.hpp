// The columns of a sweep's results, in both directions.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include <virga/io/csv.hpp>
#include <virga/io/detail/text/table.hpp>
#include <virga/io/sweep_rows.hpp>

namespace virga::detail::formats {

inline constexpr std::size_t sweep_format_version = 1;

/// Where each group of columns begins.
struct SweepColumn {
  static constexpr std::size_t cell = 0, names = 1, runs = 6, seed = 7, failed_runs = 8, makespan = 9,
                               cost = 16, billed_periods = 23, utilisation = 24, energy = 25, on_time = 26,
                               error = 27, study = 28, cells = 29, virga_version = 30, format_version = 31;
};

/// A later format may add columns at the end, and must keep these.
inline constexpr std::string_view sweep_header =
    "cell,workflow,cloud,scheduler,autoscaler,noise,runs,seed,failed_runs,"
    "makespan_mean,makespan_sd,makespan_min,makespan_p05,makespan_p50,makespan_p95,makespan_max,"
    "cost_mean,cost_sd,cost_min,cost_p05,cost_p50,cost_p95,cost_max,"
    "billed_periods_mean,utilisation_mean,energy_kwh_mean,on_time,"
    "error,study,cells,virga_version,format_version\n";

template <class T>
constexpr auto summary_fields() {
  using S = SweepSummary<T>;
  return std::array{&S::mean, &S::sd, &S::min, &S::p05, &S::p50, &S::p95, &S::max};
}

/// UTF-8 on one line, so that a file which was cut anywhere is whole up to its last line end.
inline std::string one_line(std::string text) {
  for (char& c : text) c = is_ascii(c) && c < ' ' ? ' ' : c;
  for (std::size_t bad = find_invalid_utf8(text); bad != npos; bad = find_invalid_utf8(text)) text[bad] = '?';
  return text;
}

inline void write_sweep_figures(io::CsvWriter& csv, const SweepFigures& figures) {
  const auto if_any = [&](const auto& value) { value ? csv.number(bare(*value)) : csv.blank(); };
  csv.number(bare(figures.failed_runs));
  for (const auto field : summary_fields<Seconds>())
    if_any(figures.makespan ? std::optional((*figures.makespan).*field) : std::nullopt);
  for (const auto field : summary_fields<Money>()) csv.number(figures.cost.*field);
  csv.number(figures.billed_periods).number(figures.utilisation);
  if_any(figures.energy);
  if_any(figures.on_time);
}

inline void write_sweep_row(std::ostream& out, const io::SweepResults& of, const SweepRow& row) {
  io::CsvWriter csv(out);
  csv.number(bare(row.cell));
  for (const SweepAxis& axis : sweep_axes) csv.text(one_line(row.*axis.label));
  csv.number(bare(row.runs)).text(std::to_string(row.seed));
  if (row.figures) {
    write_sweep_figures(csv, *row.figures);
  } else {
    for (std::size_t column = SweepColumn::failed_runs; column < SweepColumn::error; ++column) csv.blank();
  }
  csv.text(one_line(row.error))
      .text(of.study)
      .number(bare(of.cells))
      .text(row.version)
      .number(sweep_format_version)
      .end_row();
}

/// The same cell may come twice, as from shards that overlap. False if the two disagree.
inline bool add_sweep_row(io::SweepResults& results, const SweepRow& row) {
  const auto [place, is_new] = results.rows.emplace(row.cell, row);
  return is_new || place->second.figures == row.figures;
}

class SweepResultsReader {
 public:
  explicit SweepResultsReader(Source& source) : source_(source), table_(source, columns_) {}

  io::SweepResults read() && {
    io::SweepResults results;
    while (table_.next()) {
      check_format();
      const std::size_t cells = whole(SweepColumn::cells, 1, most_sweep_cells);
      if (results.rows.empty()) results = {std::string(table_.text(SweepColumn::study)), cells};
      if (results.study.empty()) table_.refuse_cell(SweepColumn::study, "is missing");
      if (table_.text(SweepColumn::study) != results.study || cells != results.cells)
        table_.refuse("this row is of another study than the rows above it");
      const SweepRow next = row(cells);
      if (!add_sweep_row(results, next))
        table_.refuse("cell ", next.cell, " is given twice, with different figures");
    }
    return results;
  }

 private:
  static std::vector<Column> columns() {
    std::vector<Column> all;
    for (std::string_view names = trim(sweep_header); !names.empty();) {
      const std::size_t at = all.size();
      Column& column = all.emplace_back(Column{take_until(names, ',')});
      column.required = at == SweepColumn::study || at == SweepColumn::format_version;
      if (at >= SweepColumn::makespan && at < SweepColumn::error)
        column.dimension = at < SweepColumn::cost ? Dimension::time : Dimension::number;
    }
    return all;
  }

  void check_format() {
    if (const std::size_t version = whole(SweepColumn::format_version, 1, 1'000'000);
        version > sweep_format_version)
      table_.refuse("format version ", version, " is from a newer virga; this one reads up to ",
                    sweep_format_version);
    for (std::size_t at = 0; at < columns_.size(); ++at) {
      if (!table_.has(at)) source_.refuse("the column ", shown(columns_[at].name), " is missing");
    }
  }

  template <class T>
  [[nodiscard]] T given(std::size_t column, std::optional<T> value) const {
    if (!value) table_.refuse_cell(column, "is missing; the file may be damaged");
    return *value;
  }
  double amount(std::size_t column) { return given(column, table_.amount(column)); }
  std::size_t whole(std::size_t column, std::size_t least, std::size_t most) {
    return given(column, table_.count(column, least, most));
  }

  template <class T>
  SweepSummary<T> summary(std::size_t column) {
    SweepSummary<T> summary;
    for (const auto field : summary_fields<T>()) summary.*field = T(amount(column++));
    return summary;
  }

  SweepRow row(std::size_t cells) {
    SweepRow row{.cell = whole(SweepColumn::cell, 0, cells - 1),
                 .runs = whole(SweepColumn::runs, 1, most_runs)};
    std::size_t column = SweepColumn::names;
    for (const SweepAxis& axis : sweep_axes) row.*axis.label = table_.text(column++);
    // A seed may have more digits than a double holds.
    const auto exact_seed = plain_number<std::uint64_t>(table_.text(SweepColumn::seed));
    row.seed = exact_seed ? *exact_seed : whole(SweepColumn::seed, 0, 1'000'000'000);
    row.version = table_.text(SweepColumn::virga_version);
    if (!is_missing(table_.text(SweepColumn::error)) && is_missing(table_.text(SweepColumn::failed_runs))) {
      row.error = table_.text(SweepColumn::error);
      return row;
    }
    SweepFigures& figures = row.figures.emplace();
    figures.failed_runs = whole(SweepColumn::failed_runs, 0, row.runs);
    if (figures.failed_runs < row.runs) figures.makespan = summary<Seconds>(SweepColumn::makespan);
    figures.cost = summary<Money>(SweepColumn::cost);
    figures.billed_periods = amount(SweepColumn::billed_periods);
    figures.utilisation = amount(SweepColumn::utilisation);
    if (const auto energy = table_.amount(SweepColumn::energy)) figures.energy = KilowattHours(*energy);
    figures.on_time = table_.amount(SweepColumn::on_time);
    return row;
  }

  Source& source_;
  std::vector<Column> columns_ = columns();
  Table table_;
};

inline io::SweepResults read_sweep_table(Source& source) { return SweepResultsReader(source).read(); }

/// `name` is where `more` came from.
inline void merge_sweep_rows(io::SweepResults& results, const io::SweepResults& more,
                             const std::string& name) {
  for (const auto& [cell, row] : more.rows) {
    if (add_sweep_row(results, row)) continue;
    fail(name, ": cell ", cell,
         " has other figures than the rows read before it. Was a file edited, or made by another version of "
         "virga?");
  }
}

}  // namespace virga::detail::formats
