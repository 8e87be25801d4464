// Axes with round ticks and a unit, and the frame that two of them make.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/core/units.hpp>
#include <virga/report/detail/svg/canvas.hpp>
#include <virga/report/human.hpp>

namespace virga::detail::svg {

/// What the numbers on an axis are: seconds, money, a fraction, a whole number, watts, or as they stand.
enum class Measure : std::uint8_t { time, money, share, count, power, plain };

inline std::string value_text(Measure measure, double value) {
  switch (measure) {
    case Measure::time: return duration_text(Seconds(value));
    case Measure::money: return money_text(value);
    case Measure::share: return percent_text(value);
    case Measure::power: return number_text(value) + " W";
    default: return number_text(value);
  }
}

inline std::string signed_text(Measure measure, double value) {
  const std::string size = measure == Measure::share ? fixed_text(100 * std::abs(value), 1) + " %"
                                                     : value_text(measure, std::abs(value));
  const bool shows_as_zero = size.find_first_of("123456789") == std::string::npos;
  return (shows_as_zero ? "" : value > 0 ? "+" : "−") + size;
}

/// The sentence with which a caption owns up to what its chart does not show.
inline std::string left_out(std::size_t count, std::string_view noun) {
  return count == 0 ? "" : cat(" Left out: ", count_text(count, noun), ".");
}

/// The least range that holds what it was given.
struct Extent {
  double low = infinity;
  double high = -infinity;

  Extent& add(double value) {
    if (!std::isfinite(value)) return *this;
    low = std::min(low, value);
    high = std::max(high, value);
    return *this;
  }

  /// With room on both sides, but not below 0 unless the values are.
  [[nodiscard]] Extent padded(double share = 0.04) const {
    const double room = (high - low) * share;
    return {low >= 0 ? std::max(0.0, low - room) : low - room, high + room};
  }
};

/// The least of 1, 2 and 5 times a power of ten that is not below the value.
inline double round_step(double value) {
  const double power = std::pow(10.0, std::floor(std::log10(value)));
  const double lead = value / power * (1 - 1e-9);
  return power * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
}

class Axis {
 public:
  struct Tick {
    double value;
    std::string label;
  };

  /// A range that is empty, or too narrow to label, is widened.
  Axis(std::string name, Measure measure, Extent extent) : name_(std::move(name)), measure_(measure) {
    if (extent.low > extent.high) extent = {0, 0};
    const double size = std::max(std::abs(extent.low), std::abs(extent.high));
    if (size < 1e-300) {
      extent = {0, 1};
    } else if (extent.high - extent.low < 1e-4 * size) {
      extent = {extent.low - size / 20, extent.high + size / 20};
    }
    extent_ = extent;
    choose_unit(size);
  }

  /// Logarithmic if the values are positive and span more than a factor of 8, and with room at both ends.
  static Axis for_spread(std::string name, Measure measure, Extent extent) {
    if (!(extent.low > 1e-9 && extent.high > 8 * extent.low))
      return {std::move(name), measure, extent.padded(0.07)};
    const double room = std::pow(extent.high / extent.low, 0.06);
    Axis axis(std::move(name), measure, {extent.low / room, extent.high * room});
    axis.logarithmic_ = true;
    axis.choose_unit(std::sqrt(extent.low * extent.high));
    return axis;
  }

  [[nodiscard]] double low() const { return extent_.low; }
  [[nodiscard]] double high() const { return extent_.high; }
  [[nodiscard]] std::string title() const {
    return unit_.empty() ? name_ : cat(name_, " (", unit_, logarithmic_ ? ", log scale)" : ")");
  }

  /// The least length that is not below this one, and is round in the axis's unit.
  [[nodiscard]] double round_length(double length) const { return round_step(length / scale_) * scale_; }

  /// Sets the pixels of the two ends.
  void place(double from, double to) {
    from_ = from;
    to_ = to;
  }
  /// The pixel of a value. One beyond the range stops at its end.
  [[nodiscard]] double operator()(double value) const {
    value = std::clamp(value, low(), high());
    return from_ + (to_ - from_) * (logarithmic_ ? std::log(value / low()) / std::log(high() / low())
                                                 : (value - low()) / (high() - low()));
  }

  /// Round values in the axis's unit, at least `gap` pixels apart.
  [[nodiscard]] std::vector<Tick> ticks(double gap) const {
    if (logarithmic_) return logarithmic_ticks(gap);
    double step = round_step((high() - low()) / scale_ * std::min(0.5, gap / std::abs(to_ - from_)));
    if (measure_ == Measure::count) step = std::max(step, 1.0);
    const int decimals = std::max(0, -static_cast<int>(std::floor(std::log10(step) + 1e-9)));
    const auto first = static_cast<std::int64_t>(std::ceil(low() / scale_ / step - 1e-9));
    const auto last = static_cast<std::int64_t>(std::floor(high() / scale_ / step + 1e-9));
    std::vector<Tick> ticks;
    for (std::int64_t i = first; i <= last; ++i) {
      const double value = static_cast<double>(i) * step;
      const bool extreme = decimals > 9 || std::abs(value) >= 1e9;
      ticks.push_back({value * scale_, extreme || i == 0 ? cat(value) : fixed_text(value, decimals)});
    }
    return ticks;
  }

