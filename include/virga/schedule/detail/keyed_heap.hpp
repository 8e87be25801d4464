// The priority queue that schedulers share, so that it is compiled once.
#pragma once

#include <algorithm>

#include <virga/core/detail/array.hpp>

namespace virga::detail {

/// The least key is first, and of equal keys the least index.
class KeyedHeap {
 public:
  [[nodiscard]] bool empty() const { return items_.empty(); }
  [[nodiscard]] const Keyed& first() const { return items_.front(); }

  void push(Keyed item) {
    items_.push_back(item);
    std::push_heap(items_.begin(), items_.end(), GoesLater());
  }
  Keyed pop() {
    const Keyed item = first();
    std::pop_heap(items_.begin(), items_.end(), GoesLater());
    items_.pop_back();
    return item;
  }

 private:
  struct GoesLater {
    bool operator()(const Keyed& a, const Keyed& b) const { return b < a; }
  };

  Array<Keyed> items_;
};

}  // namespace virga::detail
