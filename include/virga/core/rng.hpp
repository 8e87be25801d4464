// Random streams that are a pure function of their key, so that no draw depends on the order of events.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include <virga/core/units.hpp>

namespace virga {

class Rng;

namespace detail {

/// The stream of one task or VM (`subject`) and its attempt, among the streams of `key`.
constexpr Rng stream_of(std::uint64_t key, std::uint64_t subject, std::uint64_t attempt = 0);

// Odd strides that keep the counters of subjects, attempts and successive draws apart.
inline constexpr std::uint64_t subject_stride = 0x9e3779b97f4a7c15;
inline constexpr std::uint64_t attempt_stride = 0xaef17502108ef2d9;
inline constexpr std::uint64_t draw_stride = 0xd1b54a32d192ed03;

/// The SplitMix64 finaliser, in place, on one word or on a vector of words.
template <class Word>
[[gnu::always_inline]] constexpr void scramble(Word& x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  x ^= x >> 31;
}

/// A key for the `branch`-th stream below `key`. Stored files hold digests made with it and seeds to replay,
/// so neither it nor the draws of `Rng` may ever give other numbers.
constexpr std::uint64_t derive_key(std::uint64_t key, std::uint64_t branch) {
  key += draw_stride;
  scramble(key);
  key += (branch + 1) * subject_stride;
  scramble(key);
  return key;
}

/// Marsaglia and Tsang's ziggurat: 256 layers of equal area under the normal density.
struct Ziggurat {
  static constexpr std::size_t layers = 256;
  static constexpr double tail_start = 3.6541528853610088;
  static constexpr double layer_area = 4.928673233974655e-3;

  std::array<double, layers + 1> width{};
  std::array<double, layers + 1> height{};
  std::array<double, layers + 1> step{};  ///< Between two of a layer's 2⁵² points.

  static double density(double x) { return std::exp(-x * x / 2); }

  [[gnu::noinline]] Ziggurat() {
    width[0] = layer_area / density(tail_start);
    width[1] = tail_start;
    for (std::size_t i = 2; i < layers; ++i) {
      width[i] = std::sqrt(-2 * std::log(layer_area / width[i - 1] + density(width[i - 1])));
    }
    for (std::size_t i = 0; i <= layers; ++i) {
      height[i] = density(width[i]);
      step[i] = width[i] * 0x1p-51;
    }
  }

  static const Ziggurat& tables() {
    static const Ziggurat tables;
    return tables;
  }

  /// A random word's point in its layer. The low byte picks the layer, the top 52 bits the place.
  [[nodiscard]] double point(std::uint64_t word) const {
    return static_cast<double>(static_cast<std::int64_t>(word) >> 12) * step[word % layers];
  }
  [[nodiscard]] bool is_inside(std::uint64_t word, double x) const {
    return std::abs(x) < width[word % layers + 1];
  }
};

}  // namespace detail

/// One stream of random numbers. It is a standard random bit generator, so Boost.Random's distributions take
/// it.
class Rng {
 public:
  using result_type = std::uint64_t;  ///< One draw of 64 random bits.

  /// The same seed gives the same draws.
  constexpr explicit Rng(std::uint64_t seed) : counter_(detail::derive_key(seed, 0)) {}

  /// No draw is below this.
  static constexpr result_type min() { return 0; }
  /// No draw is above this.
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
  /// The next 64 bits of the stream.
  constexpr result_type operator()() {
    std::uint64_t word = counter_;
    counter_ += detail::draw_stride;
    detail::scramble(word);
    return word;
  }

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>((*this)() >> 12) * 0x1p-52; }
  /// Uniform between `low` and `high`.
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  /// True with this probability. It takes one draw, even for 0 or 1.
  bool chance(double probability) { return uniform() < probability; }
  /// One of 0, 1, ... `count` - 1, each as likely.
  std::size_t below(std::size_t count) {
    return static_cast<std::size_t>(uniform() * static_cast<double>(count));
  }

  /// Gaussian with mean 0 and standard deviation 1, by the ziggurat method.
  [[gnu::always_inline]] double normal() {
    const auto& ziggurat = detail::Ziggurat::tables();
    const std::uint64_t word = (*this)();
    const double x = ziggurat.point(word);
    return ziggurat.is_inside(word, x) ? x : normal_at_edge(word, x);
  }
  /// Gaussian with this mean and standard deviation.
  [[gnu::always_inline]] double normal(double mean, double sd) { return mean + sd * normal(); }
  /// e to the power of a normal with this mean and standard deviation.
  double lognormal(double log_mean, double log_sd) { return std::exp(normal(log_mean, log_sd)); }

  /// The wait for an event that comes at a constant rate of 1 / `mean`.
  double exponential(double mean) { return -mean * std::log(1 - uniform()); }
  /// The time until an event that comes once in `mean` on average.
  Seconds exponential(Seconds mean) { return Seconds(exponential(mean.count())); }

 private:
  friend constexpr Rng detail::stream_of(std::uint64_t key, std::uint64_t subject, std::uint64_t attempt);
  constexpr Rng() = default;

  /// The 1.5 % of draws that fall in a layer's wedge or in the tail.
  [[gnu::noinline]] double normal_at_edge(std::uint64_t word, double x) {
    using detail::Ziggurat;
    const auto& ziggurat = Ziggurat::tables();
    while (!ziggurat.is_inside(word, x)) {
      const std::size_t layer = word % Ziggurat::layers;
      if (layer == 0) return std::copysign(normal_tail(), x);
      if (uniform(ziggurat.height[layer], ziggurat.height[layer + 1]) < Ziggurat::density(x)) return x;
      word = (*this)();
      x = ziggurat.point(word);
    }
    return x;
  }

  double normal_tail() {
    constexpr double start = detail::Ziggurat::tail_start;
    while (true) {
      const double excess = exponential(1 / start);
      if (2 * exponential(1.0) > excess * excess) return start + excess;
    }
  }

  std::uint64_t counter_ = 0;
};

constexpr Rng detail::stream_of(std::uint64_t key, std::uint64_t subject, std::uint64_t attempt) {
  Rng rng;
  rng.counter_ = key + subject * subject_stride + attempt * attempt_stride;
  return rng;
}

/// Names one replication of a simulation. Every draw in it follows from these two numbers.
struct Replication {
  std::uint64_t seed = 1;  ///< Shared by all replications of one Monte Carlo sample.
  std::size_t index = 0;   ///< Which of them it is, from 0.
};

}  // namespace virga
