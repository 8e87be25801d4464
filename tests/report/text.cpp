#include <algorithm>
#include <cmath>
#include <sstream>
#include <string>
#include <vector>

#include <support/test.hpp>
#include <virga/core/rng.hpp>
#include <virga/report/text_distribution.hpp>
#include <virga/report/text_noise.hpp>

namespace test::terminal_text {

using namespace virga;
using namespace virga::report;
using detail::display_width;
using detail::printable;
using detail::SummaryTable;
using detail::TextTable;
using detail::wrapped;

TEST_CASE("Printable text keeps every script, and shows controls as escapes") {
  CHECK(printable("naïve 任务 задача 🙂") == "naïve 任务 задача 🙂");
  CHECK(printable("a\x1b[2J\r\n\t\x7f") == "a\\x1b[2J\\x0d\\x0a\\x09\\x7f");
  CHECK(printable("\u009b\u202e\u202c") == "\\u009b\\u202e\\u202c");
  CHECK(printable("caf\xe9 \xc0\x80 \xe4\xbb") == "caf\\xe9 \\xc0\\x80 \\xe4\\xbb");
}

TEST_CASE("A check of noise shows the hooks that there are, and names its faults") {
  const std::string text = noise_check_text({.on_vm = Distribution<>({1, 2}), .ignores_order = false});
  CHECK_THAT(text, says("on_vm  1.500") && !says("on_run") && says("same luck"));
  CHECK_THAT(noise_check_text({.repeats = false}), says("does not draw the same twice"));
}

TEST_CASE("Any bytes become UTF-8 without controls") {
  Rng rng(1);
  for (int trial = 0; trial < 500; ++trial) {
    std::string bytes(rng.below(12), ' ');
    for (char& c : bytes) c = static_cast<char>(rng.below(256));
    const std::string safe = printable(bytes);
    REQUIRE(detail::formats::find_invalid_utf8(safe) == std::string::npos);
    REQUIRE(std::none_of(safe.begin(), safe.end(), [](unsigned char c) { return c < 0x20 || c == 0x7f; }));
  }
}

TEST_CASE("A table lines up wide characters, marks and escapes") {
  CHECK(display_width("한글かな🙂") == 10);
  TextTable table;
  table.row({"name", "n"}).row({"任务", "100"}).row({"e\u0301", "2", "x"}).row({"\n"});
  CHECK(table.text() == "name    n\n任务  100\ne\u0301       2  x\n\\x0a\n");
}

TEST_CASE("Text wraps at spaces, under its indent") {
  CHECK(wrapped("one two three unbreakable-word", 9, 2) == "one two\n  three\n  unbreakable-word");
}

TEST_CASE("Figures are rounded before their unit is chosen") {
  const std::vector<std::pair<double, const char*>> durations{
      {0, "0 s"},          {0.0125, "12.5 ms"},   {0.9999, "1 s"},
      {45.34, "45.3 s"},   {99.96, "1 min 40 s"}, {119.7, "2 min"},
      {3599.6, "1 h"},     {11100, "3 h 5 min"},  {172799, "2 d"},
      {187200, "2 d 4 h"}, {-125, "-2 min 5 s"}};
  for (const auto& [seconds, text] : durations) CHECK(duration_text(Seconds(seconds)) == text);
  CHECK(size_text(999_B) == "999 B");
  CHECK(size_text(999'600_B) == "1 MB");
  CHECK(size_text(1_GiB) == "1.07 GB");
  CHECK(bandwidth_text(1_Gbps) == "125 MB/s");
  CHECK(bandwidth_text(BytesPerSecond::unlimited()) == "unlimited");
  CHECK(money_text(1234.5) == "$1,234.50");
  CHECK(money_text(-0.04641) == "-$0.0464");
  CHECK(fixed_text(-0.001, 1) == "0.0");
  CHECK(number_text(1e20) == "1e+20");
  CHECK(number_text(100) == "100");
  CHECK(count_text(1, "task") == "1 task");
  CHECK(count_text(1'000'000, "task") == "1,000,000 tasks");
}

TEST_CASE("A share is shown as none or all only if it is") {
  CHECK(percent_text(0) == "0.0 %");
  CHECK(percent_text(0.0001) == "< 0.1 %");
  CHECK(percent_text(0.953) == "95.3 %");
  CHECK(percent_text(0.9999) == "> 99.9 %");
  CHECK(percent_text(1) == "100.0 %");
}

TEST_CASE("A summary row gets a unit, and the digits that show its spread") {
  const Distribution<Seconds> times(std::vector<Seconds>{20h - 360s, 20h, 20h + 360s});
  CHECK(SummaryTable().row("t", times).row("none", Distribution<>()).text() ==
        "        mean    sd    min    5 %  median   95 %    max\n"
        "t (h)  20.00  0.10  19.90  19.91   20.00  20.09  20.10\n");
}

/// The count on each line, which follows its unit.
std::vector<std::size_t> counts_in(const std::string& histogram) {
  std::vector<std::size_t> counts;
  std::istringstream lines(histogram);
  for (std::string line; std::getline(lines, line);) {
    std::erase(line, ',');
    counts.push_back(
        std::stoul(line.substr(line.find_first_of("snh", line.find_first_of("0123456789")) + 1)));
  }
  return counts;
}

TEST_CASE("A histogram has round edges, and a far outlier does not flatten it") {
  std::vector<Seconds> times;
  times.reserve(101);
  for (int i = 0; i < 100; ++i) times.emplace_back(100.5 + i);
  times.emplace_back(1e6);
  const std::string text = histogram_text(Distribution<Seconds>(times));
  CHECK_THAT(text, says("100 to 110 s  10  █") && says("190 to 200 s  10  █") && says("from 200 s   1  █"));
}

TEST_CASE("A histogram counts every sample once, in a few lines, at any scale") {
  Rng rng(2);
  for (int trial = 0; trial < 200; ++trial) {
    const double scale = std::pow(10, rng.uniform(-9, 12));
    const double spread = std::pow(10, rng.uniform(-6, 0.5));
    std::vector<Seconds> times(1 + rng.below(100), Seconds(scale));
    const double share_alike = rng.uniform();
    for (Seconds& time : times) time *= rng.chance(share_alike) ? 1 : rng.lognormal(0, spread);
    times.emplace_back(scale * (1 + spread));
    const std::vector<std::size_t> counts = counts_in(histogram_text(Distribution<Seconds>(times)));
    std::size_t sum = 0;
    for (const std::size_t count : counts) sum += count;
    REQUIRE(sum == times.size());
    REQUIRE(counts.size() <= 22);
  }
  CHECK(histogram_text(Distribution<Seconds>(std::vector<Seconds>{0.1s + 0.2s, 0.3s})).empty());
  CHECK(histogram_text({}).empty());
}

}  // namespace test::terminal_text
