// Small containers that keep their memory between replications. tests/bench/structures.hpp times them against
// the standard ones.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <virga/core/ids.hpp>

namespace virga::detail {

/// A list per task in one array (compressed sparse rows). Rows are written in order.
template <class T>
struct Rows {
  std::vector<std::uint32_t> offsets = std::vector<std::uint32_t>(1);
  std::vector<T> values;

  void end_row() { offsets.push_back(narrow(values.size())); }
  std::span<const T> operator[](std::size_t row) const {
    return {values.data() + offsets[row], values.data() + offsets[row + 1]};
  }
};

/// A first-in, first-out queue. It is as fast as `std::deque`, but allocates nothing once it has grown.
template <class T>
class Fifo {
 public:
  [[nodiscard]] bool empty() const { return head_ == tail_; }
  [[nodiscard]] std::size_t size() const { return tail_ - head_; }
  [[nodiscard]] const T& front() const { return items_[head_]; }
  [[nodiscard]] std::span<const T> items() const { return {items_.data() + head_, size()}; }

  void push(T item) {
    if (tail_ == items_.size()) grow();
    items_[tail_++] = item;
  }
  T pop() {
    const T item = items_[head_++];
    if (empty()) clear();
    return item;
  }
  void erase(std::size_t position) {
    T* const place = items_.data() + head_ + position;
    std::move(place + 1, items_.data() + tail_--, place);
  }
  void clear() { head_ = tail_ = 0; }

 private:
  [[gnu::noinline]] void grow() { items_.resize(2 * tail_ + 8); }

  std::vector<T> items_;
  std::size_t head_ = 0;
  std::size_t tail_ = 0;
};

/// Some of the indices below a count, in the order they joined. Joining and leaving take constant time.
class IndexList {
 public:
  void reset(std::size_t count) {
    end_ = narrow(count);
    links_.assign(count + 1, {none, none});
    links_[end_] = {end_, end_};
  }

  [[nodiscard]] bool empty() const { return first() == end_; }
  [[nodiscard]] bool contains(std::size_t index) const { return links_[index].next != none; }
  /// Walk with `for (auto i = list.first(); i != list.end(); i = list.next(i))`.
  [[nodiscard]] std::uint32_t first() const { return links_[end_].next; }
  [[nodiscard]] std::uint32_t next(std::size_t index) const { return links_[index].next; }
  [[nodiscard]] std::uint32_t end() const { return end_; }

  /// Joins at the back, unless it is in the list already.
  void join(std::size_t index) {
    if (contains(index)) return;
    const std::uint32_t last = links_[end_].previous;
    links_[index] = {last, end_};
    links_[last].next = links_[end_].previous = narrow(index);
  }
  void leave(std::size_t index) {
    if (!contains(index)) return;
    const Link link = links_[index];
    links_[link.previous].next = link.next;
    links_[link.next].previous = link.previous;
    links_[index].next = none;
  }

 private:
  struct Link {
    std::uint32_t previous;
    std::uint32_t next;
  };
  std::vector<Link> links_;
  std::uint32_t end_ = 0;
};

/// Objects addressed by index, whose places are used again once they are freed.
template <class T>
class Pool {
 public:
  /// The object keeps what its last user left in it.
  std::uint32_t acquire() {
    if (free_count_ > 0) return free_[--free_count_];
    if (used_ == free_.size()) grow();
    return used_++;
  }
  void release(std::uint32_t index) { free_[free_count_++] = index; }
  void clear() { free_count_ = used_ = 0; }

  /// One past the highest index handed out since `clear`.
  [[nodiscard]] std::uint32_t extent() const { return used_; }
  T& operator[](std::size_t index) { return items_[index]; }
  const T& operator[](std::size_t index) const { return items_[index]; }

 private:
  [[gnu::noinline]] void grow() {
    items_.emplace_back();
    free_.push_back(0);
  }

  std::vector<T> items_;
  std::vector<std::uint32_t> free_;  ///< A stack of `free_count_` indices, with room for all.
  std::uint32_t free_count_ = 0;
  std::uint32_t used_ = 0;
};

/// At most `most` of the positions below `count`, evenly spread.
inline std::vector<std::size_t> spread_over(std::size_t count, std::size_t most) {
  std::vector<std::size_t> positions(std::min(count, most));
  for (std::size_t i = 0; i < positions.size(); ++i)
    positions[i] = (2 * i + 1) * count / (2 * positions.size());
  return positions;
}

}  // namespace virga::detail
