// Arrays that never change, so that several owners can hold one copy.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace virga::detail {

/// A span that keeps its values alive.
template <class T>
class SharedArray : public std::span<const T> {
 public:
  SharedArray() = default;
  explicit SharedArray(std::vector<T> values)
      : owner_(std::make_shared<const std::vector<T>>(std::move(values))) {
    std::span<const T>::operator=(*owner_);
  }

 private:
  std::shared_ptr<const std::vector<T>> owner_;
};

/// `Rows` once they are all written.
template <class T>
struct SharedRows {
  SharedArray<std::uint32_t> offsets;
  SharedArray<T> values;

  std::span<const T> operator[](std::size_t row) const {
    return {values.data() + offsets[row], values.data() + offsets[row + 1]};
  }
};

}  // namespace virga::detail
