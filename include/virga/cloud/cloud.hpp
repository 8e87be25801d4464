// A fleet of VMs of any type, and everything around it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <virga/cloud/billing.hpp>
#include <virga/cloud/caps.hpp>
#include <virga/cloud/contention.hpp>
#include <virga/cloud/data_centre.hpp>
#include <virga/cloud/network.hpp>
#include <virga/cloud/overheads.hpp>
#include <virga/cloud/vm.hpp>
#include <virga/core/error.hpp>

namespace virga {

/// When the hosts' energy begins to count. Al-Haboobi and Kecskemeti leave provisioning out.
enum class EnergyFrom : std::uint8_t {
  time_zero,   ///< From the beginning of the run.
  first_task,  ///< From when the first task takes its slot.
};

/// The part of a cloud that does not depend on the VM type.
struct Platform {
  Network network{};                       ///< How files reach the tasks.
  Billing billing{};                       ///< How leases, transfers and storage are charged.
  Overheads overheads{};                   ///< The time that the workflow engine adds to each task.
  std::vector<DataCentre> data_centres{};  ///< With none, a VM always has a host and energy is not counted.
  BackgroundLoad background{};             ///< Other tenants' jobs. They need `data_centres` to run in.
  std::string source{};                    ///< The file that it came from, which errors name.
  Contention contention{};                 ///< How running tasks slow each other.
  TaskCaps caps{};                         ///< The most tasks that the workflow engine keeps in flight.
  EnergyFrom energy_from = EnergyFrom::time_zero;  ///< When the hosts' energy begins to count.
  bool wait_for_fleet = false;  ///< No task is ready until all VMs of a fixed fleet are up.
};

/// Several VMs of one type in a cloud.
template <VmCandidate V = Vm>
struct VmGroup {
  std::size_t count;  ///< How many there are, or the most at once if a policy leases them.
  V vm;               ///< What each of them is like.
};

/// Groups of VMs, and the platform around them. VMs are numbered in the order they were added. All run from
/// time 0 to the end, unless a scheduler or an autoscaler leases them: then a group's `count` is the most
/// that it may hold at once.
template <VmCandidate V = Vm>
class Cloud : public Platform {
 public:
  using vm_type = V;  ///< The C++ type that describes a VM.

  Cloud() = default;
  /// That many VMs of one type.
  Cloud(std::size_t count, V vm) { add(count, std::move(vm)); }
  /// That many free one-core VMs of speed 1.
  explicit Cloud(std::size_t count)
    requires std::same_as<V, Vm>
      : Cloud(count, Vm{}) {}

  /// A free VM of speed 1 for every task, as large as the task needs.
  static Cloud unlimited()
    requires std::same_as<V, Vm>
  {
    Cloud cloud(1);
    cloud.unlimited_ = true;
    return cloud;
  }

  /// Appends a group of `count` VMs. It is an `InputError` if the cloud is unlimited.
  Cloud& add(std::size_t count, V vm) {
    if (unlimited_) detail::fail("no VMs can be added to an unlimited cloud");
    groups_.push_back({count, std::move(vm)});
    return *this;
  }

  /// The VMs by group, in the order they were added.
  [[nodiscard]] const std::vector<VmGroup<V>>& groups() const { return groups_; }
  /// The VMs by group, for changing a count or a type.
  [[nodiscard]] std::vector<VmGroup<V>>& groups() { return groups_; }
  /// Whether `unlimited()` made it.
  [[nodiscard]] bool is_unlimited() const { return unlimited_; }

  /// The sum of the groups' counts. An unlimited cloud gives 1, as its size depends on the workflow.
  [[nodiscard]] std::size_t vm_count() const {
    std::size_t count = 0;
    for (const auto& group : groups_) count += group.count;
    return count;
  }

  /// The same cloud, with its VMs as virga sees them.
  [[nodiscard]] Cloud<Vm> described() const {
    Cloud<Vm> cloud;
    static_cast<Platform&>(cloud) = *this;
    for (const auto& [count, vm] : groups_) cloud.add(count, describe_vm(vm));
    cloud.unlimited_ = unlimited_;
    return cloud;
  }

  /// Gives `described()`, so that a cloud of the user's VMs serves wherever a cloud of `Vm` does.
  template <std::same_as<Vm> Builtin>
    requires(!std::same_as<V, Vm>)
  operator Cloud<Builtin>() const {
    return described();
  }

 private:
  template <VmCandidate Other>
  friend class Cloud;

  std::vector<VmGroup<V>> groups_;
  bool unlimited_ = false;
};

}  // namespace virga
