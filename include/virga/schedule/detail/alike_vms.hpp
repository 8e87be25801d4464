// VMs that a scheduler cannot tell apart, so that it need ask about only one of them.
#pragma once

#include <concepts>
#include <cstddef>
#include <vector>

#include <virga/schedule/view.hpp>

namespace virga::detail {

/// Neighbours in the cloud's numbering.
struct AlikeVms {
  VmId first{};
  std::size_t count = 0;

  [[nodiscard]] bool contains(std::size_t vm) const { return vm >= first && vm < first + count; }
};

/// VMs of one group are alike where `same` says so too. A user's estimator may tell any two apart.
template <std::predicate<VmId, VmId> Same>
void find_alike_vms(const BasicView& view, std::vector<AlikeVms>& classes, Same same) {
  classes.clear();
  for (const VmId vm : view.vms()) {
    const bool joins = !classes.empty() && !view.has_estimator() &&
                       view.group(vm) == view.group(classes.back().first) && same(vm, classes.back().first);
    if (!joins) classes.push_back({vm});
    ++classes.back().count;
  }
}

}  // namespace virga::detail
