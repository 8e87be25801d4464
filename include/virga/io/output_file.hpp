// An output file that appears whole or not at all.
#pragma once

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <ostream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include <virga/core/error.hpp>

namespace virga::io {

/// A file that appears whole or not at all. It is written as a draft beside the target, which stays as it was
/// until `commit`. Devices and pipes are written directly.
class OutputFile {
 public:
  /// Throws `InputError` if the path cannot be written, so open it before long work.
  explicit OutputFile(std::filesystem::path path) : path_(std::move(path)) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_status status = fs::status(path_, error);
    if (fs::is_directory(status) || !path_.has_filename()) refuse("it is a folder");
    if (!fs::exists(status)) {
      claim_draft(path_);
    } else if (fs::is_regular_file(status)) {
      const fs::path behind_links = fs::canonical(path_, error);
      claim_draft(error ? path_ : behind_links);
      fs::permissions(draft_, status.permissions() | fs::perms::owner_write, error);
    }
    out_.open(draft_.empty() ? path_ : draft_, std::ios::binary);
    if (!out_) refuse(std::generic_category().message(errno));
  }
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Removes the draft, unless it was committed.
  ~OutputFile() { discard(); }

  /// Where to write the content.
  [[nodiscard]] std::ostream& stream() { return out_; }

  /// Puts the draft in the target's place. Throws `InputError` if any writing failed.
  void commit() {
    out_.close();
    if (!out_) refuse("the writing failed; the disk may be full");
    std::error_code error;
    if (!draft_.empty()) std::filesystem::rename(draft_, target_, error);
    if (error) refuse(error.message());
    draft_.clear();
  }

 private:
  /// Mode "x" fails if the name is taken, so two writers never share a draft.
  void claim_draft(const std::filesystem::path& target) {
    target_ = target;
    for (int attempt = 0; draft_.empty(); ++attempt) {
      const std::filesystem::path draft = target.parent_path() / detail::cat(".virga-", attempt, ".part");
      if (std::FILE* const file = std::fopen(draft.string().c_str(), "wx")) {
        std::fclose(file);
        draft_ = draft;
      } else if (errno != EEXIST) {
        refuse(std::generic_category().message(errno));
      }
    }
  }

  void discard() {
    std::error_code ignored;
    if (!draft_.empty()) std::filesystem::remove(draft_, ignored);
    draft_.clear();
  }

  [[noreturn]] void refuse(const std::string& cause) {
    discard();
    detail::fail(path_.string(), ": cannot write it: ", cause);
  }

  std::filesystem::path path_;
  std::filesystem::path target_;
  std::filesystem::path draft_;
  std::ofstream out_;
};

/// Makes or replaces a file, which appears whole or not at all.
inline void write_file(const std::filesystem::path& path, std::string_view content) {
  OutputFile file(path);
  file.stream() << content;
  file.commit();
}

}  // namespace virga::io
