#include <virga/core/rng.hpp>
#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/axis.hpp>

#include "svg_reading.hpp"

namespace svg_tests {

using namespace test;
using namespace virga::detail::svg;

TEST_CASE("markup in text is escaped, and what XML cannot hold is replaced") {
  CHECK(escaped("<a b=\"c\" d='e'>&amp;") == "&lt;a b=&#34;c&#34; d=&#39;e&#39;&gt;&amp;amp;");
  CHECK(escaped("größe 任务") == "größe 任务");
  CHECK(escaped(std::string("a\0\x1b\xff", 4)) == "a\\x00\\x1b\\xff");
  CHECK(escaped("\uFFFF") == "\uFFFD");
}

TEST_CASE("any bytes are escaped to valid text, and cut to the width asked for") {
  virga::Rng rng(1);
  for (int trial = 0; trial < 300; ++trial) {
    std::string text;
    for (std::size_t size = rng.below(40); size > 0; --size)
      text += rng.chance(0.2) ? "任" : std::string(1, static_cast<char>(rng.below(256)));
    const std::string safe = escaped(text);
    REQUIRE(safe.find_first_of(std::string("<>\"'\0\n\x1b", 7)) == std::string::npos);
    REQUIRE(virga::detail::formats::find_invalid_utf8(safe) == std::string::npos);
    const double width = rng.uniform(0, 300);
    REQUIRE(text_width(fitted(text, width)) <= width + 1e-9);
  }
}

TEST_CASE("a long name keeps both its ends") {
  const std::string cut = fitted("mProjectPP_with_a_long_middle_ID00042", 110);
  CHECK(cut.starts_with("mPro"));
  CHECK(cut.ends_with("00042"));
  CHECK(fitted("mProjectPP", 20).empty());
}

TEST_CASE("a difference has a sign unless it shows as zero") {
  CHECK(signed_text(Measure::share, -0.0001) == "0.0 %");
  CHECK(signed_text(Measure::share, -0.9999) == "−100.0 %");
  CHECK(signed_text(Measure::time, 2) == "+2 s");
  CHECK(signed_text(Measure::money, 0) == "$0.00");
}

TEST_CASE("an axis names the unit of its ticks") {
  const auto reads = [](Measure measure, double high) {
    Axis axis("A", measure, {0, high});
    axis.place(0, 100);
    return axis.ticks(50).back().label + " " + axis.title();
  };
  CHECK(reads(Measure::time, 0.01) == "10 A (ms)");
  CHECK(reads(Measure::time, 400) == "400 A (s)");
  CHECK(reads(Measure::time, 6000) == "100 A (min)");
  CHECK(reads(Measure::time, 36'000) == "10 A (h)");
  CHECK(reads(Measure::time, 864'000) == "10 A (days)");
  CHECK(reads(Measure::power, 4000) == "4 A (kW)");
  CHECK(reads(Measure::money, 0.004) == "0.004 A ($)");
  CHECK(reads(Measure::share, 1) == "100 A (%)");
  CHECK(reads(Measure::count, 1) == "1 A");
}

TEST_CASE("any range gets distinct ticks within it, no closer than asked") {
  virga::Rng rng(2);
  for (int trial = 0; trial < 300; ++trial) {
    const double low = std::pow(10.0, rng.uniform(-6, 7)) * (rng.chance(0.2) ? -1 : 1);
    const double high = low + (rng.chance(0.1) ? 0 : std::abs(low) * std::pow(10.0, rng.uniform(-12, 2)));
    Axis axis("A", rng.chance(0.5) ? Measure::time : Measure::plain, {low, high});
    axis.place(0, 600);
    const auto ticks = axis.ticks(50);
    CAPTURE(low, high);
    REQUIRE(ticks.size() >= 4);
    for (std::size_t i = 1; i < ticks.size(); ++i) {
      REQUIRE(axis(ticks[i].value) - axis(ticks[i - 1].value) >= 49.9);
      REQUIRE(ticks[i].label != ticks[i - 1].label);
    }
  }
}

TEST_CASE("a wide spread gets a logarithmic axis that says so") {
  Axis axis = Axis::for_spread("Cost", Measure::money, {1, 100});
  axis.place(0, 600);
  CHECK(axis.title() == "Cost ($, log scale)");
  CHECK(axis(10) == near(300));
  CHECK(Axis::for_spread("Cost", Measure::money, {0, 100}).title() == "Cost ($)");
}

TEST_CASE("a chart refuses a width that it cannot be laid out in") {
  const virga::report::Chart chart("", "", [](Canvas&) { return 10.0; });
  CHECK(has(chart.svg(300), "width='300' height='10'"));
  for (const double width : {-1.0, 100.0, 1e9, std::nan("")})
    CHECK_THROWS_WITH(chart.svg(width), says("from 280 to 4000"));
}

}  // namespace svg_tests
