// Tasks or VMs in the order of a number, as schedulers rank them.
#pragma once

#include <compare>
#include <cstddef>
#include <functional>
#include <queue>
#include <vector>

namespace virga::detail {

/// The least key is first, and of equal keys the least index.
struct Keyed {
  double key;
  std::size_t index;

  auto operator<=>(const Keyed&) const = default;
};

using KeyedHeap = std::priority_queue<Keyed, std::vector<Keyed>, std::greater<>>;

}  // namespace virga::detail
