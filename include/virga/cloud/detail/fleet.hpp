// A cloud, checked and laid out by VM, which is how the engine reads it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <virga/cloud/cloud.hpp>
#include <virga/core/error.hpp>
#include <virga/core/ids.hpp>
#include <virga/workflow/detail/flat_workflow.hpp>

namespace virga::detail {

struct Fleet {
  /// A VM costs the engine a few hundred bytes on each thread.
  static constexpr std::size_t most_vms = 10'000'000;

  Platform platform;
  std::vector<Vm> kinds;  ///< One for each group of the cloud.
  std::vector<std::size_t> counts;
  std::vector<std::uint32_t> kind_of;  ///< By VM.

  [[nodiscard]] std::size_t size() const { return kind_of.size(); }
  [[nodiscard]] const Vm& operator[](std::size_t vm) const { return kinds[kind_of[vm]]; }

  /// "file: VM type 'name'", to open an error with.
  [[nodiscard]] VIRGA_DECL std::string about_kind(std::size_t kind) const;
};

inline VmRequest request_of(const Vm& vm) {
  return {vm.cores, vm.memory == Bytes::unlimited() ? Bytes() : vm.memory};
}

/// A host of this data centre with nothing on it.
inline HostStatus empty_status(const DataCentre& centre, const Host& host) {
  const int offered = static_cast<int>(std::min(1e9, std::floor(host.cores * centre.overcommit + 1e-9)));
  return {.cores = offered, .free_cores = offered, .free_memory = host.memory};
}

inline bool may_host(const DataCentre& centre, const Vm& vm) {
  return vm.data_centre.empty() || vm.data_centre == centre.name;
}

VIRGA_DECL void validate(const DataCentre& centre, const std::string& owner);
VIRGA_DECL void validate(const BackgroundLoad& load, const std::string& owner);

/// Checks a cloud's groups, and lays them out. An unlimited cloud is given the workflow that it must hold.
VIRGA_DECL std::shared_ptr<const Fleet> make_fleet(const Platform& platform, std::size_t groups,
                                                   const std::function<VmGroup<Vm>(std::size_t)>& group_at,
                                                   const FlatWorkflow* unlimited_for);

}  // namespace virga::detail

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/cloud/detail/fleet.ipp>
#endif
