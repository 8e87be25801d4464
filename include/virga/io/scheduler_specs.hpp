// Schedulers and autoscalers by name: "heft", "late:copy_share=0.2", "pooling:idle=1".
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <virga/io/detail/specs/named_schedulers.hpp>

namespace virga::io {

/// Makes the policy that text such as "heft" or "late:copy_share=0.2" names. docs/command-line.md lists the
/// names and their parameters.
inline scheduler::Any parse_scheduler(std::string_view spec) {
  return read_policy("scheduler", spec, detail::formats::named_schedulers());
}

/// Makes the policy that text such as "pooling:idle=1" names. "none" gives a fixed fleet.
inline autoscaler::Any parse_autoscaler(std::string_view spec) {
  return read_policy("autoscaler", spec, detail::formats::named_autoscalers());
}

/// What `parse_scheduler` accepts before the colon.
inline std::vector<std::string> scheduler_names() { return names_of(detail::formats::named_schedulers()); }
/// What `parse_autoscaler` accepts before the colon.
inline std::vector<std::string> autoscaler_names() { return names_of(detail::formats::named_autoscalers()); }

}  // namespace virga::io
