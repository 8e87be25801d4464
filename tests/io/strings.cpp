#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <string>

#include <support/test.hpp>

#include <virga/io/detail/text/strings.hpp>

namespace test::io_strings {

using namespace virga::detail::formats;
using Double = std::numeric_limits<double>;

TEST_CASE("The stand-in for from_chars rounds as the compiler does") {
  CHECK(plain_double_by_strtod("0.1") == 0.1);
  CHECK(plain_double_by_strtod("-.5E+1") == -5.0);
  CHECK(plain_double_by_strtod("12.") == 12.0);
  CHECK(plain_double_by_strtod("9007199254740993") == 0x1p53);  // A tie goes to the even neighbour.
  CHECK(plain_double_by_strtod("9007199254740993.0000000001") == 0x1p53 + 2);
  CHECK(plain_double_by_strtod("1.7976931348623157e308") == Double::max());
  CHECK(plain_double_by_strtod("5e-324") == Double::denorm_min());
  CHECK(plain_double_by_strtod("0e99999999999999999999") == 0.0);
  CHECK(plain_double_by_strtod("-Infinity") == -Double::infinity());
  CHECK(std::isnan(plain_double_by_strtod("NaN(a_1)").value_or(0)));
  CHECK(std::signbit(plain_double_by_strtod("-0").value_or(0)));
}

TEST_CASE("The stand-in for from_chars refuses what only strtod takes, and what is out of range") {
  for (const char* const text : {"", "-", ".", "+1", " 1", "1 ", "0x10", "1,5", "1e", "1e+-2", "e5", "nan(",
                                 "infinit", "1e309", "1e-400", "1e99999999999999999999"}) {
    CAPTURE(text);
    CHECK_FALSE(plain_double_by_strtod(text));
  }
}

TEST_CASE("The stand-in for from_chars reads back every double that is written") {
  std::mt19937_64 bits(1);
  for (int i = 0; i < 20'000; ++i) {
    const auto value = std::bit_cast<double>(bits());
    if (!std::isnan(value)) REQUIRE(plain_double_by_strtod(exact_text(value)) == value);
  }
}

#ifdef __cpp_lib_to_chars
TEST_CASE("The stand-in for from_chars agrees with it on any mix of a number's parts") {
  constexpr std::array parts{"0", "1", "17",  "308", "324", ".", "e", "E",
                             "-", "+", "inf", "nan", "(",   ")", "x"};
  std::mt19937_64 bits(1);
  for (int i = 0; i < 100'000; ++i) {
    std::string text;
    for (int part = 0; part <= i % 6; ++part) text += parts[bits() % parts.size()];
    const auto expected = plain_number<double>(text);
    const auto found = plain_double_by_strtod(text);
    CAPTURE(text);
    REQUIRE(found.has_value() == expected.has_value());
    if (expected && !std::isnan(*expected)) REQUIRE(found == expected);
  }
}
#endif

TEST_CASE("Ill-formed UTF-8 is found at the first byte of its sequence") {
  CHECK(find_invalid_utf8("aé€\U0010FFFF") == npos);
  // A stray trail, overlong forms, a surrogate, a code past U+10FFFF, a missing trail, and a cut.
  for (const char* const bytes :
       {"\x80", "\xc0\xaf", "\xe0\x9f\xbf", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xc3z", "\xe2\x82"}) {
    CHECK(find_invalid_utf8(std::string("é") + bytes) == 2);
  }
}

}  // namespace test::io_strings
