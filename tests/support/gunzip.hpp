// Tests and benchmarks link no zlib, so gzip itself unpacks.
#pragma once

#include <cstdio>
#include <filesystem>
#include <stdexcept>
#include <string>

namespace test {

inline std::string gunzipped(const std::filesystem::path& path) {
  std::FILE* const pipe = popen(("gzip -dc '" + path.string() + "'").c_str(), "r");
  std::string text;
  std::string block(1 << 16, '\0');
  while (const std::size_t size = pipe != nullptr ? std::fread(block.data(), 1, block.size(), pipe) : 0)
    text.append(block, 0, size);
  if (pipe == nullptr || pclose(pipe) != 0) throw std::runtime_error("gzip cannot unpack " + path.string());
  return text;
}

}  // namespace test
