// Shapes and labels as SVG. There is no CSS in it, so that any program that places figures can read it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/report/detail/svg/text.hpp>

namespace virga::detail::svg {

using Colour = std::string_view;

/// The hues are Okabe and Ito's, which stay distinct under the common kinds of colour blindness.
namespace colour {
inline constexpr Colour blue = "#0072b2";
inline constexpr Colour sky = "#56b4e9";
inline constexpr Colour orange = "#e69f00";
inline constexpr Colour vermilion = "#d55e00";
inline constexpr Colour green = "#009e73";
inline constexpr Colour purple = "#cc79a7";
inline constexpr Colour yellow = "#f0e442";
inline constexpr Colour ink = "#1c2430";
inline constexpr Colour muted = "#566170";
inline constexpr Colour grey = "#9aa3ad";
inline constexpr Colour sand = "#f3cf80";
inline constexpr Colour silver = "#cfd5db";
inline constexpr Colour grid = "#e3e7eb";
inline constexpr Colour wash = "#eef1f4";
inline constexpr Colour tint = "#e1f0fa";
inline constexpr Colour white = "#ffffff";

inline Colour of_series(std::size_t index) {
  constexpr std::array series = {blue, orange, green, purple, sky, vermilion, ink, grey};
  return series[index % series.size()];
}
}  // namespace colour

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  double left;
  double top;
  double right;
  double bottom;

  [[nodiscard]] double middle() const { return (left + right) / 2; }
  [[nodiscard]] bool meets(const Box& other) const {
    return left < other.right && other.left < right && top < other.bottom && other.top < bottom;
  }
};

/// The data of an SVG path.
class Path {
 public:
  Path& move(double x, double y) { return add("M", x, y); }
  Path& line(double x, double y) { return add(data_.empty() ? "M" : "L", x, y); }
  Path& curve(Point first, Point second, Point to) {
    return add("C", first.x, first.y).add(" ", second.x, second.y).add(" ", to.x, to.y);
  }
  Path& across(double x) { return append(cat("H", pixels(x))); }
  Path& upright(double y) { return append(cat("V", pixels(y))); }
  Path& box(double left, double top, double right, double bottom) {
    return move(left, top).across(right).upright(bottom).across(left).append("z");
  }
  [[nodiscard]] const std::string& data() const { return data_; }

 private:
  Path& add(const char* command, double x, double y) {
    return append(cat(command, pixels(x), " ", pixels(y)));
  }
  Path& append(const std::string& text) {
    data_ += text;
    return *this;
  }

  std::string data_;
};

enum class Anchor : std::uint8_t { start, middle, end };

struct TextStyle {
  Colour colour = colour::ink;
  Anchor anchor = Anchor::start;
  double size = font_size;
};

enum class Mark : std::uint8_t { box, line, dashes, tick, dot, ring, diamond, cross };

/// An entry of a legend.
struct Key {
  std::string label;
  Colour colour;
  Mark mark = Mark::box;
};

class Canvas {
 public:
  explicit Canvas(double width) : width_(width) {}
  [[nodiscard]] double width() const { return width_; }

  void fill(const Path& path, Colour colour, double opacity = 1) {
    if (path.data().empty()) return;
    body_ += cat("<path fill='", colour, opacity < 1 ? cat("' fill-opacity='", opacity) : "", "' d='",
                 path.data(), "'/>");
  }
  void stroke(const Path& path, Colour colour, double thickness = 1, bool dashed = false) {
    if (path.data().empty()) return;
    body_ += cat("<path fill='none' stroke='", colour, "' stroke-width='", thickness,
                 dashed ? "' stroke-dasharray='4 3" : "", "' d='", path.data(), "'/>");
  }
  void box(double left, double top, double right, double bottom, Colour colour) {
    fill(Path().box(left, top, right, bottom), colour);
  }
  void rounded_box(double left, double top, double right, double bottom, Colour inside, Colour edge) {
    body_ += cat("<rect x='", pixels(left), "' y='", pixels(top), "' width='", pixels(right - left),
                 "' height='", pixels(bottom - top), "' rx='3' fill='", inside, "' stroke='", edge, "'/>");
  }

  /// `y` is the middle of the line of text.
  void text(double x, double y, std::string_view words, const TextStyle& style = {}) {
    if (words.empty()) return;
    body_ += cat("<text x='", pixels(x), "' y='", pixels(y + 0.35 * style.size), "'");
    if (style.colour != colour::ink) body_ += cat(" fill='", style.colour, "'");
    if (style.size != font_size) body_ += cat(" font-size='", style.size, "'");
    if (style.anchor != Anchor::start)
      body_ += cat(" text-anchor='", style.anchor == Anchor::end ? "end" : "middle", "'");
    body_ += cat(">", escaped(words), "</text>");
  }

  void mark(Mark shape, double x, double y, Colour colour, double radius = 4) {
    const double r = radius;
    switch (shape) {
      case Mark::box: return box(x - 5.5, y - 5.5, x + 5.5, y + 5.5, colour);
      case Mark::line:
      case Mark::dashes: return stroke(Path().move(x - 6, y).across(x + 6), colour, 2, shape == Mark::dashes);
      case Mark::tick: return stroke(Path().move(x, y - 5).upright(y + 5), colour, 1.5);
      case Mark::diamond:
        return fill(Path().move(x - r - 1, y).line(x, y - r - 1).line(x + r + 1, y).line(x, y + r + 1),
                    colour);
      case Mark::cross:
        return stroke(Path().move(x - r, y - r).line(x + r, y + r).move(x - r, y + r).line(x + r, y - r),
                      colour, 1.6);
      case Mark::dot:
      case Mark::ring:
        body_ += cat("<circle cx='", pixels(x), "' cy='", pixels(y), "' r='", pixels(r),
                     shape == Mark::ring ? "' fill='none' stroke-width='1.5' stroke='" : "' fill='", colour,
                     "'/>");
    }
  }

  /// What is drawn until `end_tip` shows this text under the pointer.
  void begin_tip(std::string_view words) { body_ += cat("<g><title>", escaped(words), "</title>"); }
  void end_tip() { body_ += "</g>"; }

  /// Lays the keys out in lines at the top, and gives the height that they take.
  double legend(const std::vector<Key>& keys) {
    double x = 0;
    double y = 10;
    for (const Key& key : keys) {
      const std::string label = fitted(key.label, width_ - 20);
      const double needed = 18 + text_width(label);
      if (x > 0 && x + needed > width_) {
        x = 0;
        y += 18;
      }
      mark(key.mark, x + 7, y, key.colour);
      text(x + 18, y, label);
      x += needed + 12;
    }
    return keys.empty() ? 0 : y + 14;
  }

  [[nodiscard]] std::string finish(double height, std::string_view title) const {
    const std::string w = pixels(width_);
    const std::string h = pixels(height);
    return cat("<svg xmlns='http://www.w3.org/2000/svg' width='", w, "' height='", h, "' viewBox='0 0 ", w,
               " ", h, "' role='img' aria-label='", escaped(title),
               "' font-family='Helvetica,Arial,sans-serif' font-size='", font_size, "' fill='", colour::ink,
               "'><rect width='", w, "' height='", h, "' fill='", colour::white, "'/>", body_, "</svg>\n");
  }

 private:
  double width_;
  std::string body_;
};

}  // namespace virga::detail::svg
