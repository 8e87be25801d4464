// The two ways in which a case does its work: by replications, and by the command.
#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include <virga/io/workflow_writers.hpp>
#include <virga/virga.hpp>

#include "harness.hpp"

namespace bench {

using namespace virga;
using namespace virga::literals;
using detail::cat;
namespace fs = std::filesystem;

/// A file of the real data, or "" without `VIRGA_DATA`.
inline std::string real_data(const std::string& file) {
  const char* const data = std::getenv("VIRGA_DATA");  // NOLINT(concurrency-mt-unsafe)
  return data == nullptr ? "" : cat(data, "/", file);
}

/// Replications that are new each time, so that the processor cannot learn their branches.
inline Step replications(const BasicSimulation& simulation, std::size_t runs, bool fast_paths = true) {
  detail::Setup setup = *simulation.setup();
  setup.fast_paths = fast_paths;
  // NOLINTNEXTLINE(concurrency-mt-unsafe)
  if (std::getenv("VIRGA_BENCH_AVX2") != nullptr)
    setup.instructions = std::min(setup.instructions, detail::Instructions::avx2);
  Step step = [workspace = std::make_shared<detail::Workspace>(BasicSimulation(setup).setup()),
               outcomes = std::vector<Outcome>(runs), seed = std::uint64_t{0}]() mutable {
    workspace->run_many({++seed, 0}, outcomes);
  };
  step();
  return step;
}

/// Files for the command to read, which go with this object.
class Scratch {
 public:
  Scratch() { fs::create_directories(folder_); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { fs::remove_all(folder_); }

  [[nodiscard]] std::string path(const std::string& name) const { return (folder_ / name).string(); }
  [[nodiscard]] std::string write(const Workflow<>& flow) const {
    std::string file = path(cat(flow.size(), ".csv"));
    io::write_workflow(flow, file);
    return file;
  }

 private:
  fs::path folder_ = fs::temp_directory_path() / cat("virga-bench-", getpid());
};

/// Runs the command, and gives its peak memory in megabytes. GNU time measures that, because Linux
/// counts a parent's peak as its child's.
inline double run_command(const Scratch& scratch, std::vector<std::string> words) {
  const std::string peak_file = scratch.path("peak");
  words.insert(words.begin(), {"time", "-f", "%M", "-o", peak_file, VIRGA_PROGRAM});
  std::vector<char*> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t quiet;
  posix_spawn_file_actions_init(&quiet);
  for (const int stream : {1, 2}) posix_spawn_file_actions_addopen(&quiet, stream, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  int status = posix_spawnp(&child, arguments[0], &quiet, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&quiet);
  if (status != 0) detail::fail<Error>("the cases of the command need GNU time");
  double kibibytes = 0;
  if (waitpid(child, &status, 0) < 0 || status != 0 || !(std::ifstream(peak_file) >> kibibytes))
    detail::fail<Error>("virga ", words[6], " failed");
  return kibibytes * 1024 / 1e6;
}

}  // namespace bench
