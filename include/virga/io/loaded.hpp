// What every reader takes and gives: options, limits, and a value with its warnings.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/core/error.hpp>

namespace virga {
struct PriceList;
}  // namespace virga

namespace virga::io {

/// What a reader gives. Readers print nothing, so show the warnings to your user.
template <class T>
struct Loaded {
  T value;                              ///< What was read.
  std::vector<std::string> warnings{};  ///< One for each kind of oddity, however often it occurs.
};

/// Bounds that keep a damaged or hostile file from using up the memory. Input past one is an `InputError`.
struct Limits {
  std::size_t bytes = std::size_t{1} << 30;  ///< Of one file, also once it is decompressed.
  std::size_t depth = 100;                   ///< Of nested brackets, tags or subgraphs.
  std::size_t tasks = 10'000'000;            ///< Of one workflow.
  std::size_t edges = 100'000'000;           ///< Of one workflow.
  std::size_t rows = 100'000'000;            ///< Of a table.
  std::size_t columns = 16'384;              ///< Of a table.
  std::size_t machines = 10'000'000;         ///< VMs of a cloud, and its hosts.
};

/// Passes the content of gzip data to `write`, piece by piece, and throws `InputError` if it is damaged.
/// `write` throws once the content is past the limit. It is called twice for a file, first only to measure.
using Decompressor =
    std::function<void(std::string_view gzip, const std::function<void(std::string_view)>& write)>;

/// Settings that every reader takes.
struct ReadOptions {
  Decompressor decompress{};  ///< Without one, gzip content is an error: the library links no zlib.
  Limits limits{};            ///< How large the input may be.
  /// For a workflow engine's trace or log: the engine's own graph file. In a folder it is found without this.
  std::filesystem::path dag{};
  /// If set, clouds take their VM types from it and not the catalog.
  std::shared_ptr<const PriceList> prices{};
};

}  // namespace virga::io

namespace virga::detail::formats {

/// The value, once its warnings are added to `warnings`.
template <class T>
T keep_warnings(io::Loaded<T> loaded, std::vector<std::string>& warnings) {
  warnings.insert(warnings.end(), loaded.warnings.begin(), loaded.warnings.end());
  return std::move(loaded.value);
}

/// Counts oddities by kind, and keeps the first example of each.
class Warnings {
 public:
  void add(std::string_view kind, std::string_view example = {}) {
    for (Entry& entry : entries_) {
      if (entry.kind != kind) continue;
      ++entry.count;
      return;
    }
    entries_.push_back({std::string(kind), std::string(example), 1});
  }

  [[nodiscard]] std::vector<std::string> list(std::string_view source) const {
    std::vector<std::string> lines;
    for (const Entry& entry : entries_) {
      std::string& line = lines.emplace_back(located(source) + entry.kind);
      if (entry.example.empty()) continue;
      line += entry.count == 1 ? cat(" (", entry.example, ")")
                               : cat(" (", entry.example, ", and ", entry.count - 1, " more)");
    }
    return lines;
  }

 private:
  struct Entry {
    std::string kind;
    std::string example;
    std::size_t count;
  };
  std::vector<Entry> entries_;
};

}  // namespace virga::detail::formats
