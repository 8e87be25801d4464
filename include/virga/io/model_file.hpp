// Reads and writes the model file.
#pragma once

#include <filesystem>
#include <string>

#include <virga/calibrate/model.hpp>
#include <virga/io/detail/runs/model_json.hpp>
#include <virga/io/output_file.hpp>

namespace virga::io {

/// A file that `write_model` or `virga calibrate` wrote.
inline Loaded<Model> read_model(const std::filesystem::path& path, const ReadOptions& options = {}) {
  auto source = detail::formats::Source::open(path, options);
  return source.loaded(detail::formats::read_model(source));
}

/// The content of a model file, which reads back exactly.
inline std::string model_text(const Model& model) {
  return detail::formats::json_text(detail::formats::model_to_json(model));
}

/// The file appears whole or not at all.
inline void write_model(const Model& model, const std::filesystem::path& path) {
  write_file(path, model_text(model));
}

}  // namespace virga::io
