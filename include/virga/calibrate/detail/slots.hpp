// From when the cores, the memory and the place under a cap that a recorded task took had been free.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <queue>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/experiment.hpp>
#include <virga/cloud/detail/fleet.hpp>

namespace virga::detail {

/// By VM if the run names them all and they are alike, else in one pool. Tasks come in the order they
/// started.
class Slots {
 public:
  Slots(const Fleet& fleet, const RecordedRun& run) {
    const auto is_placed = [](const RecordedTask& task) { return task.vm || !task.start; };
    by_vm_ = std::ranges::all_of(run.tasks, is_placed);
    for (std::size_t vm = 0; vm < fleet.size(); ++vm) {
      by_vm_ = by_vm_ && fleet[vm].cores == fleet[0].cores;
      unused_.cores.unused += fleet[vm].cores;
      unused_.memory.unused += fleet[vm].memory.count();
    }
    const TaskCaps& caps = fleet.platform.caps;
    if (caps.overall > 0) places_.unused = static_cast<double>(caps.overall);
    for (const auto& [type, cap] : caps.by_type) {
      if (cap > 0) places_by_type_[type].unused = static_cast<double>(cap);
    }
    if (!by_vm_) return;
    unused_.cores.unused /= static_cast<double>(fleet.size());
    unused_.memory.unused /= static_cast<double>(fleet.size());
  }

  /// Holds them until `end`, and gives the time from which they were free.
  double take(std::optional<std::size_t> vm, int cores, double memory, double end) {
    Machine& machine = machines_.try_emplace(by_vm_ ? vm.value_or(0) : 0, unused_).first->second;
    return std::max(machine.cores.take(cores, end), machine.memory.take(memory, end));
  }

  /// The same for its places under the caps.
  double take_place(const std::string& type, double end) {
    const auto of_type = places_by_type_.find(type);
    return std::max(places_.take(1, end),
                    of_type == places_by_type_.end() ? -infinity : of_type->second.take(1, end));
  }

 private:
  struct Resource {
    using Hold = std::pair<double, double>;  ///< Until when, and how much.

    double unused = 0;
    std::priority_queue<Hold, std::vector<Hold>, std::greater<>> holds{};

    /// What was never used goes first, and then what came free earliest.
    double take(double amount, double end) {
      double taken = std::min(amount, unused);
      double free = -infinity;
      unused -= taken;
      while (taken < amount && !holds.empty()) {
        const auto [until, held] = holds.top();
        holds.pop();
        if (held > amount - taken) holds.emplace(until, held - (amount - taken));
        taken = std::min(amount, taken + held);
        free = until;
      }
      if (taken > 0) holds.emplace(end, taken);
      return free;
    }
  };

  struct Machine {
    Resource cores;
    Resource memory;
  };

  bool by_vm_;
  Machine unused_;
  Resource places_{infinity};
  std::map<std::string, Resource> places_by_type_;
  std::map<std::size_t, Machine> machines_;
};

}  // namespace virga::detail
