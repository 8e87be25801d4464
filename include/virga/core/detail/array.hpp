// The growable array behind the engine's state. Every user compiles the engine, and a `std::vector` of each
// of its forty element types would add seconds to that.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

namespace virga::detail {

/// An array's memory. One compiled copy of this serves all types.
class Block {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }

 protected:
  Block() = default;
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;
  ~Block() { ::operator delete(bytes_); }

  void swap(Block& other) {
    std::swap(bytes_, other.bytes_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  /// Copies the items' bytes to a block for at least `wanted` of them.
  [[gnu::noinline]] void grow(std::size_t wanted, std::size_t item_size) {
    wanted = std::max(wanted, 2 * capacity_);
    if (wanted > PTRDIFF_MAX / item_size) throw std::bad_alloc();
    void* const larger = ::operator new(wanted* item_size);
    if (size_ > 0) std::memcpy(larger, bytes_, size_ * item_size);
    ::operator delete(bytes_);
    bytes_ = larger;
    capacity_ = wanted;
  }

  [[gnu::noinline]] void copy(const Block& other, std::size_t item_size) {
    size_ = 0;
    if (other.size_ > capacity_) grow(other.size_, item_size);
    size_ = other.size_;
    if (size_ > 0) std::memcpy(bytes_, other.bytes_, size_ * item_size);
  }

  [[nodiscard]] std::size_t checked(std::size_t index) const {
#ifdef _GLIBCXX_ASSERTIONS
    assert(index < size_);
#endif
    return index;
  }

  void* bytes_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

/// The part of `std::vector` that the engine uses, with pointers for iterators.
template <class T>
class Array : public Block {
 public:
  using value_type = T;

  Array() = default;
  explicit Array(std::size_t size) { resize(size); }
  explicit Array(std::size_t size, const T& value) { resize(size, value); }
  Array(const Array& other) : Block() { *this = other; }  // NOLINT(bugprone-copy-constructor-init)
  Array(Array&& other) noexcept { swap(other); }
  ~Array() {
    if constexpr (!__is_trivially_copyable(T)) clear();
  }

  Array& operator=(const Array& other) {
    if (this == &other) return *this;
    if constexpr (__is_trivially_copyable(T)) {
      copy(other, sizeof(Cell));
    } else {
      clear();
      for (const T& item : other) push_back(item);
    }
    return *this;
  }
  Array& operator=(Array&& other) noexcept {
    swap(other);
    return *this;
  }

  [[nodiscard]] T* data() { return static_cast<T*>(bytes_); }
  [[nodiscard]] const T* data() const { return static_cast<const T*>(bytes_); }
  [[nodiscard]] T* begin() { return data(); }
  [[nodiscard]] const T* begin() const { return data(); }
  [[nodiscard]] T* end() { return data() + size_; }
  [[nodiscard]] const T* end() const { return data() + size_; }
  T& operator[](std::size_t index) { return data()[checked(index)]; }
  const T& operator[](std::size_t index) const { return data()[checked(index)]; }
  [[nodiscard]] T& front() { return (*this)[0]; }
  [[nodiscard]] const T& front() const { return (*this)[0]; }
  [[nodiscard]] T& back() { return (*this)[size_ - 1]; }
  [[nodiscard]] const T& back() const { return (*this)[size_ - 1]; }

  /// By value, since the item may be one of the array's own.
  void push_back(T item) {
    reserve(size_ + 1);
    new (data() + size_) T(static_cast<T&&>(item));
    ++size_;
  }
  void pop_back() { data()[size_ = checked(size_ - 1)].~T(); }
  void erase(T* item) {
    for (; item + 1 < end(); ++item) item[0] = static_cast<T&&>(item[1]);
    pop_back();
  }
  void clear() {
    if constexpr (!__is_trivially_copyable(T)) {
      while (size_ > 0) pop_back();
    }
    size_ = 0;
  }
  void reserve(std::size_t size) {
    static_assert(alignof(T) <= alignof(std::max_align_t));
    if (size <= capacity_) return;
    if constexpr (__is_trivially_copyable(T)) {
      grow(size, sizeof(Cell));
    } else {
      move_to_larger(size);
    }
  }
  void resize(std::size_t size) {
    while (size_ > size) pop_back();
    for (reserve(size); size_ < size; ++size_) new (data() + size_) T();
  }
  void resize(std::size_t size, T value) {
    while (size_ > size) pop_back();
    reserve(size);
    for (T *item = data() + size_, *last = data() + size; item < last; ++item) new (item) T(value);
    size_ = size;
  }
  void assign(std::size_t size, const T& value) {
    clear();
    resize(size, value);
  }

 private:
  struct Cell {
    T item;
  };

  [[gnu::noinline]] void move_to_larger(std::size_t size) {
    Array larger;
    larger.grow(std::max(size, 2 * capacity_), sizeof(Cell));
    for (; larger.size_ < size_; ++larger.size_)
      new (larger.data() + larger.size_) T(static_cast<T&&>(data()[larger.size_]));
    swap(larger);
  }
};

struct Keyed {
  double key;
  std::size_t index;

  bool operator<(const Keyed& other) const {
    return key != other.key ? key < other.key : index < other.index;
  }
};

[[gnu::noinline]] inline void sort_keyed(Array<Keyed>& keyed) { std::sort(keyed.begin(), keyed.end()); }

/// Sorts an array, a vector or a span by the number `key_of(item)`, rising, and keeps the order of equal
/// ones. All callers share one compiled sort.
template <class Items, class KeyOf>
void sort_by_key(Items&& items, KeyOf key_of) {
  using Item = std::remove_reference_t<decltype(items[0])>;
  std::size_t in_order = 1;
  while (in_order < items.size() && key_of(items[in_order - 1]) <= key_of(items[in_order])) ++in_order;
  if (in_order >= items.size()) return;
  Array<Keyed> keyed(items.size());
  Array<Item> unsorted;
  unsorted.reserve(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    keyed[i] = {static_cast<double>(key_of(items[i])), i};
    unsorted.push_back(std::move(items[i]));
  }
  sort_keyed(keyed);
  for (std::size_t i = 0; i < items.size(); ++i) items[i] = std::move(unsorted[keyed[i].index]);
}

}  // namespace virga::detail
