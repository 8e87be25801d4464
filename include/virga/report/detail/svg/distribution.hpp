// A histogram of times, and curves of the share of runs that are done.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <virga/core/distribution.hpp>
#include <virga/report/detail/svg/axis.hpp>

namespace virga::detail::svg {

/// The range of the samples, without a far tail of one in 100 that would squeeze all the others.
inline Extent body_of(const Distribution<Seconds>& times) {
  const double low = times.min().count();
  const double most = times.quantile(0.99).count();
  const double high = times.max().count();
  return {low, most > low && high - most > (most - low) / 2 ? most : high};
}

inline void draw_deadline(Canvas& canvas, const Frame& frame, std::optional<Seconds> deadline) {
  if (!deadline) return;
  canvas.stroke(Path().move(frame.x(deadline->count()), frame.top).upright(frame.bottom), colour::ink, 1.5,
                true);
}

class Histogram {
 public:
  Histogram(Distribution<Seconds> times, const std::vector<Seconds>& observed,
            std::optional<Seconds> deadline)
      : times_(std::move(times)), deadline_(deadline), extent_(body_of(times_)) {
    for (const Seconds time : observed) {
      require_amount(time.count(), "distribution_chart", "an observed makespan");
      extent_.add(observed_.emplace_back(time.count()));
    }
    // A deadline far from every run would leave the runs no room.
    if (deadline_ && (deadline_->count() < extent_.low / 2 || deadline_->count() > extent_.high * 2))
      deadline_.reset();
    if (deadline_) extent_.add(deadline_->count());
    extent_ = extent_.padded();
  }

  [[nodiscard]] double end() const { return axis().high(); }

  double operator()(Canvas& canvas) const {
    const Axis across = axis();
    const double width = bin_width(across, canvas.width());
    const double first = std::floor(across.low() / width) * width;
    std::vector<double> shares(static_cast<std::size_t>((across.high() - first) / width) + 1);
    for (std::size_t i = 0; i < times_.size(); ++i) {
      if (times_[i].count() > across.high()) continue;
      shares[static_cast<std::size_t>((times_[i].count() - first) / width)] +=
          1 / static_cast<double>(times_.size());
    }
    const double tallest = *std::ranges::max_element(shares);
    const Extent whole_bins{first, first + width * static_cast<double>(shares.size())};
    const Frame frame(canvas, keys(), {"Makespan", Measure::time, whole_bins},
                      {cat("Runs in each ", value_text(Measure::time, width)),
                       Measure::share,
                       {0, std::min(1.0, tallest * 1.08)}},
                      plot_height(canvas));
    const Interval<Seconds> middle = times_.interval();
    canvas.fill(
        Path().box(frame.x(middle.low.count()), frame.top, frame.x(middle.high.count()), frame.bottom),
        colour::sky, 0.18);
    Path bars;
    for (std::size_t bin = 0; bin < shares.size(); ++bin) {
      const double left = frame.x(first + static_cast<double>(bin) * width);
      const double right = frame.x(first + static_cast<double>(bin + 1) * width);
      if (shares[bin] == 0) continue;
      bars.box(left, std::min(frame.y(shares[bin]), frame.bottom - 1), std::max(left + 1, right - 1),
               frame.bottom);
    }
    canvas.fill(bars, colour::sky);
    canvas.stroke(Path().move(frame.x(times_.median().count()), frame.top).upright(frame.bottom),
                  colour::blue, 2);
    draw_deadline(canvas, frame, deadline_);
    draw_observed(canvas, frame);
    return frame.end;
  }

 private:
  [[nodiscard]] Axis axis() const { return {"Makespan", Measure::time, extent_}; }

  /// Freedman and Diaconis's width, made round, and held to what the picture can show.
  [[nodiscard]] double bin_width(const Axis& across, double pixels_wide) const {
    const double span = across.high() - across.low();
    const double suggested =
        2 * times_.interval(0.5).width().count() / std::cbrt(static_cast<double>(times_.size()));
    return across.round_length(
        std::clamp(suggested * 0.8, span / std::min(100.0, pixels_wide / 5), span / 25));
  }

  [[nodiscard]] std::vector<Key> keys() const {
    std::vector<Key> keys{{"Simulated", colour::sky}, {"Median", colour::blue, Mark::line}};
    if (times_.interval().width() > Seconds(0)) keys.push_back({"Middle 95 %", colour::tint});
    if (!observed_.empty()) keys.push_back({"Observed run", colour::vermilion, Mark::dot});
    if (deadline_) keys.push_back({"Deadline", colour::ink, Mark::dashes});
    return keys;
  }

  /// Runs that would touch are piled up, more closely if a pile would not fit.
  void draw_observed(Canvas& canvas, const Frame& frame) const {
    constexpr double size = 7;
    std::vector<std::vector<double>> piles(static_cast<std::size_t>(canvas.width() / size) + 1);
    std::size_t highest = 1;
    for (const double time : observed_) {
      std::vector<double>& pile = piles[static_cast<std::size_t>(frame.x(time) / size)];
      pile.push_back(frame.x(time));
      highest = std::max(highest, pile.size());
    }
    const double rise = std::min(size, 0.8 * (frame.bottom - frame.top) / static_cast<double>(highest));
    const auto stride = static_cast<std::size_t>(std::ceil(size / 2 / rise));
    for (const std::vector<double>& pile : piles) {
      for (std::size_t i = 0; i < pile.size(); i += stride)
        canvas.mark(Mark::dot, pile[i], frame.bottom - 5 - static_cast<double>(i) * rise, colour::vermilion,
                    3);
    }
  }

  Distribution<Seconds> times_;
  std::optional<Seconds> deadline_;
  Extent extent_;
  std::vector<double> observed_;
};

struct FinishCurves {
  struct Curve {
    std::string name;
    Distribution<Seconds> times;
    std::size_t runs;
  };

  std::vector<Curve> curves;
  std::optional<Seconds> deadline;

  double operator()(Canvas& canvas) const {
    Extent extent;
    std::vector<Key> keys;
    for (std::size_t i = 0; i < curves.size(); ++i) {
      keys.push_back({curves[i].name, colour::of_series(i), i % 2 == 0 ? Mark::line : Mark::dashes});
      if (!curves[i].times.empty())
        extent.add(body_of(curves[i].times).low).add(body_of(curves[i].times).high);
    }
    if (deadline) {
      extent.add(deadline->count());
      keys.push_back({"Deadline", colour::ink, Mark::dashes});
    }
    const Frame frame(canvas, keys, {"Time", Measure::time, extent.padded()},
                      {"Runs finished by then", Measure::share, {0, 1}}, plot_height(canvas));
    draw_deadline(canvas, frame, deadline);
    const auto steps = static_cast<int>(frame.right - frame.left);
    for (std::size_t i = 0; i < curves.size(); ++i) {
      Path path;
      for (int step = 0; step <= steps; ++step) {
        const double time = frame.x.low() + (frame.x.high() - frame.x.low()) * step / steps;
        const auto done = static_cast<double>(curves[i].times.count_at_most(Seconds(time)));
        path.line(frame.x(time), frame.y(done / static_cast<double>(curves[i].runs)));
      }
      canvas.stroke(path, keys[i].colour, 2, keys[i].mark == Mark::dashes);
    }
    return frame.end;
  }
};

}  // namespace virga::detail::svg
