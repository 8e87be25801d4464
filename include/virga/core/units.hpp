// Times, sizes, rates, power and energy as distinct types.
#pragma once

#include <chrono>
#include <compare>
#include <limits>

namespace virga {

/// Every time in virga. Any `std::chrono` duration converts to it: `90s`, `1.5h`.
using Seconds = std::chrono::duration<double>;

/// An amount in the currency of the prices given (US dollars in the EC2 catalog).
using Money = double;

/// A time that never comes.
inline constexpr Seconds forever{std::numeric_limits<double>::infinity()};

/// A number with a unit. Like a duration, it gives its bare value through `count()`. The default is 0.
template <class Unit>
class Quantity {
 public:
  constexpr Quantity() = default;
  /// That many of the unit.
  constexpr explicit Quantity(double count) : count_(count) {}

  /// An infinite amount, for a capacity or a rate that sets no limit.
  static constexpr Quantity unlimited() { return Quantity(std::numeric_limits<double>::infinity()); }
  /// The number without its unit.
  [[nodiscard]] constexpr double count() const { return count_; }

  /// Adds an amount to this one.
  constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
  /// Takes an amount off this one, which may go below 0.
  constexpr Quantity& operator-=(Quantity other) { return *this = *this - other; }
  ///@{
  /// Sums, differences and multiples, which keep the unit.
  friend constexpr Quantity operator+(Quantity a, Quantity b) { return Quantity(a.count_ + b.count_); }
  friend constexpr Quantity operator-(Quantity a, Quantity b) { return Quantity(a.count_ - b.count_); }
  friend constexpr Quantity operator*(Quantity a, double factor) { return Quantity(a.count_ * factor); }
  friend constexpr Quantity operator*(double factor, Quantity a) { return a * factor; }
  friend constexpr Quantity operator/(Quantity a, double divisor) { return Quantity(a.count_ / divisor); }
  ///@}
  /// The ratio of two amounts, which has no unit.
  friend constexpr double operator/(Quantity a, Quantity b) { return a.count_ / b.count_; }
  constexpr auto operator<=>(const Quantity&) const = default;

 private:
  double count_ = 0;
};

/// The size of data or of memory.
using Bytes = Quantity<struct BytesUnit>;
/// A bandwidth. Providers quote bits: `8_Mbps` is a million of these.
using BytesPerSecond = Quantity<struct BytesPerSecondUnit>;
/// Electric power.
using Watts = Quantity<struct WattsUnit>;
/// Electric energy.
using KilowattHours = Quantity<struct KilowattHoursUnit>;

/// The time that this much data takes at this rate.
constexpr Seconds operator/(Bytes size, BytesPerSecond rate) { return Seconds(size.count() / rate.count()); }
/// The rate that moves this much data in this time.
constexpr BytesPerSecond operator/(Bytes size, Seconds time) {
  return BytesPerSecond(size.count() / time.count());
}
/// The data that this rate moves in this time.
constexpr Bytes operator*(BytesPerSecond rate, Seconds time) { return Bytes(rate.count() * time.count()); }
/// The energy that this power uses in this time.
constexpr KilowattHours operator*(Watts power, Seconds time) {
  return KilowattHours(power.count() * time.count() / 3.6e6);
}

/// `using namespace virga::literals` gives `1.5_GB`, `250_Mbps`, `296_W`, and chrono's `90s` and `1h`.
namespace literals {

using namespace std::chrono_literals;

#define VIRGA_DETAIL_LITERAL(suffix, Type, scale)                                                     \
  constexpr Type operator""##suffix(long double n) { return Type(static_cast<double>(n) * (scale)); } \
  constexpr Type operator""##suffix(unsigned long long n) { return Type(static_cast<double>(n) * (scale)); }
/// Single bytes.
VIRGA_DETAIL_LITERAL(_B, Bytes, 1.0)
/// Thousands of bytes.
VIRGA_DETAIL_LITERAL(_kB, Bytes, 1e3)
/// Millions of bytes.
VIRGA_DETAIL_LITERAL(_MB, Bytes, 1e6)
/// Units of 10⁹ bytes.
VIRGA_DETAIL_LITERAL(_GB, Bytes, 1e9)
/// Units of 1,024 bytes.
VIRGA_DETAIL_LITERAL(_KiB, Bytes, 0x1p10)
/// Units of 2²⁰ bytes.
VIRGA_DETAIL_LITERAL(_MiB, Bytes, 0x1p20)
/// Units of 2³⁰ bytes.
VIRGA_DETAIL_LITERAL(_GiB, Bytes, 0x1p30)
/// Millions of bits a second.
VIRGA_DETAIL_LITERAL(_Mbps, BytesPerSecond, 1e6 / 8)
/// Units of 10⁹ bits a second.
VIRGA_DETAIL_LITERAL(_Gbps, BytesPerSecond, 1e9 / 8)
/// Power in watts.
VIRGA_DETAIL_LITERAL(_W, Watts, 1.0)
#undef VIRGA_DETAIL_LITERAL

}  // namespace literals

namespace detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Whether a time, size or factor is usable: not negative, not infinite, not NaN.
constexpr bool is_amount(double value) { return value >= 0 && value < infinity; }

/// The bare value of a duration, a quantity or a number.
template <class T>
constexpr double bare(T value) {
  if constexpr (requires { value.count(); }) {
    return value.count();
  } else {
    return static_cast<double>(value);
  }
}

}  // namespace detail
}  // namespace virga
