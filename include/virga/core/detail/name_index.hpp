// From names to their positions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/core/ids.hpp>

namespace virga::detail {

/// A hash table with open addressing and all names in one string, so that a million names are not a million
/// allocations: tests/bench/structures.hpp times it. It cannot be walked, so no order depends on the hash.
class NameIndex {
 public:
  /// `none` for a name that it lacks.
  [[nodiscard]] std::uint32_t find(std::string_view name) const {
    return slots_.empty() ? none : slots_[place_of(name, hash_of(name))].position;
  }

  /// Gives the name's position. A new name's is the count of those before it.
  [[gnu::noinline]] std::uint32_t add(std::string_view name) {
    if (2 * ends_.size() >= slots_.size()) grow();
    const std::uint32_t hash = hash_of(name);
    Slot& slot = slots_[place_of(name, hash)];
    if (slot.position != none) return slot.position;
    slot = {narrow(ends_.size()), hash};
    text_ += name;
    ends_.push_back(text_.size());
    return slot.position;
  }

 private:
  /// From a taken slot to the next to try. It clears a run of ten digits, and being odd it reaches every
  /// slot.
  static constexpr std::size_t step = 11;

  struct Slot {
    std::uint32_t position = none;
    std::uint32_t hash = 0;
  };

  [[nodiscard]] std::string_view name_at(std::size_t position) const {
    const std::size_t start = position == 0 ? 0 : ends_[position - 1];
    return {text_.data() + start, ends_[position] - start};
  }

  /// Tasks are mostly numbered, and named in turn. So names that differ only in their last character get
  /// neighbouring slots, which spares most cache misses in a large table.
  static std::uint32_t hash_of(std::string_view name) {
    if (name.empty()) return 0;
    const auto last = static_cast<unsigned char>(name.back());
    name.remove_suffix(1);
    return narrow(std::hash<std::string_view>()(name) + last);
  }

  [[nodiscard]] std::size_t place_of(std::string_view name, std::uint32_t hash) const {
    for (std::size_t place = hash;; place += step) {
      place &= slots_.size() - 1;
      const Slot& slot = slots_[place];
      if (slot.position == none || (slot.hash == hash && name == name_at(slot.position))) return place;
    }
  }

  void grow() {
    std::vector<Slot> larger(slots_.empty() ? 16 : 2 * slots_.size());
    for (const Slot& slot : slots_) {
      if (slot.position == none) continue;
      std::size_t place = slot.hash & (larger.size() - 1);
      while (larger[place].position != none) place = (place + step) & (larger.size() - 1);
      larger[place] = slot;
    }
    slots_ = std::move(larger);
  }

  std::vector<Slot> slots_;
  std::string text_;
  std::vector<std::size_t> ends_;  ///< By position: where its name ends in the text.
};

}  // namespace virga::detail
