// The exceptions that virga throws, and the pieces that their messages are made of.
#pragma once

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cstddef>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <virga/core/detail/array.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// The base of everything that virga throws.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file, workflow, cloud or parameter is wrong. The message names the file, the place and the cause.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A policy broke its contract during a run: a bad factor, a forbidden action, no progress.
class PolicyError : public Error {
 public:
  using Error::Error;
};

namespace detail {

/// Text or a number on its way into a message. Numbers get six significant digits in every locale.
class Piece {
 public:
  Piece(std::string_view text) : text_(text) {}
  Piece(const std::string& text) : text_(text) {}
  Piece(const char* text) : text_(text) {}
  template <class Number>
    requires std::is_arithmetic_v<Number>
  Piece(Number number) : number_(static_cast<double>(number)), digits_(std::is_integral_v<Number> ? 17 : 6) {}

  void append_to(std::string& out) const {
    if (digits_ == 0) {
      out += text_;
      return;
    }
    std::array<char, 32> buffer{};
    char* const first = buffer.data();
    out.append(first,
               std::to_chars(first, first + buffer.size(), number_, std::chars_format::general, digits_).ptr);
  }

 private:
  std::string_view text_;
  double number_ = 0;
  int digits_ = 0;
};

[[gnu::noinline]] inline std::string join_pieces(std::initializer_list<Piece> pieces) {
  std::string out;
  for (const Piece& piece : pieces) piece.append_to(out);
  return out;
}

/// Strings and numbers joined into one string.
template <class... Pieces>
std::string cat(const Pieces&... pieces) {
  return join_pieces({Piece(pieces)...});
}

template <class Exception>
[[noreturn, gnu::cold, gnu::noinline]] void throw_pieces(std::initializer_list<Piece> pieces) {
  throw Exception(join_pieces(pieces));
}

/// Throws with the pieces as the message. The string is built out of line, to keep callers small.
template <class Exception = InputError, class... Pieces>
[[noreturn]] void fail(const Pieces&... pieces) {
  throw_pieces<Exception>({Piece(pieces)...});
}

/// "file: " to open a message with, or nothing for an object that was built in code.
[[gnu::noinline]] inline std::string located(std::string_view source) {
  return source.empty() ? "" : cat(source, ": ");
}

[[gnu::noinline]] inline void require_amount(double value, std::string_view owner, std::string_view what) {
  if (!is_amount(value)) fail(owner, ": ", what, " is ", value, "; it must be finite and not negative");
}

[[gnu::noinline]] inline void require_positive(double value, std::string_view owner, std::string_view what) {
  if (!(value > 0)) fail(owner, ": ", what, " is ", value, "; it must be above 0");
}

[[gnu::noinline]] inline void require_fraction(double value, std::string_view owner, std::string_view what) {
  if (!(value >= 0 && value <= 1)) fail(owner, ": ", what, " is ", value, "; it must be from 0 to 1");
}

/// Levenshtein distance, blind to ASCII case, over the first 64 characters.
[[gnu::cold]] inline std::size_t edit_distance(std::string_view a, std::string_view b) {
  a = a.substr(0, 64);
  b = b.substr(0, 64);
  const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  std::array<std::size_t, 65> row{};
  for (std::size_t j = 0; j <= b.size(); ++j) row[j] = j;
  for (const char from : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replace = diagonal + (lower(from) == lower(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row[b.size()];
}

/// "unknown scheduler 'gredy'; the nearest are 'greedy', ...", with up to three of the valid names.
[[gnu::cold]] inline std::string unknown_name(std::string_view kind, std::string_view name,
                                              const std::vector<std::string>& valid) {
  std::string message = cat("unknown ", kind, " '", name, "'");
  Array<std::size_t> distances(valid.size());
  for (std::size_t i = 0; i < valid.size(); ++i) {
    const bool abbreviates = !name.empty() && valid[i].starts_with(name);
    distances[i] = abbreviates ? 0 : edit_distance(name, valid[i]);
  }
  for (std::size_t shown = 0; shown < std::min<std::size_t>(3, valid.size()); ++shown) {
    const auto nearest = std::min_element(distances.begin(), distances.end());
    const char* const opening = valid.size() == 1 ? "; there is only '" : "; the nearest are '";
    message +=
        cat(shown == 0 ? opening : ", '", valid[static_cast<std::size_t>(nearest - distances.begin())], "'");
    *nearest = std::string::npos;
  }
  return message;
}

}  // namespace detail
}  // namespace virga
