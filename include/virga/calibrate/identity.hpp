// Tells whether two workflows, or two fleets, are the same one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

#include <virga/cloud/cloud.hpp>
#include <virga/core/detail/digest.hpp>
#include <virga/core/rng.hpp>
#include <virga/workflow/dag.hpp>

namespace virga {

/// A fingerprint by which a model recognises a workflow that it was fitted on.
struct WorkflowIdentity {
  std::string graph{};   ///< A hash of the task names and edges, whatever their order.
  Bytes typical_file{};  ///< The geometric mean of the file sizes above 0, or 0 if there are none.

  /// Whether the graphs are equal and the typical files within a factor of 1.5, where both are known. The
  /// same graph on much larger files is another workload.
  [[nodiscard]] bool matches(const WorkflowIdentity& other) const {
    const auto [small, large] = std::minmax(typical_file, other.typical_file);
    return graph == other.graph && (small == Bytes() || large <= 1.5 * small);
  }
};

namespace detail {

/// Model files hold these hashes, so the arithmetic must never change.
inline WorkflowIdentity identity_of(const Dag& flow) {
  const auto hash_of = [&](TaskId task) { return fnv1a(flow.name(task)); };
  std::uint64_t sum = 0;
  std::map<std::string_view, Bytes> sizes;
  for (const TaskId task : flow.ids()) {
    sum += derive_key(hash_of(task), 0);
    for (const TaskId parent : flow.parents(task)) sum += derive_key(hash_of(parent), hash_of(task));
    for (const auto files : {flow.inputs(task), flow.outputs(task)}) {
      for (const File& file : files) {
        if (file.size > Bytes()) sizes[file.name] = std::max(sizes[file.name], file.size);
      }
    }
  }
  WorkflowIdentity identity{hex_digits(sum)};
  double logs = 0;
  for (const auto& [name, size] : sizes) logs += std::log(size.count());
  if (!sizes.empty()) identity.typical_file = Bytes(std::exp(logs / static_cast<double>(sizes.size())));
  return identity;
}

inline double total_cores(const Cloud<>& cloud) {
  double cores = 0;
  for (const auto& [count, vm] : cloud.groups()) cores += static_cast<double>(count) * vm.cores;
  return cores;
}

/// "8xt2.medium", "2x48-core+1x24-core".
inline std::string fleet_label(const Cloud<>& cloud) {
  if (cloud.is_unlimited()) return "unlimited";
  std::map<std::string, std::size_t> counts;
  for (const auto& [count, vm] : cloud.groups())
    counts[vm.name.empty() ? cat(vm.cores, "-core") : vm.name] += count;
  std::string label;
  for (const auto& [name, count] : counts) label += cat(label.empty() ? "" : "+", count, "x", name);
  return label;
}

}  // namespace detail
}  // namespace virga
