// Numbers as text, and the valid names that are nearest to a wrong one.
#pragma once

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cstddef>

#include <virga/core/detail/messages.hpp>

namespace virga::detail {

VIRGA_DECL void Piece::append_to(std::string& out) const {
  if (digits_ == 0) {
    out += text_;
    return;
  }
  std::array<char, 32> buffer{};
  char* const first = buffer.data();
  out.append(first,
             std::to_chars(first, first + buffer.size(), number_, std::chars_format::general, digits_).ptr);
}

VIRGA_DECL std::string join_pieces(std::initializer_list<Piece> pieces) {
  std::string out;
  for (const Piece& piece : pieces) piece.append_to(out);
  return out;
}

[[gnu::cold]] VIRGA_DECL std::size_t edit_distance(std::string_view a, std::string_view b) {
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

[[gnu::cold]] VIRGA_DECL std::string unknown_name(std::string_view kind, std::string_view name,
                                                  const std::vector<std::string>& valid) {
  std::string message = cat("unknown ", kind, " '", name, "'");
  std::vector<std::size_t> distances(valid.size());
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

}  // namespace virga::detail
