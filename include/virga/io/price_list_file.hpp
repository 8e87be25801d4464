// Reads VM types and their prices from a list in SkyPilot's layout.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

#include <virga/io/detail/cloud/price_list_reader.hpp>

namespace virga::io {

/// Reads the content of a price list in SkyPilot's layout, which errors call `name`. Without a `region`, it
/// takes the only one, or else us-east-1. A type has the prices of its cheapest zones, and speed 1.
inline Loaded<PriceList> parse_price_list(std::string content, std::string_view region = {},
                                          std::string name = {}, const ReadOptions& options = {}) {
  detail::formats::Source source(std::move(content), std::move(name), options);
  PriceList list = detail::formats::PriceListReader(source).read(region);
  return source.loaded(std::move(list));
}

/// Reads a file as `parse_price_list` does its content. As `ReadOptions::prices`, the list gives clouds their
/// VM types.
inline Loaded<PriceList> read_price_list(const std::filesystem::path& path, std::string_view region = {},
                                         const ReadOptions& options = {}) {
  return parse_price_list(detail::formats::read_bytes(path, options.limits), region, path.string(), options);
}

}  // namespace virga::io
