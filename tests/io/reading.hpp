// What the tests of the readers share.
#pragma once

#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <string_view>
#include <system_error>

#include <support/round_trip.hpp>
#include <support/test.hpp>

#include <virga/io/workflow_file.hpp>

namespace test::reading {

inline std::string sample(const std::string& name) {
  return virga::detail::formats::read_bytes(
      std::filesystem::path(VIRGA_SOURCE_DIR) / "tests/io/samples" / name, {});
}

/// The format is told from the content, unless the name has an extension.
inline virga::Workflow<> parsed(const std::string& text, const std::string& name = "in") {
  return virga::io::parse_workflow(text, name).value;
}

inline const virga::Task& task(const virga::Workflow<>& flow, const std::string& name) {
  return flow[flow.id(name)];
}

inline double data(const virga::Workflow<>& flow, const std::string& parent, const std::string& child) {
  return flow.data(flow.id(parent), flow.id(child)).count();
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  REQUIRE(text.find(from) != std::string::npos);
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// An empty folder, with a space in its name, that goes when the test ends.
class Folder {
 public:
  Folder()
      : path(std::filesystem::temp_directory_path() /
             ("virga io " + std::to_string(std::random_device()()))) {
    REQUIRE(std::filesystem::create_directory(path));
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::filesystem::path write(const std::string& name, const std::string& content) const {
    std::filesystem::create_directories((path / name).parent_path());
    std::ofstream(path / name, std::ios::binary) << content;
    return path / name;
  }

  const std::filesystem::path path;
};

}  // namespace test::reading
