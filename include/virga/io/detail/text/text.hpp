// The one way in for every reader: from a file's bytes to UTF-8 text with "\n" line ends.
#pragma once

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include <virga/core/error.hpp>
#include <virga/io/detail/text/strings.hpp>
#include <virga/io/loaded.hpp>

namespace virga::detail::formats {

[[noreturn]] inline void refuse_size(std::string_view name, const io::Limits& limits) {
  fail(located(name), "its content is larger than the limit of ", limits.bytes, " bytes");
}

/// A backslash, and what JSON makes of one before a letter, as in "C:\temp\new.csv".
inline constexpr std::string_view backslashes = "\\\b\f\n\r\t";

/// Reads pipes too, so the size that the system reports is only a hint.
inline std::string read_bytes(const std::filesystem::path& path, const io::Limits& limits) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) fail(path.string(), ": this is a folder, not a file");
  std::ifstream in(path, std::ios::binary);
  if (!in) {
    const std::string cause = std::generic_category().message(errno);
    const bool from_windows = path.generic_string().find_first_of(backslashes) != npos;
    fail(path.string(), ": cannot open it: ", cause, from_windows ? "; write / for \\ in a path" : "");
  }
  std::string bytes;
  if (const std::uintmax_t size = std::filesystem::file_size(path, error); !error) {
    if (size > limits.bytes) refuse_size(path.string(), limits);
    bytes.reserve(size);
  }
  std::string block(1 << 16, '\0');
  while (in.read(block.data(), static_cast<std::streamsize>(block.size())) || in.gcount() > 0) {
    const auto count = static_cast<std::size_t>(in.gcount());
    if (bytes.size() + count > limits.bytes) refuse_size(path.string(), limits);
    bytes.append(block, 0, count);
  }
  if (in.bad()) fail(path.string(), ": cannot read it to the end");
  return bytes;
}

/// A file's decoded text, with what its reader needs beside it: its name, the limits, and the warnings.
class Source {
 public:
  Source(std::string bytes, std::string name, const io::ReadOptions& options = {})
      : text_(std::move(bytes)), name_(std::move(name)), limits_(options.limits) {
    if (text_.size() > limits_.bytes) refuse_size(name_, limits_);
    if (text_.starts_with("\x1f\x8b")) decompress(options.decompress);
    refuse_other_containers();
    decode();
    unify_line_ends();
    drop_code_fence();
    if (trim(text_).empty()) refuse("the file is empty");
  }

  static Source open(const std::filesystem::path& path, const io::ReadOptions& options = {}) {
    return {read_bytes(path, options.limits), path.string(), options};
  }

  /// It holds no NUL, and one follows it.
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const io::Limits& limits() const { return limits_; }

  /// The line, from 1, of a place in `text()`. It counts from the top, so it is for errors only.
  [[nodiscard]] std::size_t line_of(const char* place) const {
    return 1 + static_cast<std::size_t>(std::count(text_.data(), place, '\n'));
  }

  template <class... Pieces>
  [[noreturn]] void refuse(const Pieces&... pieces) const {
    fail(located(name_), pieces...);
  }
  template <class... Pieces>
  [[noreturn]] void refuse_at(const char* place, const Pieces&... pieces) const {
    refuse("line ", line_of(place), ": ", pieces...);
  }

  /// For a reader that has all it needs. No place in the text may be used afterwards.
  void free_text() { std::string().swap(text_); }

  /// Warnings of the same `kind` become one.
  void warn(std::string_view kind, std::string_view example = {}) { warnings_.add(kind, example); }

  template <class T>
  [[nodiscard]] io::Loaded<T> loaded(T value) const {
    return {std::move(value), warnings_.list(name_)};
  }

 private:
  /// Measures first, so that content past the limit never takes memory.
  void decompress(const io::Decompressor& decompressor) {
    if (!decompressor) refuse("it is compressed with gzip; unpack it, or set ReadOptions::decompress");
    // No real file of this size shrinks so far, and unpacking a gigabyte only to refuse it takes seconds.
    const std::size_t plausible = std::max(std::size_t{128} << 20, 200 * text_.size());
    std::string content;
    std::size_t size = 0;
    try {
      decompressor(text_, [&](std::string_view piece) {
        size += piece.size();
        if (size > limits_.bytes) refuse_size("", limits_);
        if (size > plausible) fail("its content is larger than the limit of 200 times its compressed size");
      });
      content.reserve(size);
      decompressor(text_, [&](std::string_view piece) { content += piece; });
    } catch (const InputError& error) {
      refuse(error.what());
    }
    text_ = std::move(content);
  }

