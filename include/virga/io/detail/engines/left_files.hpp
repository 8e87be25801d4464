// Where the engines leave their files, and how those are named.
#pragma once

#include <algorithm>
#include <filesystem>
#include <initializer_list>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats {

inline bool is_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored);
}

inline bool has_ending(const std::filesystem::path& file, std::initializer_list<std::string_view> endings) {
  std::string name = lowered(file.filename().string());
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  return std::ranges::any_of(endings, [&](std::string_view ending) { return name.ends_with(ending); });
}

/// An empty file is refused before any reader sees it, so only its name can tell why.
inline Source open_log(const std::filesystem::path& file, const io::ReadOptions& options) {
  std::error_code ignored;
  if (has_ending(file, {".snakemake.log"}) && std::filesystem::is_regular_file(file, ignored) &&
      std::filesystem::is_empty(file, ignored))
    fail(file.string(), ": the file is empty; was Snakemake run with --quiet?");
  return Source::open(file, options);
}

inline bool name_has(const std::filesystem::path& file, std::string_view word) {
  return lowered(file.filename().string()).find(word) != npos;
}

inline bool has_word(const std::filesystem::path& file, std::string_view word) {
  std::string words = " " + lowered(file.filename().string()) + " ";
  std::ranges::replace_if(
      words, [](char c) { return !is_letter(c); }, ' ');
  return words.find(cat(" ", word, " ")) != npos;
}

inline bool is_named_like_a_log(const std::filesystem::path& file) {
  return has_ending(file, {".snakemake.log", ".trace"}) ||
         (name_has(file, "trace") && has_ending(file, {".txt", ".csv", ".tsv"})) ||
         (name_has(file, "report") && has_ending(file, {".html"}));
}

inline bool is_named_like_a_dag(const std::filesystem::path& file) {
  return (has_word(file, "dag") || has_word(file, "flowchart")) &&
         has_ending(file, {".html", ".dot", ".mmd", ".txt"});
}

/// Users name traces as they like, but a folder of results holds large tables too.
inline bool is_small_text(const std::filesystem::path& file) {
  std::error_code ignored;
  return has_ending(file, {".txt", ".csv", ".tsv", ".log", ".html"}) &&
         std::filesystem::file_size(file, ignored) < (32U << 20);
}

/// In the order of their names, and so of their time stamps. There are none if it is no folder.
inline std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> entries;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error))
    entries.push_back(entry->path());
  if (error && is_folder(folder)) fail(folder.string(), ": cannot list it: ", error.message());
  std::ranges::sort(entries);
  return entries;
}

/// The folder's own files, and those in the places below it where the engines put theirs.
inline std::vector<std::filesystem::path> files_left_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> places{folder, folder / "pipeline_info",
                                            folder / "results/pipeline_info", folder / ".snakemake/log"};
  std::error_code ignored;
  if (std::filesystem::canonical(folder, ignored).filename() == ".snakemake")
    places.push_back(folder / "log");
  std::vector<std::filesystem::path> files;
  for (const std::filesystem::path& place : places) {
    for (const std::filesystem::path& entry : entries_of(place)) {
      if (std::filesystem::is_regular_file(entry, ignored)) files.push_back(entry);
    }
  }
  return files;
}

}  // namespace virga::detail::formats
