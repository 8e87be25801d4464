// Indices of tasks, VMs and hosts, as types that cannot be swapped for one another.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>

namespace virga {

/// A position, counted from 0 in the order of adding. It converts to an index: `times[task]`.
template <class Tag>
class Id {
 public:
  constexpr Id() = default;
  /// Names the task, VM or host at this position.
  constexpr explicit Id(std::size_t index) : index_(static_cast<std::uint32_t>(index)) {}
  /// Lets an id index a container.
  constexpr operator std::size_t() const { return index_; }
  /// The position as a plain number.
  [[nodiscard]] constexpr std::size_t index() const { return index_; }

 private:
  std::uint32_t index_ = 0;
};

/// A task's position in its workflow.
using TaskId = Id<struct TaskTag>;
/// A VM's position in its cloud. A VM that is leased again keeps it.
using VmId = Id<struct VmTag>;
/// A host's position, counted through all data centres.
using HostId = Id<struct HostTag>;

/// The ids from 0 up to a count, for a range-based `for`.
template <class AnId>
class IdRange {
 public:
  /// Counts upwards, and gives each id by value.
  struct iterator {
    ///@{
    /// What the standard library asks of a forward iterator.
    using value_type = AnId;
    using difference_type = std::ptrdiff_t;
    using reference = AnId;
    using pointer = void;
    using iterator_category = std::forward_iterator_tag;
    ///@}

    std::size_t index = 0;  ///< The position that it stands at.
    /// The id that it stands at.
    constexpr AnId operator*() const { return AnId(index); }
    /// Moves to the next id.
    constexpr iterator& operator++() { return *this = {index + 1}; }
    /// Moves to the next id, and gives the iterator as it was.
    constexpr iterator operator++(int) { return {index++}; }
    constexpr bool operator==(const iterator&) const = default;
  };

  /// The first `count` ids.
  constexpr explicit IdRange(std::size_t count) : count_(count) {}
  /// Stands at id 0.
  [[nodiscard]] constexpr iterator begin() const { return {0}; }
  /// Stands one past the last id.
  [[nodiscard]] constexpr iterator end() const { return {count_}; }
  /// The number of ids.
  [[nodiscard]] constexpr std::size_t size() const { return count_; }

 private:
  std::size_t count_;
};

namespace detail {

/// "No such index" in the engine's arrays.
inline constexpr std::uint32_t none = 0xffffffff;

constexpr std::uint32_t narrow(std::size_t index) { return static_cast<std::uint32_t>(index); }

}  // namespace detail
}  // namespace virga