  void refuse_other_containers() const {
    if (text_.starts_with("PK\x03\x04") || text_.starts_with("\xd0\xcf\x11\xe0")) {
      refuse("it is a spreadsheet or a zip archive; save it as CSV, or unpack it");
    }
    if (text_.size() > 512 && text_.compare(257, 5, "ustar") == 0 && text_.find('\0') != npos)
      refuse("it is a tar archive; unpack it");
    for (const char* const mark : {"\x1f\x8b", "\xfd\x37zXZ", "\x28\xb5\x2f\xfd", "BZh91AY"}) {
      if (text_.starts_with(mark)) refuse("it is compressed in a way that is not read; unpack it");
    }
  }

  void decode() {
    using namespace std::string_view_literals;
    const std::string_view head = std::string_view(text_).substr(0, 4);
    const auto is_zero = [&](std::size_t i) { return i < head.size() && head[i] == '\0'; };
    if (head == "\xff\xfe\0\0"sv || head == "\0\0\xfe\xff"sv) {
      decode_wide(4, is_zero(0));
    } else if (head.starts_with("\xff\xfe") || (!is_zero(0) && is_zero(1))) {
      decode_wide(2, false);
    } else if (head.starts_with("\xfe\xff") || (is_zero(0) && !is_zero(1))) {
      decode_wide(2, true);
    }
    if (text_.find('\0') != npos) refuse("it is not a text file: it holds bytes of value zero");
    const bool marked = text_.starts_with("\uFEFF");
    if (marked) text_.erase(0, 3);
    if (const std::size_t invalid = find_invalid_utf8(text_); invalid != npos) {
      if (marked) refuse_at(&text_[invalid], "the file is marked as UTF-8, but this line is not UTF-8");
      warn("it is not UTF-8, and was read as Windows-1252", cat("line ", line_of(&text_[invalid])));
      decode_windows_1252();
    }
    if (text_.ends_with('\x1a')) text_.pop_back();  // The end mark of DOS.
  }

  /// UTF-16 or UTF-32, by the `width` of a unit in bytes.
  void decode_wide(std::size_t width, bool big_endian) {
    const auto refuse_damage = [&] {
      refuse("it begins like UTF-", width * 8, ", but is damaged or no text");
    };
    const auto unit = [&](std::size_t at) {
      if (at + width > text_.size()) refuse_damage();
      std::uint32_t value = 0;
      for (std::size_t i = 0; i < width; ++i) {
        value = value << 8 | static_cast<unsigned char>(text_[at + (big_endian ? i : width - 1 - i)]);
      }
      return value;
    };
    std::string out;
    for (std::size_t at = 0; at < text_.size(); at += width) {
      std::uint32_t code = unit(at);
      if (width == 2 && code >> 10 == 0xd800 >> 10 && unit(at + 2) >> 10 == 0xdc00 >> 10) {
        at += 2;
        code = 0x10000 + ((code & 0x3ff) << 10 | (unit(at) & 0x3ff));
      }
      if (!is_code_point(code)) refuse_damage();
      append_utf8(out, code);
    }
    text_ = std::move(out);
  }

  void decode_windows_1252() {
    // Bytes 0x80 to 0x9f. All others are their own code points.
    constexpr std::u16string_view high = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
    static_assert(high.size() == 32);
    std::string out;
    for (const char c : text_) {
      const std::uint32_t byte = static_cast<unsigned char>(c);
      append_utf8(out, byte >= 0x80 && byte < 0xa0 ? high[byte - 0x80] : byte);
    }
    text_ = std::move(out);
  }

  void unify_line_ends() {
    std::size_t size = text_.find('\r');
    if (size == npos) return;
    for (std::size_t i = size; i < text_.size(); ++i) {
      if (text_[i] == '\r' && text_[i + 1] == '\n') continue;
      text_[size++] = text_[i] == '\r' ? '\n' : text_[i];
    }
    text_.resize(size);
  }

  /// Text copied from Markdown may still stand between two lines of backticks. Lines keep their numbers.
  void drop_code_fence() {
    const std::string_view content = trim(text_);
    if (!content.starts_with("```") || !content.ends_with("\n```")) return;
    text_.resize(static_cast<std::size_t>(content.data() - text_.data()) + content.size() - 3);
    const std::size_t opening = text_.find("```");
    text_.erase(opening, text_.find('\n', opening) - opening);
  }

  std::string text_;
  std::string name_;
  io::Limits limits_;
  Warnings warnings_;
};

}  // namespace virga::detail::formats
