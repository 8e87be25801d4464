// A cloud's fleet, network and billing, each in a few words.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>

#include <virga/cloud/scene.hpp>
#include <virga/report/human.hpp>

namespace virga::detail {

/// "8 VMs, 16 cores". The VMs of an `elastic` fleet are the most that it may hold.
inline std::string fleet_text(const Scene& scene, bool elastic = false) {
  std::size_t cores = 0;
  for (const VmId vm : scene.vms()) cores += static_cast<std::size_t>(scene.vm_type(vm).cores);
  std::size_t hosts = 0;
  for (const DataCentre& centre : scene.platform().data_centres) {
    for (const HostGroup& group : centre.hosts) hosts += group.count;
  }
  return cat(elastic ? "up to " : "", report::count_text(scene.vms().size(), "VM"), ", ",
             report::count_text(cores, "core"), hosts > 0 ? ", on " + report::count_text(hosts, "host") : "");
}

/// "incoming data, 31.3 MB/s for each VM". It is empty if no link has a limit.
inline std::string network_text(const Scene& scene) {
  const Network& network = scene.platform().network;
  BytesPerSecond least = BytesPerSecond::unlimited();
  BytesPerSecond most{};
  for (const VmId vm : scene.vms()) {
    least = std::min(least, scene.vm_type(vm).bandwidth);
    most = std::max(most, scene.vm_type(vm).bandwidth);
  }
  const bool storage_is_limited = network.storage_bandwidth < BytesPerSecond::unlimited();
  if (least == BytesPerSecond::unlimited() && !storage_is_limited) return "";
  constexpr std::array models{"incoming data", "direct transfers", "data through storage"};
  return cat(
      models[static_cast<std::size_t>(network.data)], ", ", report::bandwidth_text(least),
      least < most ? " to " + report::bandwidth_text(most) : "", " for each VM",
      storage_is_limited ? ", " + report::bandwidth_text(network.storage_bandwidth) + " for storage" : "",
      network.shared_links ? ", shared links" : "");
}

/// "by the second, at least 60 s". It is empty for free VMs with the default billing.
inline std::string billing_text(const Scene& scene) {
  const Billing& billing = scene.platform().billing;
  Money dearest = 0;
  Seconds least = forever;
  Seconds most{};
  for (const VmId vm : scene.vms()) {
    const Seconds minimum = billing.minimum.value_or(scene.vm_type(vm).minimum_billed);
    least = std::min(least, minimum);
    most = std::max(most, minimum);
    dearest = std::max(dearest, scene.vm_type(vm).price_per_hour);
  }
  if (dearest == 0 && billing == Billing()) return "";
  std::string text = billing.period == Seconds(1) ? "by the second"
                                                  : "in periods of " + report::duration_text(billing.period);
  if (most > billing.period)
    text += ", at least " + report::duration_text(most) + (least < most ? " for some types" : "");
  if (billing.shutdown_margin > Seconds(0))
    text += ", with a shutdown margin of " + report::duration_text(billing.shutdown_margin);
  return dearest == 0 ? text + "; the VMs have no price" : text;
}

}  // namespace virga::detail
