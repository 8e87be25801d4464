// Holds tasks back at the engine's caps on tasks in flight.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <virga/cloud/caps.hpp>
#include <virga/core/detail/containers.hpp>
#include <virga/workflow/detail/flat_workflow.hpp>

namespace virga::detail {

/// A task takes a place under its type's cap first, and then waits for one under the overall cap.
class Admission {
 public:
  [[gnu::cold]] Admission(const FlatWorkflow& flow, const TaskCaps& caps)
      : flow_(flow), is_on_(!caps.empty()) {
    if (!is_on_) return;
    overall_.cap = caps.overall;
    for (const std::string& type : flow_.type_names) {
      const auto cap = caps.by_type.find(type);
      by_type_.push_back({cap == caps.by_type.end() ? 0 : cap->second});
    }
  }

  [[nodiscard]] bool is_on() const { return is_on_; }

  void reset() {
    if (!is_on_) return;
    overall_.reset();
    for (Gate& gate : by_type_) gate.reset();
    has_asked_.assign(flow_.size(), 0);
  }

  /// Whether it may go now. A task that comes again, for a retry, has kept its place.
  bool admit(TaskId task) {
    if (has_asked_[task] != 0) return true;
    has_asked_[task] = 1;
    return by_type_[flow_.type[task]].enter(task) && overall_.enter(task);
  }

  /// Calls `go(task)` for each that takes the finished task's places.
  template <class Go>
  void release(TaskId finished, Go go) {
    if (const auto next = overall_.leave()) go(*next);
    if (const auto next = by_type_[flow_.type[finished]].leave(); next && overall_.enter(*next)) go(*next);
  }

 private:
  struct Gate {
    std::size_t cap = 0;
    std::size_t inside = 0;
    Fifo<TaskId> held{};

    void reset() {
      inside = 0;
      held.clear();
    }
    bool enter(TaskId task) {
      const bool has_room = cap == 0 || inside < cap;
      has_room ? void(++inside) : held.push(task);
      return has_room;
    }
    /// Gives the task that takes its place.
    std::optional<TaskId> leave() {
      if (!held.empty()) return held.pop();
      --inside;
      return std::nullopt;
    }
  };

  const FlatWorkflow& flow_;
  bool is_on_;
  Gate overall_;
  std::vector<Gate> by_type_;
  std::vector<std::uint8_t> has_asked_;
};

}  // namespace virga::detail
