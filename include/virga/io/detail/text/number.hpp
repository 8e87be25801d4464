// Numbers as people write them: with a decimal point or comma, and with digits in groups.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <virga/core/error.hpp>
#include <virga/io/detail/text/strings.hpp>

namespace virga::detail::formats {

/// What is wrong with one value. Whoever knows the file and the place catches it and adds them.
class BadValue : public InputError {
 public:
  using InputError::InputError;
};

enum class MarkRole : std::uint8_t { unknown, decimal, grouping };

/// Says what the '.' or ',' does in a number such as "1,234", which alone could be read two ways.
using MarkJudge = std::function<MarkRole(char mark)>;

/// Outside tables, a point is decimal and a comma is in doubt.
inline MarkRole point_is_decimal(char mark) { return mark == '.' ? MarkRole::decimal : MarkRole::unknown; }

/// The bytes of a space or apostrophe that stands before a group of exactly three digits, or 0.
inline std::size_t leading_group_gap(std::string_view text) {
  const std::size_t gap = text.starts_with('\'') ? 1 : text.starts_with("’") ? 3 : leading_space(text);
  text.remove_prefix(gap);
  return take_while(text, is_digit).size() == 3 ? gap : 0;
}

/// Takes digits and marks off the front, and drops the gaps of "1 234 567".
inline std::string take_digits_and_marks(std::string_view& text) {
  const auto belongs = [](char c) { return is_digit(c) || c == '.' || c == ','; };
  std::string digits(take_while(text, belongs));
  bool may_go_on = digits.size() <= 3 && all_digits(digits);
  while (may_go_on && leading_group_gap(text) > 0) {
    text.remove_prefix(leading_group_gap(text));
    const std::string_view group = take_while(text, belongs);
    digits += group;
    may_go_on = group.size() == 3;
  }
  return digits;
}

/// Whether the text is like "1,234,567", or India's "12,34,567".
inline bool is_grouped(std::string_view digits, char mark) {
  if (digits.size() < 5 || digits[digits.size() - 4] != mark || digits.front() == '0') return false;
  const std::string_view first = take_until(digits, mark);
  if (first.size() > 3 || !all_digits(first)) return false;
  while (!digits.empty()) {
    const std::string_view group = take_until(digits, mark);
    const bool indian = group.size() == 2 && mark == ',' && !digits.empty();
    if (!all_digits(group) || (group.size() != 3 && !indian)) return false;
  }
  return true;
}

/// The decimal mark that these digits prove, or 0: ',' for "1,5" and "1.234.567", but none for "1,234".
inline char proven_decimal_mark(std::string_view digits) {
  const std::size_t last = digits.find_last_of(".,");
  if (last == npos) return 0;
  const char mark = digits[last];
  if (digits.find(mark) != last) return mark == '.' ? ',' : '.';
  return is_grouped(digits, mark) ? '\0' : mark;
}

/// The digits without their grouping, and with a point.
inline std::string standard_digits(std::string digits, bool has_exponent, const MarkJudge& judge) {
  const std::size_t last = digits.find_last_of(".,");
  if (last == npos) return digits;
  char decimal = proven_decimal_mark(digits);
  if (decimal == 0) {
    const char mark = digits[last];
    const MarkRole role = has_exponent ? MarkRole::decimal : judge(mark);
    if (role == MarkRole::unknown) {
      const std::string whole = digits.substr(0, last);
      const std::string rest = digits.substr(last + 1);
      fail<BadValue>("could be ", whole, ".", rest, " or ", whole, rest, "; write ", digits,
                     "0 for the first, or ", whole, rest, " for the second");
    }
    decimal = (role == MarkRole::decimal) == (mark == '.') ? '.' : ',';
  }
  const char grouping = decimal == '.' ? ',' : '.';
  const std::string_view whole = std::string_view(digits).substr(0, digits.find(decimal));
  if (digits.find(grouping) != npos) {
    if (digits.find(grouping, whole.size()) != npos || !is_grouped(whole, grouping)) {
      fail<BadValue>("is not a number");
    }
    std::erase(digits, grouping);
  }
  std::replace(digits.begin(), digits.end(), ',', '.');
  return digits;
}

/// Takes a number without a sign off the front.
inline double take_number(std::string_view& text, const MarkJudge& judge) {
  std::string digits = take_digits_and_marks(text);
  if (std::none_of(digits.begin(), digits.end(), is_digit)) fail<BadValue>("is not a finite number");
  std::string_view exponent;
  if (std::string_view rest = text; take(rest, "e") || take(rest, "E")) {
    if (!take(rest, "-")) take(rest, "+");
    if (!take_while(rest, is_digit).empty()) exponent = text.substr(0, text.size() - rest.size());
    text.remove_prefix(exponent.size());
  }
  const std::optional<double> value =
      plain_number<double>(standard_digits(std::move(digits), !exponent.empty(), judge).append(exponent));
  if (!value) fail<BadValue>("is not a finite number");
  return *value;
}

}  // namespace virga::detail::formats
