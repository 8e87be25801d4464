// Any name as an id that WfFormat's schema allows, and back.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <virga/io/detail/text/strings.hpp>

namespace virga::detail::formats {

/// What an id may hold beside ASCII letters and digits.
inline constexpr std::string_view task_id_marks = "-_.#";
inline constexpr std::string_view file_id_marks = "-_.#/:";

inline constexpr std::string_view hex_symbols = "0123456789ABCDEF";

inline bool begins_like_escape(std::string_view text) {
  return text.size() >= 4 && text.starts_with("_x") && hex_symbols.find(text[2]) != npos &&
         hex_symbols.find(text[3]) != npos;
}

/// Each other byte becomes its code: "a b" is "a_x20_b". No two names get the same id.
inline std::string escaped_id(std::string_view name, std::string_view marks) {
  std::string id;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const char c = name[i];
    if ((is_letter(c) || is_digit(c) || marks.find(c) != npos) && !begins_like_escape(name.substr(i))) {
      id += c;
    } else {
      const auto byte = static_cast<unsigned char>(c);
      id += {'_', 'x', hex_symbols[byte / 16U], hex_symbols[byte % 16U], '_'};
    }
  }
  return id;
}

/// The name that `escaped_id` turns into this id. If there is none, the id itself.
inline std::string unescaped_id(const std::string& id, std::string_view marks) {
  if (id.find("_x") == npos) return id;
  std::string name;
  for (std::string_view rest = id; !rest.empty();) {
    const bool is_code = begins_like_escape(rest) && rest.size() >= 5;
    name += is_code ? static_cast<char>(hex_symbols.find(rest[2]) * 16 + hex_symbols.find(rest[3])) : rest[0];
    rest.remove_prefix(is_code ? 5 : 1);
  }
  return is_plain_text(name) && escaped_id(name, marks) == id ? name : id;
}

}  // namespace virga::detail::formats
