// Small operations on UTF-8 text that are the same in every locale.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iterator>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <boost/locale/utf.hpp>

namespace virga::detail::formats {

inline constexpr std::size_t npos = std::string_view::npos;

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
constexpr bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
constexpr bool is_letter(char c) { return to_lower(c) >= 'a' && to_lower(c) <= 'z'; }

/// Spaces outside ASCII that editors and spreadsheets leave: no-break, narrow, thin, zero-width, a stray
/// mark.
inline constexpr std::array<std::string_view, 5> wide_spaces = {"\u00A0", "\u202F", "\u2009", "\u200B",
                                                                "\uFEFF"};

/// The bytes of the space that the text begins with, or 0.
inline std::size_t leading_space(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.front())) return is_space(text.front()) ? 1 : 0;
  for (const std::string_view space : wide_spaces) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

inline std::size_t trailing_space(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text.back())) return is_space(text.back()) ? 1 : 0;
  for (const std::string_view space : wide_spaces) {
    if (text.ends_with(space)) return space.size();
  }
  return 0;
}

inline std::string_view trim_front(std::string_view text) {
  while (const std::size_t size = leading_space(text)) text.remove_prefix(size);
  return text;
}

inline std::string_view trim(std::string_view text) {
  while (const std::size_t size = trailing_space(text)) text.remove_suffix(size);
  return trim_front(text);
}

/// Takes `prefix` off the front, if it is there.
inline bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// Takes the characters that pass the test off the front.
template <class Test>
std::string_view take_while(std::string_view& text, Test test) {
  std::size_t size = 0;
  while (size < text.size() && test(text[size])) ++size;
  const std::string_view taken = text.substr(0, size);
  text.remove_prefix(size);
  return taken;
}

/// Takes the text up to `separator` off the front, and drops the separator.
inline std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), taken.size() + 1));
  return taken;
}

inline std::string lowered(std::string_view text) {
  std::string out(text);
  for (char& c : out) c = to_lower(c);
  return out;
}

inline bool all_digits(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), is_digit);
}

/// The number that the whole text is, as a program would write it.
template <class Number>
std::optional<Number> plain_number(std::string_view text) {
  Number value{};
  const char* const end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  return result.ec == std::errc() && result.ptr == end ? std::optional(value) : std::nullopt;
}

/// The same as `std::from_chars` gives, which libc++ lacks for a double. `strtod` gets no decimal point,
/// since that is the locale's: 1.25e3 goes to it as 125e1.
inline std::optional<double> plain_double_by_strtod(std::string_view written) {
  using Double = std::numeric_limits<double>;
  const std::string lower = lowered(written);
  std::string_view text = lower;
  const double sign = take(text, "-") ? -1 : 1;
  if (text == "inf" || text == "infinity") return sign * Double::infinity();
  if (take(text, "nan")) {
    const bool has_payload = take(text, "(");
    if (has_payload) take_while(text, [](char c) { return is_letter(c) || is_digit(c) || c == '_'; });
    if (text != (has_payload ? ")" : "")) return std::nullopt;
    return std::copysign(Double::quiet_NaN(), sign);
  }
  std::string digits(take_while(text, is_digit));
  const std::string_view fraction = take(text, ".") ? take_while(text, is_digit) : "";
  digits += fraction;
  if (digits.empty()) return std::nullopt;
  auto exponent = -static_cast<std::int64_t>(fraction.size());
  if (!text.empty()) {
    const bool negative = take(text, "e-");
    if (!(negative || take(text, "e+") || take(text, "e")) || !all_digits(text)) return std::nullopt;
    // An exponent too long to read is out of every range.
    const std::int64_t size = plain_number<std::uint32_t>(text).value_or(UINT32_MAX);
    exponent += negative ? -size : size;
  }
  const double value = std::strtod((digits + "e" + std::to_string(exponent)).c_str(), nullptr);
  const bool underflows = value == 0 && digits.find_first_not_of('0') != npos;
  return underflows || std::isinf(value) ? std::nullopt : std::optional(sign * value);
}

#ifndef __cpp_lib_to_chars
template <>
inline std::optional<double> plain_number<double>(std::string_view text) {
  return plain_double_by_strtod(text);
}
#endif

/// The shortest text that reads back as the same number. Whole numbers get no exponent.
inline std::string exact_text(double value) {
  std::array<char, 32> buffer{};
  char* const first = buffer.data();
  char* const last = first + buffer.size();
  const bool whole = std::abs(value) < 1e18 && value == std::floor(value);
  return {first, whole ? std::to_chars(first, last, value, std::chars_format::fixed).ptr
                       : std::to_chars(first, last, value).ptr};
}

/// Text from a file, in quotes for a message: cut short, and without control characters.
inline std::string shown(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 120);
  while (size > 0 && size < text.size() && (text[size] & 0xc0) == 0x80) --size;
  std::string out = "'";
  for (const char c : text.substr(0, size)) out += is_ascii(c) && (c < ' ' || c == 0x7f) ? ' ' : c;
  return out + (size < text.size() ? "...'" : "'");
}

/// The `name` of each entry, as for a message that lists the valid ones.
template <class Entries>
std::vector<std::string> names_of(const Entries& entries) {
  std::vector<std::string> names;
  names.reserve(entries.size());
  for (const auto& entry : entries) names.emplace_back(entry.name);
  return names;
}

using Utf8 = boost::locale::utf::utf_traits<char>;

inline void append_utf8(std::string& out, std::uint32_t code) { Utf8::encode(code, std::back_inserter(out)); }

inline bool is_code_point(std::uint32_t code) { return boost::locale::utf::is_valid_codepoint(code); }

/// The position of the first byte that is not well-formed UTF-8, or `npos`.
inline std::size_t find_invalid_utf8(std::string_view text) {
  for (auto next = text.begin(); next != text.end();) {
    const auto first = next;
    if (is_ascii(*next)) {
      ++next;
    } else if (!is_code_point(Utf8::decode(next, text.end()))) {
      return static_cast<std::size_t>(first - text.begin());
    }
  }
  return npos;
}

/// UTF-8 without control characters other than tabs and line feeds: what every format can carry.
inline bool is_plain_text(std::string_view text) {
  const auto is_control = [](char c) { return is_ascii(c) && c < ' ' && c != '\t' && c != '\n'; };
  return std::none_of(text.begin(), text.end(), is_control) && find_invalid_utf8(text) == npos;
}

}  // namespace virga::detail::formats
