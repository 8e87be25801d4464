// Lines whose fields are parted by any run of spaces or tabs.
#pragma once

#include <cstddef>
#include <string_view>

#include <virga/io/detail/text/strings.hpp>

namespace virga::detail::formats {

/// Takes the first word off a trimmed line, with the spaces after it.
inline std::string_view take_word(std::string_view& line) {
  std::size_t size = 0;
  while (size < line.size() && leading_space(line.substr(size)) == 0) ++size;
  const std::string_view word = line.substr(0, size);
  line = trim_front(line.substr(size));
  return word;
}

/// Takes lines off the front up to one that has more than a `#` comment, and gives that part of it, trimmed.
/// It is empty at the end of the text.
inline std::string_view take_content_line(std::string_view& text) {
  while (!text.empty()) {
    std::string_view line = take_until(text, '\n');
    line = trim(take_until(line, '#'));
    if (!line.empty()) return line;
  }
  return text;
}

}  // namespace virga::detail::formats
