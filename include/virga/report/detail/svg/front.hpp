// A plan's fleets by cost and time, named where there is room.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include <virga/report/detail/svg/axis.hpp>
#include <virga/study/fleet_plan.hpp>

namespace virga::detail::svg {

class FrontPicture {
 public:
  explicit FrontPicture(const FleetPlan& plan)
      : options_(plan.options), chosen_(cat(plan.met() ? "Chosen: " : "Nearest: ", plan.best.name)) {
    for (const FleetChoice& fleet : plan.front) {
      if (fleet.result.makespan.empty()) continue;
      fleets_.push_back({fleet.name, fleet.result.cost.mean(), fleet.result.makespan.mean().count(),
                         fleet.safe_deadline.count(), fleet.counts == plan.best.counts});
    }
  }

  double operator()(Canvas& canvas) const {
    Extent costs;
    Extent times;
    for (const Choice& fleet : fleets_) {
      costs.add(fleet.cost);
      times.add(fleet.mean).add(fleet.safe);
    }
    if (options_.deadline) times.add(options_.deadline->count());
    if (options_.budget) costs.add(*options_.budget);
    const Frame frame(canvas, keys(), Axis::for_spread("Mean cost", Measure::money, costs),
                      Axis::for_spread("Makespan", Measure::time, times), 1.25 * plot_height(canvas));
    std::vector<Box> taken;
    Path limits;
    if (options_.deadline) {
      const double y = frame.y(options_.deadline->count());
      limits.move(frame.left, y).across(frame.right);
      taken.push_back({frame.left, y, frame.right, y});
    }
    if (options_.budget) {
      const double x = frame.x(*options_.budget);
      limits.move(x, frame.top).upright(frame.bottom);
      taken.push_back({x, frame.top, x, frame.bottom});
    }
    canvas.stroke(limits, colour::ink, 1.2, true);
    draw_fleets(canvas, frame, taken);
    for (const bool chosen : {true, false}) {
      for (const Choice& fleet : fleets_) {
        if (fleet.chosen == chosen) draw_label(canvas, frame, fleet, taken);
      }
    }
    return frame.end;
  }

 private:
  struct Choice {
    std::string name;
    Money cost;
    double mean;
    double safe;
    bool chosen;

    [[nodiscard]] double time() const { return std::isfinite(safe) ? safe : mean; }
  };

  [[nodiscard]] std::vector<Key> keys() const {
    std::vector<Key> keys{{cat(100 * options_.confidence, " % of runs are done"), colour::blue, Mark::dot},
                          {"Mean", colour::sky, Mark::ring},
                          {chosen_, colour::vermilion, Mark::diamond}};
    if (options_.deadline || options_.budget) {
      keys.push_back({!options_.budget    ? "Deadline"
                      : options_.deadline ? "Deadline and budget"
                                          : "Budget",
                      colour::ink, Mark::dashes});
    }
    return keys;
  }

  /// The line is a staircase: between two fleets, more money buys nothing.
  void draw_fleets(Canvas& canvas, const Frame& frame, std::vector<Box>& taken) const {
    Path stairs;
    std::optional<Point> last;
    for (const Choice& fleet : fleets_) {
      const Point at{frame.x(fleet.cost), frame.y(fleet.time())};
      if (last) {
        stairs.move(last->x, last->y).across(at.x).upright(at.y);
        taken.push_back({last->x, last->y, at.x, last->y});
        taken.push_back({at.x, last->y, at.x, at.y});
      }
      last = at;
    }
    canvas.stroke(stairs, colour::silver, 1.5);
    for (const bool chosen : {false, true}) {
      for (const Choice& fleet : fleets_) {
        if (fleet.chosen != chosen) continue;
        const double x = frame.x(fleet.cost);
        const auto [high, low] = std::minmax({frame.y(fleet.time()), frame.y(fleet.mean)});
        taken.push_back({x - 4, high - 4, x + 4, low + 4});
        canvas.begin_tip(cat(brief(fleet.name), ": ", money_text(fleet.cost), ", ",
                             value_text(Measure::time, fleet.time())));
        canvas.mark(Mark::ring, x, frame.y(fleet.mean), colour::sky, 3);
        if (chosen) {
          canvas.mark(Mark::diamond, x, frame.y(fleet.time()), colour::vermilion, 6);
        } else if (std::isfinite(fleet.safe)) {
          canvas.mark(Mark::dot, x, frame.y(fleet.safe), colour::blue);
        }
        canvas.end_tip();
      }
    }
  }

  /// In the first free place around its mark that no other mark is nearer to. A fleet with none goes without.
  void draw_label(Canvas& canvas, const Frame& frame, const Choice& fleet, std::vector<Box>& taken) const {
    const std::string label = fitted(fleet.name, 0.6 * (frame.right - frame.left), 11);
    const double width = text_width(label, 11);
    const Point at{frame.x(fleet.cost), frame.y(fleet.time())};
    for (const Point offset : {Point{8, -8}, Point{10, 0}, Point{-8 - width, 8}, Point{-10 - width, 0},
                               Point{8, 8}, Point{-8 - width, -8}}) {
      const Box area{at.x + offset.x, at.y + offset.y - 7, at.x + offset.x + width, at.y + offset.y + 7};
      if (area.left < frame.left || area.right > canvas.width() || area.top < frame.top - 8 ||
          area.bottom > frame.bottom)
        continue;
      if (std::ranges::any_of(taken, [&](const Box& other) { return area.meets(other); })) continue;
      const bool before = offset.x < 0;
      const auto distance = [&](const Choice& other) {
        return std::hypot(frame.x(other.cost) - (before ? area.right : area.left),
                          frame.y(other.time()) - at.y - offset.y);
      };
      if (std::ranges::any_of(fleets_, [&](const Choice& other) {
            return &other != &fleet && distance(other) < 1.2 * distance(fleet);
          }))
        continue;
      canvas.text(before ? area.right : area.left, at.y + offset.y, label,
                  {fleet.chosen ? colour::ink : colour::muted, before ? Anchor::end : Anchor::start, 11});
      return taken.push_back(area);
    }
  }

  FleetPlanOptions options_;
  std::string chosen_;
  std::vector<Choice> fleets_;
};

}  // namespace virga::detail::svg
