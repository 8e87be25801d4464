// Saves a fragment database as JSON, and opens it again for the same workflow, cloud and job log.
#pragma once

#include <filesystem>
#include <ostream>
#include <string>
#include <utility>

#include <virga/forecast/database.hpp>
#include <virga/io/detail/fragment_json.hpp>
#include <virga/io/output_file.hpp>

namespace virga::io {

/// Saves the fragments' task times as JSON. Errors are not stored, so the file can be opened with any error
/// function.
inline void write_fragment_database(const forecast::Database& database, std::ostream& out) {
  detail::formats::write_fragments(database, out);
}

/// Saves the fragments to a file, which appears whole or not at all.
inline void write_fragment_database(const forecast::Database& database, const std::filesystem::path& path) {
  OutputFile file(path);
  write_fragment_database(database, file.stream());
  file.commit();
}

/// Opens saved fragments. It is an `InputError` if the file was made for another simulation. The number of
/// fragments and the seed are the file's, not those of `options`.
inline Loaded<forecast::Database> read_fragment_database(const std::filesystem::path& path,
                                                         const BasicSimulation& simulation,
                                                         const forecast::DatabaseOptions& options = {},
                                                         const ReadOptions& reading = {}) {
  return detail::formats::read_fragment_database(detail::formats::Source::open(path, reading), simulation,
                                                 options);
}

/// As `read_fragment_database`, from a file's content.
inline Loaded<forecast::Database> parse_fragment_database(std::string content,
                                                          const BasicSimulation& simulation,
                                                          const forecast::DatabaseOptions& options = {},
                                                          const ReadOptions& reading = {}) {
  return detail::formats::read_fragment_database({std::move(content), "", reading}, simulation, options);
}

}  // namespace virga::io
