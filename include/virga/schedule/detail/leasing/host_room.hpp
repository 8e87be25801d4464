// How many VMs a cloud's hosts could hold at best, which is a cap on leases beside each group's count.
#pragma once

#include <algorithm>
#include <cmath>

#include <virga/cloud/detail/fleet.hpp>

namespace virga::detail {

/// Of hosts that hold nothing else. Without data centres there is no end to it.
struct HostRoom {
  double vms = infinity;    ///< Of one type.
  double cores = infinity;  ///< For all types together.
};

inline HostRoom host_room(const Platform& platform, const Vm& type) {
  if (platform.data_centres.empty()) return {};
  const VmRequest request = request_of(type);
  HostRoom room{0, 0};
  for (const DataCentre& centre : platform.data_centres) {
    for (const HostGroup& group : centre.hosts) {
      const HostStatus host = empty_status(centre, group.host);
      const double by_memory = request.memory > Bytes() ? host.free_memory / request.memory : infinity;
      const double each = std::floor(std::min(1.0 * host.cores / request.cores, by_memory));
      const auto hosts = static_cast<double>(group.count);
      room.vms += may_host(centre, type) ? hosts * each : 0;
      room.cores += hosts * host.cores;
    }
  }
  return room;
}

}  // namespace virga::detail
