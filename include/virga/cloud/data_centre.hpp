// The hosts behind a cloud's VMs, and the other tenants on them.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include <virga/cloud/host.hpp>
#include <virga/cloud/host_controller.hpp>
#include <virga/cloud/placement.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// Several hosts of one type in a data centre.
struct HostGroup {
  std::size_t count = 1;  ///< How many there are.
  Host host{};            ///< What each of them is like.
};

/// Hosts, and the policies that run them. VMs get hosts in the order they asked.
struct DataCentre {
  std::string name{};              ///< What `Vm::data_centre` and error messages call it.
  std::vector<HostGroup> hosts{};  ///< There must be at least one.
  /// Cores offered to VMs for each real one. Busy cores beyond the real ones share those equally.
  double overcommit = 1;
  Placement placement = placement::FirstFit{};              ///< Picks the host for each VM.
  HostController controller = host_controller::AlwaysOn{};  ///< Switches hosts on and off.
};

/// Another tenant's job. It asks for a VM, and keeps all its cores busy for `runtime` once it has a host.
struct BackgroundJob {
  Seconds submit{};   ///< When it asks, on the log's clock.
  Seconds runtime{};  ///< How long it works, not counting its wait for a host.
  int cores = 1;      ///< The cores of the VM that it asks for.
  Bytes memory{};     ///< The memory of that VM, for all its cores together.

  bool operator==(const BackgroundJob&) const = default;
};

/// A job log that plays behind the workflow. A job larger than any host is split.
struct BackgroundLoad {
  std::shared_ptr<const std::vector<BackgroundJob>> jobs{};  ///< In order of submission. None, if null.
  /// Times in the log at which the workflow begins: replication `i` takes entry `i`, round and round.
  /// If empty, each replication draws the submission of a job from the log's first three quarters.
  std::vector<Seconds> starts{};
  /// How many jobs from before the workflow's start are played first, so that the hosts are not empty.
  std::size_t warm_up_jobs = 50;
};

}  // namespace virga
