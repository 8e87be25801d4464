// Finds the jobs that wrote a job's inputs, from the lists of paths in a Snakemake log.
//
// A list is joined by ", ", which a path may hold too. So it is cut into pieces at every ", ", and since no
// two jobs write one file, a piece that several write is only part of a path: it is looked up with those
// after it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/snakemake/jobs.hpp>
#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats::snakemake {

struct FileLists {
  std::string_view inputs{}, outputs{};
};

struct PathPiece {
  std::string_view text{};  ///< Without Snakemake's note, a leading "./" or a closing "/".
  bool is_stream = false;   ///< A pipe or a service, whose writer runs beside its readers.
};

/// Whether Snakemake put this in brackets after a path. Other brackets are part of the name.
inline bool is_path_note(std::string_view note) {
  constexpr std::array<std::string_view, 10> words = {"pipe",  "service",  "dynamic",       "cached",
                                                      "temp",  "update",   "before update", "access",
                                                      "touch", "directory"};
  const std::string_view first = note.substr(0, note.find_first_of(",:"));
  return first.ends_with(" storage") || std::find(words.begin(), words.end(), first) != words.end();
}

inline void append_pieces(std::string_view list, std::vector<PathPiece>& pieces) {
  constexpr std::size_t longest_note = 80;
  while (!list.empty()) {
    PathPiece piece{list.substr(0, list.find(", "))};
    std::size_t end = piece.text.size();
    for (std::size_t open = 0; (open = piece.text.rfind(" (")) != npos;) {
      const std::string_view rest = list.substr(open + 2, longest_note);
      const std::string_view note = rest.substr(0, rest.find(')'));
      const bool ends_path = note.size() < rest.size() && open + note.size() + 3 >= piece.text.size();
      if (!ends_path || !is_path_note(note)) break;
      piece.is_stream = piece.is_stream || note.starts_with("pipe") || note.starts_with("service");
      piece.text = piece.text.substr(0, open);
      end = std::max(end, open + note.size() + 3);
    }
    list.remove_prefix(std::min(list.size(), end + 2));
    take(piece.text, "./");
    while (piece.text.ends_with('/')) piece.text.remove_suffix(1);
    if (!piece.text.empty() && piece.text != "<TBD>") pieces.push_back(piece);
  }
}

class WriterIndex {
 public:
  /// The finished attempts with one list of outputs: more than one if a job was run again.
  struct Writer {
    std::vector<std::uint32_t> attempts{};
    std::size_t first_piece = 0, end_piece = 0;
  };
  struct Match {
    const Writer* writer = nullptr;
    std::size_t pieces = 1;  ///< Of the inputs, that it accounts for.
    bool is_stream = false;
    bool in_doubt = false;
  };

  WriterIndex(const SnakemakeLog& run, std::span<const FileLists> files) {
    std::unordered_map<std::string_view, std::size_t> by_outputs(files.size());
    for (std::uint32_t job = 0; job < run.size(); ++job) {
      if (!run.finished(job) || files[job].outputs.empty()) continue;
      const auto [known, is_new] = by_outputs.try_emplace(files[job].outputs, writers_.size());
      if (is_new) {
        const std::size_t first = pieces_.size();
        append_pieces(files[job].outputs, pieces_);
        writer_of_.resize(pieces_.size(), writers_.size());
        writers_.push_back({.first_piece = first, .end_piece = pieces_.size()});
      }
      writers_[known->second].attempts.push_back(job);
    }
    index_pieces();
  }

  /// Who wrote the path at the front of `inputs`, or the directory that it lies in.
  [[nodiscard]] Match find(std::span<const PathPiece> inputs) const {
    Match best;
    for (std::size_t count = 1; count <= std::min(inputs.size(), most_pieces); ++count) {
      const std::string_view path = joined(inputs.first(count));
      const auto exact = entries_.find(path);
      const Entry* const entry = exact != entries_.end() ? &exact->second : directory_of(path);
      if (entry == nullptr) break;
      if (!entry->is_shared) return match(entry->piece, count, inputs);
      if (entry->only_output) best = match(*entry->only_output, count, inputs);
      best.in_doubt = best.writer == nullptr;
      if (exact == entries_.end()) break;
    }
    return best;
  }

 private:
  static constexpr std::size_t most_pieces = 16;  // Of one path. It keeps the work linear.

  struct Entry {
    std::size_t piece = 0;  ///< Where its text begins.
    bool is_shared = false;
    std::optional<std::size_t> only_output{};  ///< Where it begins in a list that holds nothing else.
  };

