// A workflow or a cloud as the command line and virga's files name it: a file, or something built in.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <virga/io/cloud_file.hpp>
#include <virga/io/detail/specs/built_in.hpp>
#include <virga/io/workflow_file.hpp>

namespace virga::io {

/// As `load_workflow`, but keeps the launches if `spec` is a workflow engine's trace. Any other workflow has
/// none.
inline Loaded<Pipeline> load_pipeline(std::string_view spec, const ReadOptions& options = {},
                                      const std::filesystem::path& base_folder = {}) {
  namespace formats = detail::formats;
  const std::string_view name = spec.substr(0, spec.find(':'));
  const auto path = formats::spec_as_path(spec, base_folder, name.find('.') != formats::npos);
  if (auto flow = formats::built_in_workflow(spec, path.has_value(), options.limits))
    return formats::built_in(Pipeline{std::move(*flow)}, spec, base_folder);
  if (path) return formats::read_any_pipeline(*path, options);
  detail::fail(
      "workflow ", formats::shown(spec), " is neither a file nor built in: ",
      detail::unknown_name("generator", name.substr(0, 120), formats::names_of(formats::named_generators)));
}

/// Gives the workflow that a command-line argument names: a file, a workflow engine's folder, or a generator
/// with an optional size, as in "wien2k:146". A relative path starts at `base_folder`.
inline Loaded<Workflow<>> load_workflow(std::string_view spec, const ReadOptions& options = {},
                                        const std::filesystem::path& base_folder = {}) {
  return detail::formats::workflow_of(load_pipeline(spec, options, base_folder));
}

/// As `load_cloud`, but also knows fleets such as "8xrecorded". `recorded` is that VM type: the `machine` of
/// a pipeline or a model.
inline Loaded<Cloud<>> load_cloud_with(const std::optional<Vm>& recorded, std::string_view spec,
                                       const ReadOptions& options = {},
                                       const std::filesystem::path& base_folder = {}) {
  namespace formats = detail::formats;
  std::string problem;
  if (std::optional<Cloud<>> cloud =
          formats::built_in_cloud(formats::trim(spec), recorded, options.prices.get(), problem)) {
    cloud->source = "cloud " + formats::shown(spec);
    formats::check_cloud(*cloud, options.limits);
    cloud->source.clear();
    return formats::built_in(std::move(*cloud), spec, base_folder);
  }
  const bool is_json = formats::lowered(spec).find(".json") != formats::npos;
  if (const auto path = formats::spec_as_path(spec, base_folder, is_json)) return read_cloud(*path, options);
  detail::fail("cloud ", formats::shown(spec),
               " is neither a file nor a fleet such as 16 or 8xt2.medium: ", problem);
}

/// Gives the cloud that a command-line argument names: "16" free one-core VMs, "unlimited", "lpds",
/// "8xt2.medium", "2xc5.large+4xt2.small", or a cloud file. A relative path starts at `base_folder`.
inline Loaded<Cloud<>> load_cloud(std::string_view spec, const ReadOptions& options = {},
                                  const std::filesystem::path& base_folder = {}) {
  return load_cloud_with(std::nullopt, spec, options, base_folder);
}

}  // namespace virga::io
