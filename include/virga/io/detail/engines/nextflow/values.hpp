// Nextflow's times, sizes and percentages: raw, formatted, or as a spreadsheet has left them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <virga/core/units.hpp>
#include <virga/io/detail/engines/nextflow/fields.hpp>
#include <virga/io/detail/text/date.hpp>
#include <virga/io/detail/text/table.hpp>
#include <virga/io/detail/text/text.hpp>
#include <virga/io/quantity.hpp>

namespace virga::detail::formats::nextflow {

/// Gives nothing for a value that is missing, or with a warning for one that cannot be right.
class ValueReader {
 public:
  explicit ValueReader(Source& source) : source_(source) {}

  /// The coarsest step of the times that were read.
  [[nodiscard]] Seconds resolution() const { return resolution_; }
  /// Dates are in local time, so they jump when the clock is changed.
  [[nodiscard]] bool saw_dates() const { return saw_dates_; }

  /// A spoilt one is an error, since what spoilt it has spoilt its whole column.
  std::optional<Seconds> instant(const Record& record, Field field) {
    const std::string_view text = record[field];
    if (is_missing(text) || text == "0") return std::nullopt;
    if (text.starts_with('-')) return leave_out(record, field, "is negative"), std::nullopt;
    try {
      if (const std::optional<DateFields> date = date_fields(text)) return dated_instant(*date, record);
      return raw_instant(text);
    } catch (const BadValue& problem) {
      source_.refuse("line ", record.line, ": ", name_of(field), " ", shown(text), " ", problem.what(),
                     "; if a spreadsheet has saved the file, use the one that Nextflow wrote");
    }
  }

  std::optional<Seconds> duration(const Record& record, Field field) {
    return read<Seconds>(record, field, [&](std::string_view text) {
      if (text.find(':') == npos && !has_unit(text)) return raw_number(text) / 1e3;
      const double seconds = quantity_value(text, Dimension::time);
      // Nextflow writes 352ms, 4.9s and 1m 26s.
      if (!text.ends_with("ms")) coarsen(Seconds(seconds < 60 ? 0.1 : 1));
      return seconds;
    });
  }

  std::optional<Bytes> size(const Record& record, Field field) {
    return read<Bytes>(record, field, [&](std::string_view text) {
      if (!has_unit(text)) {
        if (text.find("E+") != npos)
          source_.warn("sizes have an exponent, so a spreadsheet may have rounded them",
                       example(record, field));
        return raw_number(text);
      }
      const double number = take_number(text, point_is_decimal);
      std::string unit(trim(text));
      if (unit.size() == 2) unit.insert(1, "i");  // Nextflow's MB is a MiB.
      const std::optional<Scale> scale = size_scale(unit, false);
      if (!scale) refuse_unit(trim(text), Dimension::size);
      return scale->of(number);
    });
  }

  /// The mean number of busy cores, from `%cpu`.
  std::optional<double> busy_cores(const Record& record) {
    return read<double>(record, Field::cpu_percent, [&](std::string_view text) {
      if (text.ends_with('%')) {
        text.remove_suffix(1);
      } else if (has_unit(record[Field::realtime]) && text.find_first_not_of("0.,") != npos) {
        fail<BadValue>("has lost its % sign, and a spreadsheet may have divided it by 100");
      }
      return quantity_value(text, Dimension::number) / 100;
    });
  }

  std::optional<std::uint32_t> cores(const Record& record) {
    return read<std::uint32_t>(record, Field::cpus, [](std::string_view text) {
      return static_cast<double>(whole_number(raw_number(text), 1, most_cores));
    });
  }

  void leave_out(const Record& record, Field field, std::string_view problem) {
    source_.warn(cat("a value of ", shown(name_of(field)), " that cannot be right is left out"),
                 cat(example(record, field), " ", problem));
  }

 private:
  static constexpr double largest_value = 1e18;

  static bool has_unit(std::string_view text) { return !text.empty() && is_letter(text.back()); }

  static std::string example(const Record& record, Field field) {
    return cat("line ", record.line, ": ", shown(record[field]));
  }

  /// Raw values are whole, so a mark before three digits groups them.
  static double raw_number(std::string_view text) {
    if (const auto whole = plain_number<std::int64_t>(text)) return static_cast<double>(*whole);
    return quantity_value(text, Dimension::number, {}, [](char) { return MarkRole::grouping; });
  }

  template <class Value, class Parse>
  std::optional<Value> read(const Record& record, Field field, Parse parse) {
    const std::string_view text = record[field];
    if (is_missing(text)) return std::nullopt;
    if (text.starts_with('-')) return leave_out(record, field, "is negative"), std::nullopt;
    try {
      const double value = not_negative(parse(text));
      if (value > largest_value) fail<BadValue>("is too large");
      return static_cast<Value>(value);
    } catch (const BadValue& problem) {
      leave_out(record, field, problem.what());
      return std::nullopt;
    }
  }

  Seconds raw_instant(std::string_view text) {
    if (has_short_year(text)) fail<BadValue>("has a year of two digits");
    if (text.find(':') != npos) fail<BadValue>("has no date such as 2024-01-31");
    const double milliseconds = not_negative(raw_number(text));
    if (const std::size_t exponent = text.find_first_of("eE"); exponent != npos) {
      constexpr std::ptrdiff_t digits_to_seconds = 10, digits_to_milliseconds = 13;
      const std::string_view mantissa = text.substr(0, exponent);
      const std::ptrdiff_t digits = std::count_if(mantissa.begin(), mantissa.end(), is_digit);
      if (digits < digits_to_seconds) fail<BadValue>("has lost its last digits");
      if (digits < digits_to_milliseconds) coarsen(Seconds(1));
    }
    // A spreadsheet counts days, with a fraction, and many programs count seconds.
    const bool in_seconds = milliseconds >= 1e9 && milliseconds < 1e10;
    if (in_seconds || milliseconds != std::floor(milliseconds) || milliseconds > largest_value)
      fail<BadValue>("is neither a date nor milliseconds since 1970");
    return Seconds(milliseconds / 1e3);
  }

  Seconds dated_instant(const DateFields& date, const Record& record) {
    saw_dates_ = true;
    if (date.proven_order() != DayOrder::unknown) day_order_ = date.proven_order();
    if (trim(date.rest).empty()) fail<BadValue>("has no time of day");
    const Seconds instant(seconds_since_1970(date, day_order_));
    const std::size_t minutes = date.rest.find(':');
    if (minutes != npos && date.rest.find(':', minutes + 1) != minutes + 3) {
      source_.warn("times are cut to minutes, as a spreadsheet saves them; use the file that Nextflow wrote",
                   cat("line ", record.line));
      coarsen(Seconds(60));
    } else if (date.rest.find_first_of(".,", minutes) == npos) {
      coarsen(Seconds(1));
    }
    return instant;
  }

  void coarsen(Seconds step) { resolution_ = std::max(resolution_, step); }

  Source& source_;
  Seconds resolution_{0.001};
  DayOrder day_order_ = DayOrder::unknown;
  bool saw_dates_ = false;
};

}  // namespace virga::detail::formats::nextflow
