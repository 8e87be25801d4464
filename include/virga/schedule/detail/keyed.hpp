// Tasks or VMs in the order of a number, as schedulers rank them.
#pragma once

#include <cstddef>
#include <functional>
#include <queue>
#include <vector>

namespace virga::detail {

/// The least key is first, and of equal keys the least index.
struct Keyed {
  double key;
  std::size_t index;

  bool operator<(const Keyed& other) const {
    return key != other.key ? key < other.key : index < other.index;
  }
  bool operator>(const Keyed& other) const { return other < *this; }
};

using KeyedHeap = std::priority_queue<Keyed, std::vector<Keyed>, std::greater<>>;

}  // namespace virga::detail
