// Numbers, times, sizes and money as a person would write them, the same in every locale.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>

#include <virga/core/distribution.hpp>
#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

/// The decimals that show this many significant digits.
inline int decimals_for(double value, int digits) {
  if (value == 0 || !std::isfinite(value)) return 0;
  return std::clamp(digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value)))), 0, 12);
}

}  // namespace virga::detail

namespace virga::report {

/// A number with this many decimals and with commas: "12,345.60". A value of 10¹⁵ or more gets an exponent.
inline std::string fixed_text(double value, int decimals) {
  if (!(std::abs(value) < 1e15)) return detail::cat(value);
  std::array<char, 64> buffer{};
  char* const first = buffer.data();
  std::string text(first, std::to_chars(first, first + buffer.size(), std::abs(value),
                                        std::chars_format::fixed, std::clamp(decimals, 0, 30))
                              .ptr);
  for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3) text.insert(end - 3, ",");
  const bool negative = value < 0 && text.find_first_of("123456789") != std::string::npos;
  return negative ? "-" + text : text;
}

/// At least this many significant digits, without zeros at the end: "0.0464", "2.5", "12,346".
inline std::string number_text(double value, int digits = 3) {
  std::string text = fixed_text(value, detail::decimals_for(value, digits));
  if (text.find('.') == std::string::npos || text.find('e') != std::string::npos) return text;
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

/// A whole number with commas: "100,000".
inline std::string count_text(std::size_t count) { return fixed_text(static_cast<double>(count), 0); }

/// A number of things, with an "s" unless it is one: "1 task", "1,000 tasks".
inline std::string count_text(std::size_t count, std::string_view noun) {
  return detail::cat(count_text(count), " ", noun, count == 1 ? "" : "s");
}

/// 0.953 is "95.3 %". What is not quite none or all is never rounded to that.
inline std::string percent_text(double share, int decimals = 1) {
  const double step = std::pow(10.0, -decimals);
  if (share > 0 && 100 * share < step) return "< " + fixed_text(step, decimals) + " %";
  if (share < 1 && 100 * share > 100 - step) return "> " + fixed_text(100 - step, decimals) + " %";
  return fixed_text(100 * share, decimals) + " %";
}

/// A time in the units that suit it: "12.5 ms", "45.3 s", "17 min 23 s", "3 h 5 min", "2 d 4 h".
inline std::string duration_text(Seconds time) {
  const double seconds = std::abs(time.count());
  if (!std::isfinite(seconds)) return "for ever";
  const auto in_two_units = [&](double small, double per_large, const char* large_name,
                                const char* small_name) {
    const double count = std::round(seconds / small);
    const double rest = std::fmod(count, per_large);
    return detail::cat(time.count() < 0 ? "-" : "", fixed_text((count - rest) / per_large, 0), " ",
                       large_name, rest > 0 ? detail::cat(" ", rest, " ", small_name) : "");
  };
  if (seconds > 0 && seconds < 0.9995) return number_text(time.count() * 1e3) + " ms";
  if (seconds < 99.95) return number_text(time.count()) + " s";
  if (seconds < 3599.5) return in_two_units(1, 60, "min", "s");
  if (seconds < 48 * 3600 - 30) return in_two_units(60, 60, "h", "min");
  return in_two_units(3600, 24, "d", "h");
}

/// Bytes in powers of 1000: "306 MB".
inline std::string size_text(Bytes size) {
  if (size == Bytes::unlimited()) return "unlimited";
  constexpr std::array<const char*, 6> units{" B", " kB", " MB", " GB", " TB", " PB"};
  double value = size.count();
  std::size_t unit = 0;
  for (; std::abs(value) >= 999.5 && unit + 1 < units.size(); ++unit) value /= 1000;
  return number_text(value) + units[unit];
}

/// A rate in bytes per second, in powers of 1000: "31.3 MB/s".
inline std::string bandwidth_text(BytesPerSecond rate) {
  return rate == BytesPerSecond::unlimited() ? "unlimited" : size_text(Bytes(rate.count())) + "/s";
}

/// Dollars and cents, or three digits of an amount below 1: "$12.50", "$0.0464".
inline std::string money_text(Money amount) {
  const std::string digits = fixed_text(std::abs(amount), std::max(2, detail::decimals_for(amount, 3)));
  return (amount < 0 ? "-$" : "$") + digits;
}

}  // namespace virga::report

namespace virga::detail {

using report::count_text, report::duration_text, report::fixed_text, report::money_text, report::number_text,
    report::percent_text, report::size_text;

inline std::string range_text(const Interval<Seconds>& range) {
  return cat(duration_text(range.low), " to ", duration_text(range.high));
}

}  // namespace virga::detail
