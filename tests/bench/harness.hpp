// Registers cases with Google Benchmark, and prints each as a ratio to a peer from the same run.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <benchmark/benchmark.h>

namespace bench {

/// Does the work once.
using Step = std::function<void()>;

class Harness : public benchmark::BenchmarkReporter {
 public:
  /// `prepare` is called once, and only if the case is run. Its step simulates `tasks` tasks in all.
  void add(const std::string& name, std::size_t tasks, std::function<Step()> prepare,
           const std::string& peer = "") {
    rows_.push_back({name, peer, static_cast<double>(tasks)});
    auto step = std::make_shared<Step>();
    const auto run = [step, prepare = std::move(prepare)](benchmark::State& state) {
      if (!*step) *step = prepare();
      for ([[maybe_unused]] const auto iteration : state) (*step)();
    };
    benchmark::RegisterBenchmark(name.c_str(), run)->UseRealTime();
  }

  /// A line to print below the table.
  void note(const std::string& key, std::string text) { notes_[key] = std::move(text); }

  bool ReportContext(const Context& context) override {
    PrintBasicContext(&GetErrorStream(), context);
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      seconds_[run.run_name.function_name].push_back(run.real_accumulated_time /
                                                     static_cast<double>(run.iterations));
    }
  }

  void Finalize() override {
    std::printf("%-36s %10s %12s %8s\n", "case", "ms", "ns per task", "ratio");
    for (const Row& row : rows_) {
      if (!seconds_.contains(row.name)) continue;
      std::printf("%-36s %10.3f %12.1f", row.name.c_str(), median(row) * 1e3, per_task(row) * 1e9);
      const auto peer =
          std::find_if(rows_.begin(), rows_.end(), [&](const Row& other) { return other.name == row.peer; });
      if (seconds_.contains(row.peer))
        std::printf(" %8.2f x %s", per_task(row) / per_task(*peer), row.peer.c_str());
      std::printf("\n");
    }
    for (const auto& [key, text] : notes_) std::printf("%s: %s\n", key.c_str(), text.c_str());
  }

 private:
  struct Row {
    std::string name;
    std::string peer;
    double tasks;
  };

  /// Of its repetitions.
  double median(const Row& row) {
    std::vector<double>& seconds = seconds_[row.name];
    std::sort(seconds.begin(), seconds.end());
    return (seconds[(seconds.size() - 1) / 2] + seconds[seconds.size() / 2]) / 2;
  }
  double per_task(const Row& row) { return median(row) / row.tasks; }

  std::vector<Row> rows_;
  std::map<std::string, std::vector<double>> seconds_;
  std::map<std::string, std::string> notes_;
};

}  // namespace bench
