// Reads values off a chart as a person would: from the shapes, against the labels of the axis.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include <support/test.hpp>
#include <virga/report/detail/svg/canvas.hpp>

namespace test {

inline bool has(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

inline std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

/// The place of the last label with exactly these words.
inline virga::detail::svg::Point label_at(const std::string& svg, const std::string& words) {
  const std::size_t end = svg.rfind(">" + words + "</text>");
  INFO("the label " << words);
  REQUIRE(end != std::string::npos);
  return {std::strtod(&svg[svg.rfind(" x='", end) + 4], nullptr),
          std::strtod(&svg[svg.rfind(" y='", end) + 4], nullptr)};
}

/// The bottom axis, from its label "0" and one more.
struct Ruler {
  Ruler(const std::string& svg, const std::string& label)
      : zero(label_at(svg, "0").x), pixels_per_unit((label_at(svg, label).x - zero) / std::stod(label)) {}
  double operator()(double x) const { return (x - zero) / pixels_per_unit; }

  double zero;
  double pixels_per_unit;
};

struct Shape {
  std::vector<virga::detail::svg::Point> corners;

  [[nodiscard]] double left() const { return std::ranges::min(corners, {}, &virga::detail::svg::Point::x).x; }
  [[nodiscard]] double right() const {
    return std::ranges::max(corners, {}, &virga::detail::svg::Point::x).x;
  }
  [[nodiscard]] double top() const { return std::ranges::min(corners, {}, &virga::detail::svg::Point::y).y; }
  [[nodiscard]] double bottom() const {
    return std::ranges::max(corners, {}, &virga::detail::svg::Point::y).y;
  }
  [[nodiscard]] double area() const {
    double twice = 0;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const auto next = corners[(i + 1) % corners.size()];
      twice += corners[i].x * next.y - next.x * corners[i].y;
    }
    return std::abs(twice) / 2;
  }
};

/// The polygons that are filled with a colour, in the order drawn, but for the legend's squares.
inline std::vector<Shape> shapes(const std::string& svg, std::string_view colour) {
  const std::string opening = "<path fill='" + std::string(colour) + "' d='";
  std::vector<Shape> all;
  for (auto at = svg.find(opening); at != std::string::npos; at = svg.find(opening, at + 1)) {
    virga::detail::svg::Point pen;
    for (const char* next = &svg[at + opening.size()]; *next != '\'';) {
      const char command = *next++;
      if (command == 'z') continue;
      const auto number = [&next] {
        char* end = nullptr;
        const double value = std::strtod(next, &end);
        next = end;
        return value;
      };
      if (command != 'V') pen.x = number();
      if (command != 'H') pen.y = number();
      if (command == 'M') all.emplace_back();
      all.back().corners.push_back(pen);
    }
  }
  std::erase_if(all,
                [](const Shape& s) { return std::abs(s.area() - 121) < 1e-6 && s.bottom() - s.top() == 11; });
  return all;
}

/// Whether a value that was read off is the expected one, to within the gaps between bars.
inline auto about(double expected, double margin) { return near(expected, 0).margin(margin); }

}  // namespace test
