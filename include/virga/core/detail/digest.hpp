// Hashes of text. Model files and stored results hold them, so the arithmetic must never change.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace virga::detail {

/// 64-bit FNV-1a.
inline std::uint64_t fnv1a(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash;
}

/// The last `count` hexadecimal digits, in lower case.
inline std::string hex_digits(std::uint64_t value, int count = 16) {
  std::string digits;
  for (int shift = 4 * (count - 1); shift >= 0; shift -= 4)
    digits += "0123456789abcdef"[(value >> shift) & 15];
  return digits;
}

inline std::string digest(std::string_view bytes) { return hex_digits(fnv1a(bytes)); }

}  // namespace virga::detail
