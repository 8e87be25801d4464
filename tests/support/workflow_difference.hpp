// Compares two workflows by what a simulation would see of them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>

#include <virga/workflow/detail/flatten.hpp>

namespace test {

/// Names, types, edges, runtimes, cores, memory and each task's input are always compared.
struct Compared {
  bool edge_data = true;
  bool outputs = true;
  bool other_figures = true;   ///< Estimates, transfers, io_bytes, external_bytes and releases.
  double bytes_per_input = 0;  ///< Of rounding that is allowed.
};

/// The first difference in words, or nothing.
inline std::string workflow_difference(const virga::Workflow<>& first, const virga::Workflow<>& second,
                                       const Compared& compared = {}) {
  const virga::detail::FlatWorkflow a = virga::detail::flatten(first);
  const virga::detail::FlatWorkflow b = virga::detail::flatten(second);
  if (a.names != b.names) return "the names";
  if (!std::ranges::equal(a.without_runtime, b.without_runtime)) return "the tasks without a runtime";
  for (const virga::TaskId task : a.ids()) {
    const auto about = [&](const char* what) { return a.about(task) + ": " + what; };
    const auto apart = [&](double x, double y, std::size_t files) {
      return std::abs(x - y) > 1e-9 * std::max(x, y) + compared.bytes_per_input * static_cast<double>(files);
    };
    const std::size_t inputs = a.inputs[task].size();
    if (a.type_name(task) != b.type_name(task)) return about("type");
    if (a.runtime[task] != b.runtime[task]) return about("runtime");
    if (a.cores[task] != b.cores[task]) return about("cores");
    if (std::abs(a.memory[task] - b.memory[task]) > 1e-9) return about("memory");
    if (!std::ranges::equal(a.parents[task], b.parents[task])) return about("parents");
    if (apart(a.input_bytes[task], b.input_bytes[task], inputs)) return about("input_bytes");
    for (std::size_t i = 0; compared.edge_data && i < a.parents[task].size(); ++i) {
      if (apart(a.parent_data[task][i].count(), b.parent_data[task][i].count(), inputs))
        return about("an edge's data");
    }
    const std::size_t outputs = first.outputs(task).size() + a.children[task].size() + 1;
    if (compared.outputs && apart(a.output_bytes[task], b.output_bytes[task], outputs))
      return about("output_bytes");
    if (!compared.other_figures) continue;
    if (a.estimate[task] != b.estimate[task]) return about("estimate");
    if (a.measured_transfer[task] != b.measured_transfer[task]) return about("transfer");
    if (a.io_bytes[task] != b.io_bytes[task]) return about("io_bytes");
    if (a.external_bytes[task] != b.external_bytes[task]) return about("external_bytes");
    if (a.release[task] != b.release[task]) return about("release");
  }
  return "";
}

}  // namespace test
