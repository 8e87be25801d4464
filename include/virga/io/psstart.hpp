// Reads Kecskemeti's description of a workflow as parallel sections (Figure 5): PSSTART, VMDEF and VMSEQ.
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include <virga/cloud/vm.hpp>
#include <virga/io/detail/workflow/psstart_reader.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga::io {

/// A workflow in Kecskemeti's format of parallel sections, with its VMs. A VMSEQ's jobs are its last run of
/// compute activities. Those before them set the VM up, and are added to the first job. Transfers before the
/// jobs are the first one's input, and those after them the last one's output.
struct Psstart {
  Workflow<> workflow{};  ///< Job 3 of sequence 2 in section 1 is the task `s1_v2_j3`.
  std::vector<Vm> vms{};  ///< Each section's VMDEF. Its tasks ask for the same cores and memory.
};

/// Reads a PSSTART file's content, which errors call `name`. `parse_workflow` gives the workflow without its
/// VMs.
inline Loaded<Psstart> parse_psstart(std::string content, std::string name = {},
                                     const ReadOptions& options = {}) {
  detail::formats::Source source(std::move(content), std::move(name), options);
  auto [workflow, vms] = detail::formats::PsstartReader(source).read();
  return source.loaded(Psstart{std::move(workflow), std::move(vms)});
}

/// Reads a PSSTART file, with its VMs.
inline Loaded<Psstart> read_psstart(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return parse_psstart(detail::formats::read_bytes(path, options.limits), path.string(), options);
}

}  // namespace virga::io
