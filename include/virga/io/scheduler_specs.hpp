// Schedulers and autoscalers by name: "heft", "late:copy_share=0.2", "pooling:idle=1".
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <virga/io/detail/specs/named_schedulers.hpp>

namespace virga::io {

/// docs/command-line.md lists the names and their parameters.
inline scheduler::Any parse_scheduler(std::string_view spec) {
  return read_policy("scheduler", spec, detail::formats::named_schedulers());
}

/// "none" gives a fixed fleet.
inline autoscaler::Any parse_autoscaler(std::string_view spec) {
  return read_policy("autoscaler", spec, detail::formats::named_autoscalers());
}

inline std::vector<std::string> scheduler_names() { return names_of(detail::formats::named_schedulers()); }
inline std::vector<std::string> autoscaler_names() { return names_of(detail::formats::named_autoscalers()); }

}  // namespace virga::io
