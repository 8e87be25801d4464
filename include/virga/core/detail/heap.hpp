// The priority queue of the engine and the schedulers. tests/bench/structures.hpp times it against the
// standard one.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace virga::detail {

/// Orders by an amount that is not negative, and then by a number. Which of two entries of a heap comes first
/// is a coin toss, so this has no branch: such amounts sort as their bits do.
inline bool comes_before(double amount, std::uint64_t tie, double other_amount, std::uint64_t other_tie) {
  return std::bit_cast<std::uint64_t>(amount) <
         std::bit_cast<std::uint64_t>(other_amount) + static_cast<std::uint64_t>(tie < other_tie);
}

/// A binary heap of entries with a member `before(other)`. Most entries that leave cause another to come, so
/// `pop` leaves the root empty for the next `push` to fill: one pass down the heap, where `std::pop_heap` and
/// `std::push_heap` would make two.
template <class Entry>
class Heap {
 public:
  void clear() {
    size_ = 0;
    hole_ = false;
  }

  [[nodiscard]] bool empty() const { return size_ == static_cast<std::size_t>(hole_); }

  [[nodiscard]] const Entry& top() const {
    if (!hole_) return heap_[0];
    return heap_[1 + static_cast<std::size_t>(size_ > 2 && heap_[2].before(heap_[1]))];
  }

  [[gnu::always_inline]] void push(const Entry& entry) { heap_[hole_ ? sink(entry) : rise(entry)] = entry; }

  [[gnu::always_inline]] Entry pop() {
    if (hole_) push(Entry(heap_[--size_]));
    hole_ = true;
    return heap_[0];
  }

 private:
  [[gnu::noinline]] void grow() { heap_.emplace_back(); }

  // Each of these two moves a hole to where the entry belongs, and gives that place.

  [[gnu::always_inline]] std::size_t rise(const Entry& entry) {
    if (size_ == heap_.size()) grow();
    Entry* const heap = heap_.data();
    std::size_t place = size_++;
    for (; place > 0 && entry.before(heap[(place - 1) / 2]); place = (place - 1) / 2)
      heap[place] = heap[(place - 1) / 2];
    return place;
  }

  [[gnu::always_inline]] std::size_t sink(const Entry& entry) {
    Entry* const heap = heap_.data();
    const std::size_t size = size_;
    std::size_t place = 0;
    for (std::size_t child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size) child += static_cast<std::size_t>(heap[child + 1].before(heap[child]));
      if (!heap[child].before(entry)) break;
      heap[place] = heap[child];
      place = child;
    }
    hole_ = false;
    return place;
  }

  std::vector<Entry> heap_;  ///< Its first `size_` entries count.
  std::size_t size_ = 0;
  bool hole_ = false;
};

}  // namespace virga::detail
