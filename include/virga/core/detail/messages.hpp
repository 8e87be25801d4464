// Errors and their messages, from pieces of text and numbers.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <virga/core/detail/linkage.hpp>
#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

/// Text or a number on its way into a message. Numbers get six significant digits in every locale.
class Piece {
 public:
  Piece(std::string_view text) : text_(text) {}
  Piece(const std::string& text) : text_(text) {}
  Piece(const char* text) : text_(text) {}
  template <class Number>
    requires std::is_arithmetic_v<Number>
  Piece(Number number) : number_(static_cast<double>(number)), digits_(std::is_integral_v<Number> ? 17 : 6) {}

  VIRGA_DECL void append_to(std::string& out) const;

 private:
  std::string_view text_;
  double number_ = 0;
  int digits_ = 0;
};

VIRGA_DECL std::string join_pieces(std::initializer_list<Piece> pieces);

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
VIRGA_DECL std::size_t edit_distance(std::string_view a, std::string_view b);

/// "unknown scheduler 'gredy'; the nearest are 'greedy', ...", with up to three of the valid names.
VIRGA_DECL std::string unknown_name(std::string_view kind, std::string_view name,
                                    const std::vector<std::string>& valid);

}  // namespace virga::detail

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/core/detail/messages.ipp>
#endif
