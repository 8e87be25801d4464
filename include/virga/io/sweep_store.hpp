// A sweep's results on disk, which a kill at any moment does not damage.
#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include <virga/io/detail/sweep/journal.hpp>
#include <virga/io/output_file.hpp>
#include <virga/io/sweep_results.hpp>
#include <virga/study/sweep.hpp>

namespace virga::io {

/// Keeps a sweep's results on disk, so that one that is killed can resume. Rows go to `PATH.partial` as they
/// come, and `commit` writes them all to `PATH` in order.
class SweepStore {
 public:
  /// Takes over the rows of this study that either file has. Anything else there is an `InputError`, and is
  /// left as it is.
  SweepStore(const std::filesystem::path& path, const Sweep& sweep, const ReadOptions& options = {})
      : SweepStore(path, SweepResults{study_id(sweep), sweep.size()}, options) {}

  /// Begins with rows from elsewhere, such as merged shards.
  SweepStore(std::filesystem::path path, SweepResults results, const ReadOptions& options = {})
      : path_(std::move(path)), results_(std::move(results)) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_status status = fs::status(path_, error);
    if (fs::is_directory(status) || !path_.has_filename())
      detail::fail(path_.string(), ": cannot write it: it is a folder");
    if (fs::exists(status) && !fs::is_regular_file(status)) return;  // A pipe or a device keeps nothing.
    fs::path journal =
        fs::is_symlink(path_, error) && fs::exists(status) ? fs::canonical(path_, error) : path_;
    journal_.emplace(journal += ".partial", path_.string());
    if (fs::exists(path_, error) && fs::file_size(path_, error) > 0)
      rows_in_file_ = adopt(detail::formats::read_bytes(path_, options.limits), path_, options);
    resume(*journal_, options);
  }

  /// The rows so far, old and new.
  [[nodiscard]] const SweepResults& results() const { return results_; }

  /// Changes a sweep's options so that it skips the cells that are here, and stores the others. The store
  /// must outlive the sweep.
  [[nodiscard]] SweepOptions attach(SweepOptions options) {
    options.skip = [this, skip = std::move(options.skip)](std::size_t cell) {
      return results_.rows.contains(cell) || (skip && skip(cell));
    };
    options.on_row = [this, on_row = std::move(options.on_row)](const SweepRow& row) {
      add(row);
      if (on_row) on_row(row);
    };
    return options;
  }

  /// Writes all rows to the file, and removes the partial one. A file that has them all already is not
  /// touched.
  void commit() {
    if (rows_in_file_ != results_.rows.size()) {
      OutputFile file(path_);
      write_sweep_results(results_, file.stream());
      file.commit();
      rows_in_file_ = results_.rows.size();
    }
    std::error_code ignored;
    if (journal_) std::filesystem::remove(journal_->path(), ignored);
    journal_.reset();
  }

 private:
  void add(const SweepRow& row) {
    results_.rows.emplace(row.cell, row);
    if (!journal_) return;
    std::ostringstream lines;
    if (!std::exchange(has_header_, true)) lines << detail::formats::sweep_header;
    detail::formats::write_sweep_row(lines, results_, row);
    journal_->append(lines.str());
  }

  /// A kill may leave half a line at the end, and a power cut zeros.
  void resume(const detail::formats::Journal& journal, const ReadOptions& options) {
    std::string text = journal.content(options.limits);
    const std::size_t size = text.size();
    text.resize(std::min(size, text.find('\0')));
    const std::string_view header = detail::formats::sweep_header;
    const bool is_ours = text.starts_with(header) || header.starts_with(text);
    if (!is_ours) refuse(journal.path(), "it is not an unfinished sweep that this virga can go on with");
    text.resize(text.rfind('\n') + 1);
    has_header_ = !text.empty();
    if (has_header_) adopt(text, journal.path(), options);
    if (text.size() < size) journal.cut_to(text.size());
  }

  std::size_t adopt(const std::string& bytes, const std::filesystem::path& from, const ReadOptions& options) {
    SweepResults found;
    try {
      detail::formats::Source source(bytes, "", options);
      found = detail::formats::read_sweep_table(source);
    } catch (const InputError& error) {
      refuse(from,
             detail::cat("it exists, and cannot be read as the results of a sweep (", error.what(), ")"));
    }
    if (!found.rows.empty() && (found.study != results_.study || found.cells != results_.cells))
      refuse(from, "it holds results of another study: the grid, a setting or an input file differs");
    detail::formats::merge_sweep_rows(results_, found, from.string());
    return found.rows.size();
  }

  [[noreturn]] static void refuse(const std::filesystem::path& path, const std::string& cause) {
    detail::fail(path.string(), ": ", cause, ". Remove it, or write to another file");
  }

  std::filesystem::path path_;
  SweepResults results_;
  std::optional<detail::formats::Journal> journal_;
  std::optional<std::size_t> rows_in_file_;
  bool has_header_ = false;
};

/// Runs the cells that the file lacks, and gives all that it then holds.
inline SweepResults sweep_to_file(const Sweep& grid, const std::filesystem::path& path,
                                  const SweepOptions& options = {}) {
  SweepStore store(path, grid);
  sweep(grid, store.attach(options));
  store.commit();
  return store.results();
}

}  // namespace virga::io
