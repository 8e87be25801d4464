// Times, sizes, rates and power, written with or without a unit.
#pragma once

#include <string_view>

#include <virga/core/units.hpp>
#include <virga/io/detail/text/quantity_parser.hpp>

namespace virga::io {

/// Reads "90", "90s", "1.5 h", "1h 30min" or "1:30:00". A bare number is seconds. An error calls the text
/// `what`.
inline Seconds parse_duration(std::string_view text, std::string_view what = "the time") {
  return Seconds(detail::formats::parse_amount(text, detail::formats::Dimension::time, what));
}

/// Reads "1024", "1.5 GB", "4GiB", or Slurm's "4G", which is 4 GiB. A bare number is bytes.
inline Bytes parse_size(std::string_view text, std::string_view what = "the size") {
  return Bytes(detail::formats::parse_amount(text, detail::formats::Dimension::size, what));
}

/// Reads "1e6", "20 MiB/s" or "250 Mbit/s". A bare number is bytes per second.
inline BytesPerSecond parse_bandwidth(std::string_view text, std::string_view what = "the bandwidth") {
  return BytesPerSecond(detail::formats::parse_amount(text, detail::formats::Dimension::rate, what));
}

}  // namespace virga::io
