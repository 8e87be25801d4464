// Schedulers and autoscalers by name: "heft", "late:copy_share=0.2", "pooling:idle=1".
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <virga/io/detail/text/spec_reader.hpp>
#include <virga/schedule/afap.hpp>
#include <virga/schedule/asap.hpp>
#include <virga/schedule/creation_priority.hpp>
#include <virga/schedule/data_aware.hpp>
#include <virga/schedule/erased.hpp>
#include <virga/schedule/heft.hpp>
#include <virga/schedule/late.hpp>
#include <virga/schedule/max_min.hpp>
#include <virga/schedule/min_min.hpp>
#include <virga/schedule/peft.hpp>
#include <virga/schedule/pooling.hpp>
#include <virga/schedule/random_cloning.hpp>
#include <virga/schedule/round_robin.hpp>
#include <virga/schedule/threshold.hpp>
#include <virga/schedule/vm_per_sequence.hpp>

namespace virga::detail::formats {

template <class Policy>
scheduler::Any read_plain_scheduler(SpecReader& spec) {
  spec.finish();
  return Policy();
}

template <class Policy>
scheduler::Any read_list_planner(SpecReader& spec) {
  Policy policy;
  spec.read("keep_order", policy.keep_order).finish();
  return policy;
}

inline scheduler::Any read_late(SpecReader& spec) {
  scheduler::LateOptions options;
  spec.read("copy_share", options.copy_share).read("slow_tasks", options.slow_tasks);
  spec.read("slow_vms", options.slow_vms).read("progress_error", options.progress_error).finish();
  return scheduler::Late(options);
}

inline std::vector<NamedPolicy<scheduler::Any>> named_schedulers() {
  return {{"greedy", read_plain_scheduler<scheduler::Greedy>},
          {"round-robin", read_plain_scheduler<scheduler::RoundRobin>},
          {"heft", read_list_planner<scheduler::Heft>},
          {"peft", read_list_planner<scheduler::Peft>},
          {"min-min", read_plain_scheduler<scheduler::MinMin>},
          {"max-min", read_plain_scheduler<scheduler::MaxMin>},
          {"data-aware", read_plain_scheduler<scheduler::DataAware>},
          {"late", read_late},
          {"random-cloning", read_plain_scheduler<scheduler::RandomCloning>},
          {"asap", read_plain_scheduler<scheduler::Asap>},
          {"afap", read_plain_scheduler<scheduler::Afap>},
          {"vm-per-sequence", read_plain_scheduler<scheduler::VmPerSequence>}};
}

template <class Policy>
autoscaler::Any read_thresholds(SpecReader& spec) {
  Policy policy;
  spec.read("interval", policy.interval)
      .read("window", policy.window)
      .read("low", policy.low)
      .read("high", policy.high);
  spec.read("initial", policy.initial).read("keep_checks", policy.keep_checks).finish();
  return policy;
}

inline autoscaler::Any read_pooling(SpecReader& spec) {
  autoscaler::Pooling policy;
  spec.read("idle", policy.idle).read("interval", policy.interval);
  spec.read("initial", policy.initial).read("keep_checks", policy.keep_checks).finish();
  return policy;
}

inline autoscaler::Any read_no_autoscaler(SpecReader& spec) {
  spec.finish();
  return {};
}

inline std::vector<NamedPolicy<autoscaler::Any>> named_autoscalers() {
  return {{"none", read_no_autoscaler},
          {"threshold", read_thresholds<autoscaler::Threshold>},
          {"creation-priority", read_thresholds<autoscaler::CreationPriority>},
          {"pooling", read_pooling}};
}

}  // namespace virga::detail::formats

namespace virga::io {

/// docs/command-line.md lists the names and their parameters.
inline scheduler::Any parse_scheduler(std::string_view spec) {
  detail::formats::SpecReader reader("scheduler", spec);
  return read_policy(reader, detail::formats::named_schedulers());
}

/// "none" gives a fixed fleet.
inline autoscaler::Any parse_autoscaler(std::string_view spec) {
  detail::formats::SpecReader reader("autoscaler", spec);
  return read_policy(reader, detail::formats::named_autoscalers());
}

inline std::vector<std::string> scheduler_names() { return names_of(detail::formats::named_schedulers()); }
inline std::vector<std::string> autoscaler_names() { return names_of(detail::formats::named_autoscalers()); }

}  // namespace virga::io
