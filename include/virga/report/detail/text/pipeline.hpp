// What the text and the page of a pipeline's launches share.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <virga/io/launch.hpp>
#include <virga/report/human.hpp>

namespace virga::detail {

inline std::string machine_text(const Vm& machine) {
  const bool is_limited = machine.memory < Bytes::unlimited();
  return count_text(static_cast<std::size_t>(machine.cores), "core") +
         (is_limited ? " and " + size_text(machine.memory) : "");
}

inline std::string edges_text(const io::EdgeSources& edges) {
  std::string counts;
  for (const auto& [count, basis] : {std::pair(edges.logged, "recorded by the engine"),
                                     {edges.by_tags, "by tags"},
                                     {edges.by_process, "from whole processes"},
                                     {edges.by_timing, "by timing"}}) {
    if (count > 0) counts += cat(counts.empty() ? "" : ", ", count_text(count), " ", basis);
  }
  const bool is_inferred = edges.by_tags + edges.by_process + edges.by_timing > 0;
  return cat(counts.empty() ? "none" : counts, !edges.dag.empty() ? "; along " + edges.dag
                                               : is_inferred      ? "; without a DAG file"
                                                                  : "");
}

/// "12 min 3 s on 4xrecorded, 2 failed attempts".
inline std::string launch_text(const io::Launch& launch, const Vm& recorded) {
  const Vm& machine = launch.fleet.groups().at(0).vm;
  const std::size_t count = launch.fleet.vm_count();
  using Status = io::TracedStatus;
  std::string text =
      cat(launch.makespan ? duration_text(*launch.makespan) : "an unknown time", " on ",
          machine == recorded ? cat(count, "x", io::recorded_type)
                              : cat(count_text(count, "machine"), " of ", machine_text(machine)));
  for (const auto& [status, noun] : {std::pair(Status::cached, "cached task"),
                                     {Status::failed, "failed attempt"},
                                     {Status::ignored, "ignored failure"},
                                     {Status::unfinished, "unfinished attempt"}}) {
    if (launch.count(status) > 0) text += ", " + count_text(launch.count(status), noun);
  }
  return text + (launch.cut_short ? "; it did not finish" : "");
}

/// What a trace adds to the lines on its workflow. Of many launches, the last ones are listed.
inline std::vector<std::pair<std::string, std::string>> pipeline_lines(const io::Pipeline& pipeline) {
  constexpr std::size_t most_launches = 12;
  std::vector<std::pair<std::string, std::string>> lines{
      {"Edges found", edges_text(pipeline.edges)},
      {"Recorded", launch_text(pipeline.main_launch(), pipeline.machine())},
      {"Machine",
       machine_text(pipeline.machine()) +
           (pipeline.machine_is_guessed ? ", for the whole fleet" : "; " + pipeline.machine_source)}};
  const std::size_t count = pipeline.launches.size();
  if (count == 1) return lines;
  lines.emplace_back("Launches", count_text(count) + "; the tasks' times are means over them");
  const std::string& main = pipeline.main_launch().source;
  std::size_t shared = main.rfind('/') + 1;  // The folder that all are in.
  for (const io::Launch& launch : pipeline.launches) {
    const auto alike =
        static_cast<std::size_t>(std::ranges::mismatch(main, launch.source).in1 - main.begin());
    shared = std::min(shared, main.substr(0, alike).rfind('/') + 1);
  }
  for (std::size_t index = count - std::min(count, most_launches); index < count; ++index) {
    const io::Launch& launch = pipeline.launches[index];
    lines.emplace_back("", cat(launch.source.substr(shared), ": ", launch_text(launch, pipeline.machine())));
  }
  return lines;
}

/// Without as many of its subworkflows as it takes to fit.
inline std::string short_process_name(std::string_view name, std::size_t most = 44) {
  while (name.size() > most && name.find(':') != std::string_view::npos)
    name.remove_prefix(name.find(':') + 1);
  return std::string(name);
}

}  // namespace virga::detail
