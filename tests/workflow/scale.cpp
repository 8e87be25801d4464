// More samples, against the same pipeline built with that many.
#include <map>

#include <virga/workflow/analysis.hpp>
#include <virga/workflow/scale.hpp>

#include "support/test.hpp"

namespace test::scale {

using namespace virga;
using detail::cat;

/// An index for each of three regions, and for each sample two lanes, their merge and a call in each region.
/// The plots wait for all merges, and one report for everything.
Workflow<> pipeline(int samples) {
  Workflow flow;
  const auto add = [&](const char* type, const std::string& tag, Seconds time) {
    return flow.add({.name = cat(type, " (", tag, ")"), .type = type, .runtime = time});
  };
  const std::array regions{add("INDEX", "chr1", 5s), add("INDEX", "chr2", 5s), add("INDEX", "chr3", 5s)};
  const TaskId merged = flow.add({.name = "join", .type = "join", .is_join = true});
  const TaskId report = add("REPORT", "all", 7s);
  for (int i = 1; i <= samples; ++i) {
    const std::string sample = cat("s", i);
    const TaskId merge = add("MERGE", sample, 20s);
    for (const char* lane : {"_L1", "_L2"}) {
      const TaskId align = add("ALIGN", sample + lane, 100s);
      flow.add_input(align, {"genome", 9_MB});
      flow.connect(align, merge, 3_MB);
    }
    flow.connect(merge, merged);
    flow.chain(merged, add("PLOT", sample, 2s), report);
    for (std::size_t region = 0; region < regions.size(); ++region) {
      const TaskId call = add("CALL", cat(sample, "_chr", region + 1), 10s);
      flow.chain(merge, call, report);
      flow.connect(regions[region], call);
      flow.add_output(call, {cat(sample, region, ".vcf"), 1_MB});
      flow.add_input(report, {cat(sample, region, ".vcf"), 1_MB});
    }
  }
  return flow;
}

/// For each type: its tasks, their parents, and the bytes that they read.
std::map<std::string, std::array<double, 3>> census(const Workflow<>& flow) {
  const detail::FlatWorkflow flat = detail::flatten(flow);
  std::map<std::string, std::array<double, 3>> counts;
  for (const TaskId task : flow.ids()) {
    auto& [tasks, parents, bytes] = counts[flow[task].type];
    ++tasks;
    parents += static_cast<double>(flat.parents[task].size());
    bytes += flat.input_bytes[task];
  }
  return counts;
}

TEST_CASE("Scaling gives the pipeline that so many samples would have") {
  for (const int samples : {2, 5, 70}) {
    for (const int times : {1, 2, 4}) {
      CAPTURE(samples, times);
      const Workflow scaled = scale_samples(pipeline(samples), static_cast<std::size_t>(times));
      CHECK(census(scaled) == census(pipeline(samples * times)));
    }
  }
}

TEST_CASE("Tasks without tags are scaled by their edges") {
  Workflow flow;
  const TaskId split = flow.add({.type = "split", .runtime = 1s});
  const TaskId sum = flow.add({.type = "sum", .runtime = 1s});
  for (int i = 0; i < 3; ++i)
    flow.chain(split, flow.add({.type = "a", .runtime = 1s}), flow.add({.type = "b", .runtime = 1s}), sum);
  CHECK(belongs_to_a_sample(flow) == std::vector<bool>{false, false, true, true, true, true, true, true});
  CHECK(scale_samples(flow, 5).parents(sum).size() == 15);
  CHECK(analyse(scale_samples(flow, 5)).critical_path == 4s);
}

TEST_CASE("What cannot be scaled is refused with the cause") {
  Workflow single;
  single.chain(single.add({.type = "a", .runtime = 1s}), single.add({.type = "b", .runtime = 1s}));
  CHECK_THROWS_WITH(scale_samples(single, 2), says("at least two samples"));
  CHECK_THROWS_WITH(scale_samples(pipeline(2), 0), says("at least 1"));
  CHECK_THROWS_WITH(scale_samples(pipeline(2), 1'000'000'000'000), says("more than"));
}

}  // namespace test::scale