  static std::string_view joined(std::span<const PathPiece> pieces) {
    const std::string_view last = pieces.back().text;
    const char* const first = pieces.front().text.data();
    return {first, static_cast<std::size_t>(last.data() - first) + last.size()};
  }

  void index_pieces() {
    entries_.reserve(pieces_.size());
    std::vector<std::size_t> starts(pieces_.size());
    for (std::size_t i = 0; i < starts.size(); ++i) starts[i] = i;
    for (std::size_t count = 1; count <= most_pieces; ++count) {
      const auto path_at = [&](std::size_t start) {
        return joined(std::span(pieces_).subspan(start, count));
      };
      for (const std::size_t start : starts) {
        const Writer& writer = writers_[writer_of_[start]];
        Entry& entry = entries_.try_emplace(path_at(start), Entry{.piece = start}).first->second;
        entry.is_shared = entry.is_shared || writer_of_[entry.piece] != writer_of_[start];
        if (writer.end_piece - writer.first_piece == count) entry.only_output = start;
      }
      std::erase_if(starts, [&](std::size_t start) {
        return start + count == writers_[writer_of_[start]].end_piece ||
               !entries_.at(path_at(start)).is_shared;
      });
    }
  }

  [[nodiscard]] const Entry* directory_of(std::string_view path) const {
    constexpr std::size_t most_levels = 64;  // It keeps the work linear.
    for (std::size_t level = 0, slash = 0; level < most_levels && (slash = path.rfind('/')) != npos;
         ++level) {
      path = path.substr(0, slash);
      if (const auto found = entries_.find(path); found != entries_.end()) return &found->second;
    }
    return nullptr;
  }

  /// It goes on while both lists agree, lest the rest of a path be taken for a file of its own.
  [[nodiscard]] Match match(std::size_t start, std::size_t count, std::span<const PathPiece> inputs) const {
    const Writer& writer = writers_[writer_of_[start]];
    while (count < inputs.size() && start + count < writer.end_piece &&
           inputs[count].text == pieces_[start + count].text) {
      ++count;
    }
    const auto outputs = std::span(pieces_).subspan(start, count);
    const auto is_stream = [](const PathPiece& piece) { return piece.is_stream; };
    return {&writer, count, std::any_of(outputs.begin(), outputs.end(), is_stream)};
  }

  std::vector<PathPiece> pieces_;
  std::vector<std::size_t> writer_of_;  ///< By piece.
  std::vector<Writer> writers_;
  std::unordered_map<std::string_view, Entry> entries_;
};

/// Of the attempts that wrote one file, the one whose version the reader got.
inline std::optional<std::uint32_t> version_read(const SnakemakeLog& run,
                                                 const std::vector<std::uint32_t>& writers,
                                                 std::uint32_t reader) {
  const auto later = std::upper_bound(writers.begin(), writers.end(), reader);
  if (later != writers.end() && run.can_precede(*later, reader)) return *later;
  if (later != writers.begin() && run.can_precede(*(later - 1), reader)) return *(later - 1);
  return std::nullopt;
}

/// Sets each job's `file_writers` and `pipe_writers`.
inline void find_writers(SnakemakeLog& run, std::span<const FileLists> files, Source& source) {
  const WriterIndex index(run, files);
  std::vector<PathPiece> inputs;
  for (std::uint32_t reader = 0; reader < run.size(); ++reader) {
    const auto warn = [&](std::string_view kind, const PathPiece& input) {
      source.warn(kind, cat("line ", run.log.attempts[reader].line, ": ", shown(input.text)));
    };
    inputs.clear();
    append_pieces(files[reader].inputs, inputs);
    for (std::size_t i = 0; i < inputs.size();) {
      const WriterIndex::Match match = index.find(std::span(inputs).subspan(i));
      const PathPiece& input = inputs[i];
      i += match.pieces;
      if (match.in_doubt) warn("an input is like the outputs of several jobs, and gives no edge", input);
      if (match.writer == nullptr) continue;
      const std::vector<std::uint32_t>& writers = match.writer->attempts;
      SnakemakeJob& job = run.jobs[reader];
      if (const auto writer = version_read(run, writers, reader)) {
        (match.is_stream ? job.pipe_writers : job.file_writers).push_back(*writer);
      } else if (run.finished(reader) && !std::binary_search(writers.begin(), writers.end(), reader)) {
        warn("a job began before the writer of its input had finished, so no edge joins them", input);
      }
    }
  }
}

}  // namespace virga::detail::formats::snakemake
