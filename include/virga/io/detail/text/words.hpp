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

}  // namespace virga::detail::formats
