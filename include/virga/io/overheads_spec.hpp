// An engine's overheads as the command line gives them: "task_latency=1.7,dispatch_gap=1s".
#pragma once

#include <string_view>

#include <virga/cloud/overheads.hpp>
#include <virga/io/detail/text/spec_reader.hpp>

namespace virga::io {

/// Reads text such as "task_latency=1.7,dispatch_gap=1s". The keys are the members of `Overheads`, and one
/// that is left out keeps its value in `base`. "none" gives no overheads at all.
inline Overheads parse_overheads(std::string_view text, Overheads base = {}) {
  if (text == "none") return {};
  detail::formats::SpecReader spec("overheads", text, false);
  spec.require_keys("task_latency=2s");
  spec.read("task_latency", base.task_latency).read("startup", base.startup);
  spec.read("dispatch_gap", base.dispatch_gap).read("input_cost", base.input_cost);
  spec.read("staging_bandwidth", base.staging_bandwidth).read("poll_period", base.poll_period);
  spec.read("dispatches_per_poll", base.dispatches_per_poll).read("ready_delay", base.ready_delay);
  spec.finish();
  return base;
}

}  // namespace virga::io
