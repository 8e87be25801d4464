// The values of options.
#include <virga/io/quantity.hpp>

#include "program.hpp"

namespace cli {
namespace {

using virga::detail::formats::Dimension;

double amount_of_option(std::string_view text, const std::string& option, Dimension dimension) {
  try {
    return virga::detail::formats::parse_amount(text, dimension, option);
  } catch (const virga::InputError& error) {
    throw UsageError(error.what());
  }
}

}  // namespace

void read_value(const std::string& text, const std::string&, std::string& value) { value = text; }
void read_value(const std::string& text, const std::string&, std::filesystem::path& value) { value = text; }

void read_value(const std::string& text, const std::string& option, double& value) {
  const bool percent = text.ends_with('%');
  value = amount_of_option(text.substr(0, text.size() - (percent ? 1 : 0)), option, Dimension::number);
  if (percent) value /= 100;
}

void read_value(const std::string& text, const std::string& option, virga::Seconds& value) {
  value = virga::Seconds(amount_of_option(text, option, Dimension::time));
}

void read_value(const std::string& text, const std::string& option, virga::Bytes& value) {
  value = virga::Bytes(amount_of_option(text, option, Dimension::size));
}

void read_value(const std::string& text, const std::string& option, virga::BytesPerSecond& value) {
  value = text == "unlimited" ? virga::BytesPerSecond::unlimited()
                              : virga::BytesPerSecond(amount_of_option(text, option, Dimension::rate));
}

std::uint64_t read_whole(const std::string& text, const std::string& option, std::uint64_t least,
                         std::uint64_t most) {
  namespace formats = virga::detail::formats;
  // A seed has more digits than a double holds, so only forms such as 1e5 go through one.
  std::optional<std::uint64_t> whole = formats::plain_number<std::uint64_t>(text);
  const double number = formats::plain_number<double>(text).value_or(-1);
  if (!whole && text.find_first_of("eE") != std::string::npos && number >= 0 && number <= 0x1p53 &&
      number == std::floor(number)) {
    whole = static_cast<std::uint64_t>(number);
  }
  if (whole && *whole >= least && *whole <= most) return *whole;
  const bool most_matters = most < std::numeric_limits<std::uint64_t>::max() || number >= 0x1p53;
  throw UsageError(virga::detail::cat(option, " ", formats::shown(text), " is not a whole number from ",
                                      least, most_matters ? " to " + std::to_string(most) : " up"));
}

}  // namespace cli
