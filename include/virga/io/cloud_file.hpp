// Reads the cloud file: VMs, network, billing, overheads and data centres, in JSON.
#pragma once

#include <filesystem>

#include <virga/cloud/cloud.hpp>
#include <virga/io/detail/cloud/cloud_json.hpp>

namespace virga::io {

/// Reads a cloud file, and checks it as a simulation would. An unknown key is an `InputError`.
inline Loaded<Cloud<>> read_cloud(const std::filesystem::path& path, const ReadOptions& options = {}) {
  namespace formats = detail::formats;
  formats::Source source = formats::Source::open(path, options);
  const formats::JsonDocument document(source);
  return source.loaded(formats::cloud_from_json(source, document.root(), options.prices.get()));
}

}  // namespace virga::io