 private:
  [[nodiscard]] std::vector<Tick> logarithmic_ticks(double gap) const {
    const double decade = std::abs(to_ - from_) / std::log10(high() / low());
    const int stride = static_cast<int>(std::ceil(gap / decade));
    std::vector<Tick> ticks;
    for (int power = static_cast<int>(std::floor(std::log10(low() / scale_)));
         std::pow(10.0, power) * scale_ <= high(); power += stride) {
      for (const double lead : {1.0, 2.0, 5.0}) {
        const double value = lead * std::pow(10.0, power);
        if (value * scale_ < low() || value * scale_ > high() || (lead > 1 && decade * 0.3 < gap * 0.6))
          continue;
        ticks.push_back({value * scale_, number_text(value)});
      }
    }
    return ticks;
  }

  void choose_unit(double size) {
    const auto use = [this](const char* unit, double scale) {
      unit_ = unit;
      scale_ = scale;
    };
    switch (measure_) {
      case Measure::time:
        if (size >= 10 * 86400) return use("days", 86400);
        if (size >= 5 * 3600) return use("h", 3600);
        if (size >= 600) return use("min", 60);
        return size > 0 && size < 0.1 ? use("ms", 1e-3) : use("s", 1);
      case Measure::money: return use("$", 1);
      case Measure::share: return use("%", 0.01);
      case Measure::power: return size >= 1e6 ? use("MW", 1e6) : size >= 2e3 ? use("kW", 1e3) : use("W", 1);
      default: return;
    }
  }

  std::string name_;
  Measure measure_;
  Extent extent_;
  std::string unit_;
  bool logarithmic_ = false;
  double scale_ = 1;
  double from_ = 0;
  double to_ = 1;
};

/// The space to the right of a plot, for half of its last label.
inline constexpr double right_margin = 14;

/// Draws a placed axis under a plot, and gives the bottom of its title.
inline double draw_bottom_axis(Canvas& canvas, const Axis& axis, double top, double bottom,
                               bool grid = true) {
  double widest = 0;
  for (const Axis::Tick& tick : axis.ticks(44)) widest = std::max(widest, text_width(tick.label));
  Path lines;
  Path edge = Path().move(axis(axis.low()), bottom).across(axis(axis.high()));
  double taken = -infinity;
  for (const Axis::Tick& tick : axis.ticks(std::max({44.0, canvas.width() / 14, widest + 16}))) {
    const double x = axis(tick.value);
    if (grid) lines.move(x, top).upright(bottom);
    edge.move(x, bottom).upright(bottom + 4);
    const double half = text_width(tick.label) / 2;
    const double centre = std::clamp(x, half, canvas.width() - half);
    if (centre - half < taken) continue;
    canvas.text(centre, bottom + 14, tick.label, {colour::muted, Anchor::middle});
    taken = centre + half + 4;
  }
  canvas.stroke(lines, colour::grid);
  canvas.stroke(edge, colour::grey);
  canvas.text((axis(axis.low()) + axis(axis.high())) / 2, bottom + 32, axis.title(),
              {colour::ink, Anchor::middle});
  return bottom + 42;
}

/// An upright stroke at each value. Those on one pixel are drawn once, which bounds the picture's size.
inline Path rug(const Axis& axis, std::vector<double> values, double top, double bottom) {
  std::sort(values.begin(), values.end());
  Path path;
  double last = -infinity;
  for (const double value : values) {
    if (axis(value) - last < 1) continue;
    last = axis(value);
    path.move(last, top).upright(bottom);
  }
  return path;
}

/// Two axes, drawn under a legend. The title of the upright one stands above it, so nothing is turned.
struct Frame {
  Frame(Canvas& canvas, const std::vector<Key>& keys, Axis across, Axis up, double height)
      : x(std::move(across)), y(std::move(up)), top(canvas.legend(keys) + 28), bottom(top + height) {
    canvas.text(0, top - 18, y.title());
    y.place(bottom, top);
    const std::vector<Axis::Tick> ticks = y.ticks(26);
    for (const Axis::Tick& tick : ticks) left = std::max(left, text_width(tick.label) + 8);
    right = canvas.width() - right_margin;
    x.place(left, right);
    Path lines;
    for (const Axis::Tick& tick : ticks) {
      lines.move(left, y(tick.value)).across(right);
      canvas.text(left - 7, y(tick.value), tick.label, {colour::muted, Anchor::end});
    }
    canvas.stroke(lines, colour::grid);
    end = draw_bottom_axis(canvas, x, top, bottom, false);
  }

  Axis x;
  Axis y;
  double top;
  double bottom;
  double left = 32;
  double right = 0;
  double end = 0;  ///< The height of the whole chart.
};

/// A plot's height that suits the width.
inline double plot_height(const Canvas& canvas) { return std::clamp(canvas.width() * 0.3, 170.0, 260.0); }

}  // namespace virga::detail::svg
