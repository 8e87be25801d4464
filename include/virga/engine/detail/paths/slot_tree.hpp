// The event queue of the greedy fast path: a tournament over a fixed number of slots.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace virga::detail {

/// When a slot's task ends. Times are not negative, so their bits sort as they do.
struct SlotEnd {
  static constexpr std::size_t most_tasks = std::size_t{1} << 24;
  static constexpr std::size_t most_slots = std::size_t{1} << 16;

  /// The default is an idle slot. It comes last, even after a time that has gone wrong, and is not a number.
  std::uint64_t time_bits = ~std::uint64_t{0};
  /// Round, task and slot, in this order of weight. A task that takes no time ends in the next round of its
  /// instant, after those that were running already.
  std::uint64_t tie = ~std::uint64_t{0};

  static SlotEnd of(double time, std::uint64_t round, std::uint64_t task, std::uint64_t slot) {
    return {std::bit_cast<std::uint64_t>(time), round << 40 | task << 16 | slot};
  }
  [[nodiscard]] double time() const { return std::bit_cast<double>(time_bits); }
  /// `other`, if the slot is idle.
  [[nodiscard]] double time_or_earlier(double other) const { return time() < other ? time() : other; }
  [[nodiscard]] std::uint64_t round() const { return tie >> 40; }
  [[nodiscard]] std::size_t task() const { return (tie >> 16) % most_tasks; }
  [[nodiscard]] std::size_t slot() const { return tie % most_slots; }
};

/// Unlike a heap's, its path is known in advance, so an update has no branch to mispredict.
class SlotTree {
 public:
  explicit SlotTree(std::size_t slots) : leaves_(std::bit_ceil(slots)), times_(2 * leaves_), ties_(times_) {}

  void clear() {
    std::fill(times_.begin(), times_.end(), SlotEnd().time_bits);
    std::fill(ties_.begin(), ties_.end(), SlotEnd().tie);
  }

  /// Sets a slot's end, and gives the earliest of all.
  [[gnu::always_inline]] SlotEnd set(std::size_t slot, SlotEnd end) {
    std::uint64_t* const times = times_.data();
    std::uint64_t* const ties = ties_.data();
    for (std::size_t node = leaves_ + slot; node > 1; node /= 2) {
      times[node] = end.time_bits;
      ties[node] = end.tie;
      keep_earlier(end, {times[node ^ 1], ties[node ^ 1]});
    }
    return end;
  }

  /// Whether another slot ends at the same time as this one, which is the earliest.
  [[nodiscard]] bool is_tied(const SlotEnd& first) const {
    bool tied = false;
    for (std::size_t node = leaves_ + first.slot(); node > 1; node /= 2)
      tied |= times_[node ^ 1] == first.time_bits;
    return tied;
  }

 private:
  static void keep_earlier(SlotEnd& end, const SlotEnd& other) {
#if defined(__x86_64__)
    // Compilers turn the portable form into branches, which here are coin tosses.
    std::uint64_t difference = other.time_bits;
    asm("cmpq %[tie], %[other_tie]\n\tsbbq %[time], %[difference]\n\tcmovcq %[other_time], %[time]\n\tcmovcq "
        "%[other_tie], %[tie]"
        : [time] "+&r"(end.time_bits), [tie] "+&r"(end.tie), [difference] "+&r"(difference)
        : [other_time] "r"(other.time_bits), [other_tie] "r"(other.tie)
        : "cc");
#else
    if (other.time_bits < end.time_bits || (other.time_bits == end.time_bits && other.tie < end.tie))
      end = other;
#endif
  }

  std::size_t leaves_;
  std::vector<std::uint64_t>
      times_;  ///< By node. Two columns take fewer instructions to index than one of pairs.
  std::vector<std::uint64_t> ties_;
};

}  // namespace virga::detail
