// The file that takes a sweep's rows while it runs.
#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <system_error>
#include <utility>

#if __has_include(<sys/file.h>)
#include <sys/file.h>
#endif

#include <virga/io/detail/text/text.hpp>

namespace virga::detail::formats {

/// A file that grows a line at a time, and that one process at a time may hold.
class Journal {
 public:
  Journal(std::filesystem::path path, const std::string& owner)
      : path_(std::move(path)), file_(std::fopen(path_.string().c_str(), "ab")) {
    if (!file_) fail(owner, ": cannot write it: ", std::generic_category().message(errno));
#ifdef LOCK_EX
    // The system lifts the lock when its holder dies. Some cluster file systems have no locks, which is no
    // error.
    if (flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
      fail(owner, ": another sweep is writing it. Give each shard a file of its own");
#endif
  }
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal() {
    std::error_code error;
    if (std::filesystem::file_size(path_, error) == 0) std::filesystem::remove(path_, error);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// It never throws for a file that was removed: a sweep that has just ended does that.
  [[nodiscard]] std::string content(const io::Limits& limits) const {
    std::error_code error;
    return std::filesystem::exists(path_, error) ? read_bytes(path_, limits) : "";
  }

  void cut_to(std::size_t size) const {
    std::error_code error;
    std::filesystem::resize_file(path_, size, error);
    if (error) fail(path_.string(), ": cannot write it: ", error.message());
  }

  void append(const std::string& lines) {
    if (std::fwrite(lines.data(), 1, lines.size(), file_.get()) != lines.size() ||
        std::fflush(file_.get()) != 0)
      fail(path_.string(), ": cannot write it: ", std::generic_category().message(errno));
  }

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, Close> file_;
};

}  // namespace virga::detail::formats
