// What the generators share: the variation of runtimes, and a builder of stages.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::generate {

/// How the tasks of one type differ. This is drawn once, for the workflow; it is not noise between runs.
struct Variation {
  std::uint64_t seed = 1;  ///< The same one gives the same runtimes.
  double spread = 0.05;    ///< Standard deviation over mean of a lognormal factor. 0 gives the means.
};

}  // namespace virga::generate

namespace virga::detail {

/// The upper limit turns a mistyped size into an error, before it uses up the memory.
inline void require_size(std::size_t size, const char* generator, const char* what, std::size_t least = 1) {
  constexpr std::size_t most = 10'000'000;
  if (size < least || size > most) {
    fail(generator, ": the number of ", what, " is ", size, "; it must be from ", least, " to ", most);
  }
}

constexpr Bytes megabytes(double count) { return Bytes(count * 1e6); }

class StageBuilder {
 public:
  StageBuilder(const char* generator, const generate::Variation& variation)
      : rng_(variation.seed), log_sd_(std::sqrt(std::log1p(variation.spread * variation.spread))) {
    require_amount(variation.spread, generator, "spread");
  }

  /// A task that is the only one of its type.
  TaskId single(const std::string& type, Seconds mean) { return add(type, type, mean); }

  /// Tasks named `type_1` to `type_count`.
  std::vector<TaskId> stage(const std::string& type, std::size_t count, Seconds mean) {
    std::vector<TaskId> tasks(count);
    for (std::size_t i = 0; i < count; ++i) tasks[i] = add(type + "_" + std::to_string(i + 1), type, mean);
    return tasks;
  }

  /// Gives the task its one output file, which all who `read` from it share.
  void write(TaskId task, Bytes size) { flow_.add_output(task, {flow_.name(task) + ".out", size}); }
  void write(const std::vector<TaskId>& tasks, Bytes size) {
    for (const TaskId task : tasks) write(task, size);
  }
  void read(TaskId writer, TaskId reader) { flow_.add_input(reader, flow_.outputs(writer).front()); }
  /// An edge, with the parent's file on it.
  void pass(TaskId parent, TaskId child) {
    flow_.connect(parent, child);
    read(parent, child);
  }
  void stage_in(TaskId task, Bytes size) { flow_.add_input(task, {flow_.name(task) + ".in", size}); }

  Workflow<>& flow() { return flow_; }
  Workflow<> finish() { return std::move(flow_); }

 private:
  TaskId add(std::string name, const std::string& type, Seconds mean) {
    const double factor = rng_.lognormal(-log_sd_ * log_sd_ / 2, log_sd_);
    return flow_.add({.name = std::move(name), .type = type, .runtime = mean * factor});
  }

  Workflow<> flow_;
  Rng rng_;
  double log_sd_;
};

}  // namespace virga::detail
