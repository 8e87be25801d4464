// Reads and writes the model file.
#pragma once

#include <array>
#include <filesystem>
#include <string>

#include <virga/calibrate/model.hpp>
#include <virga/io/detail/runs/model_json.hpp>
#include <virga/io/output_file.hpp>
#include <virga/noise/resampled.hpp>

namespace virga::io {

/// Reads a model whose noise may be a policy of your own. Name each policy that it may be:
/// `read_model<Spikes>(path)`.
template <class Policy, class... Others>
Loaded<Model> read_model(const std::filesystem::path& path, const ReadOptions& options = {}) {
  const std::array families{noise_family<Policy>(), noise_family<Others>()...,
                            noise_family<noise::Resampled>()};
  auto source = detail::formats::Source::open(path, options);
  return source.loaded(detail::formats::read_model(source, families));
}

/// Reads a file that `write_model` or `virga calibrate` wrote. If its noise is not a shipped one, that is an
/// `InputError` that names the policy.
inline Loaded<Model> read_model(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return read_model<noise::Resampled>(path, options);
}

/// The content of a model file, which reads back exactly.
inline std::string model_text(const Model& model) {
  return detail::formats::json_text(detail::formats::model_to_json(model));
}

/// Saves a model as JSON. The file appears whole or not at all.
inline void write_model(const Model& model, const std::filesystem::path& path) {
  write_file(path, model_text(model));
}

}  // namespace virga::io
