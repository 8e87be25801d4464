// Contention and caps as the command line gives them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <virga/cloud/caps.hpp>
#include <virga/cloud/contention.hpp>
#include <virga/io/detail/text/spec_reader.hpp>

namespace virga::io {

/// Reads text such as "io_bandwidth=200MB/s,io_growth=0.5". The keys are the members of `Contention`, and one
/// that is left out keeps its value in `base`. "none" gives no contention at all.
inline Contention parse_contention(std::string_view text, Contention base = {}) {
  if (text == "none") return {};
  detail::formats::SpecReader spec("contention", text, false);
  spec.require_keys("io_bandwidth=200MB/s");
  spec.read("io_bandwidth", base.io_bandwidth).read("io_growth", base.io_growth);
  spec.read("node_slowdown", base.node_slowdown).read("io_queue", base.io_queue).finish();
  detail::validate(base, "contention");
  return base;
}

/// Changes one of the caps in `base`: "100" is the overall one, and "ALIGN=4" a type's. "none" in place of
/// either number lifts that cap.
inline TaskCaps parse_cap(std::string_view text, TaskCaps base = {}) {
  namespace formats = detail::formats;
  const std::size_t equals = text.rfind('=');
  const std::string_view value = formats::trim(text.substr(equals + 1));
  const auto cap = value == "none" ? 0 : formats::plain_number<std::size_t>(value);
  if (!cap || (*cap == 0 && value != "none"))
    detail::fail("cap ", formats::shown(text), ": give a whole number above 0 or none, as in 100 or ALIGN=4");
  if (equals == std::string_view::npos) {
    base.overall = *cap;
  } else if (const std::string type(formats::trim(text.substr(0, equals))); *cap > 0) {
    base.by_type[type] = *cap;
  } else {
    base.by_type.erase(type);
  }
  return base;
}

}  // namespace virga::io
