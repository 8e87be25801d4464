// Bandwidths as the command line gives them.
#pragma once

#include <algorithm>
#include <string_view>

#include <virga/cloud/file_bandwidth.hpp>
#include <virga/io/detail/text/strings.hpp>
#include <virga/io/quantity.hpp>

namespace virga::io {

/// Reads text such as "10kB=10kbit/s,4MB=40Mbit/s": sizes of files, each with the rate that it reaches.
/// "none" gives no points.
inline FileBandwidth parse_file_bandwidth(std::string_view text) {
  namespace formats = detail::formats;
  FileBandwidth curve;
  if (text == "none") return curve;
  for (std::string_view rest = text; !rest.empty();) {
    std::string_view rate = formats::take_until(rest, ',');
    if (rate.find('=') == std::string_view::npos)
      detail::fail("file bandwidth ", formats::shown(text),
                   ": write SIZE=RATE,..., as in 10kB=10kbit/s,4MB=40Mbit/s");
    const Bytes size = parse_size(formats::take_until(rate, '='), "a size of the file bandwidth");
    curve.points.push_back({size, parse_bandwidth(rate, "a rate of the file bandwidth")});
  }
  std::ranges::sort(curve.points, {}, &FileBandwidth::Point::size);
  detail::validate(curve, "file bandwidth");
  return curve;
}

}  // namespace virga::io
