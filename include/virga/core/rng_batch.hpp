// The first draw of every task's stream, made for all tasks at once in vector lanes.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include <virga/core/detail/lanes.hpp>
#include <virga/core/rng.hpp>

namespace virga {
namespace detail {

/// The first word of the streams of `count` subjects from `first` on. `words` has room for whole vectors.
struct FirstWords {
  std::uint64_t key;
  std::size_t first;
  std::size_t count;
  std::uint64_t* words;

  template <std::size_t Width>
  [[gnu::always_inline]] void run() const {
    typename Lanes<Width>::Words counters{};
    for (std::size_t lane = 0; lane < Width; ++lane) counters[lane] = key + (first + lane) * subject_stride;
    for (std::size_t i = 0; i < count; i += Width) {
      auto word = counters;
      scramble(word);
      store(words + i, word);
      counters += Width * subject_stride;
    }
  }
};

/// Sets `*suspect` if a value is negative, infinite or NaN, or is -0.
struct FindSuspect {
  std::span<const double> values;
  bool* suspect;

  template <std::size_t Width>
  [[gnu::always_inline]] void run() const {
    // Adding 1 to an exponent of all ones carries into the sign bit.
    constexpr std::uint64_t exponent_one = std::uint64_t{1} << 52;
    typename Lanes<Width>::Words signs{};
    std::size_t i = 0;
    for (; i + Width <= values.size(); i += Width) {
      typename Lanes<Width>::Words bits;
      load(bits, &values[i]);
      signs |= bits | (bits + exponent_one);
    }
    for (std::size_t lane = 0; lane < Width; ++lane) *suspect |= (signs[lane] >> 63) != 0;
    for (; i < values.size(); ++i) *suspect |= !is_amount(values[i]);
  }
};

/// A quick test. If it fails, look at each value with `is_amount`.
inline bool all_amounts(std::span<const double> values, Instructions instructions) {
  bool suspect = false;
  run_in_lanes(instructions, FindSuspect{values, &suspect});
  return !suspect;
}

}  // namespace detail

/// The streams of all tasks. Element `i` of a draw is, bit for bit, the first draw of task `i`'s own `Rng`.
class RngBatch {
 public:
  /// For trying a policy by itself.
  explicit RngBatch(std::uint64_t seed)
      : RngBatch(detail::derive_key(seed, 0), detail::best_instructions()) {}
  RngBatch(std::uint64_t key, detail::Instructions instructions) : key_(key), instructions_(instructions) {}

  /// One task's stream, for a factor that takes more than one draw.
  [[nodiscard]] Rng operator[](std::size_t task) const { return detail::stream_of(key_, task); }

  /// Sets each element to `shape(rng.uniform())`.
  template <class Shape>
  void uniform(std::span<double> out, Shape shape) const {
    Words words;  // NOLINT(*-member-init): filled before it is read
    for (std::size_t first = 0; first < out.size(); first += words.size()) {
      const std::size_t count = draw_words(words, first, out.size());
      for (std::size_t i = 0; i < count; ++i) {
        out[first + i] = shape(static_cast<double>(static_cast<std::int64_t>(words[i] >> 12)) * 0x1p-52);
      }
    }
  }

  /// Sets each element to `shape(rng.normal())`.
  template <class Shape>
  void normal(std::span<double> out, Shape shape) const {
    draw_normals(out.data(), out.size());
    for (double& value : out) value = shape(value);
  }

 private:
  using Words = std::array<std::uint64_t, 256>;

  std::size_t draw_words(Words& words, std::size_t first, std::size_t end) const {
    const std::size_t count = std::min(words.size(), end - first);
    run_in_lanes(instructions_, detail::FirstWords{key_, first, count, words.data()});
    return count;
  }

  /// The few draws that the ziggurat does not take at once are listed, and made afterwards, so that the main
  /// loop has no branch to mispredict.
  [[gnu::noinline]] void draw_normals(double* out, std::size_t size) const {
    const auto& ziggurat = detail::Ziggurat::tables();
    Words words;                          // NOLINT(*-member-init)
    std::array<std::uint32_t, 256> rest;  // NOLINT(*-member-init)
    for (std::size_t first = 0; first < size; first += words.size()) {
      const std::size_t count = draw_words(words, first, size);
      std::size_t left = 0;
      for (std::uint32_t i = 0; i < count; ++i) {
        const double x = ziggurat.point(words[i]);
        rest[left] = i;
        left += static_cast<std::size_t>(!ziggurat.is_inside(words[i], x));
        out[first + i] = x;
      }
      for (std::size_t i = 0; i < left; ++i) out[first + rest[i]] = (*this)[first + rest[i]].normal();
    }
  }

  std::uint64_t key_;
  detail::Instructions instructions_;
};

}  // namespace virga
