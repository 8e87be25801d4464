// Noise policies by name: "uniform:0.1", "noisiness:wien2k/8xt2.medium", "instability:failures=0".
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <virga/io/detail/specs/named_noises.hpp>

namespace virga::io {

/// Makes the policy that text such as "uniform:0.1" names. It draws the same as that policy written in code.
/// docs/command-line.md lists the parameters.
inline noise::Any parse_noise(std::string_view spec) {
  return read_policy("noise", spec, detail::formats::named_noises());
}

/// What a user should know of a noise that `parse_noise` accepts: the figures that its preset lacks.
inline std::vector<std::string> noise_warnings(std::string_view spec) {
  detail::formats::SpecReader reader("noise", spec);
  std::string preset;
  if (reader.name() == "noisiness") reader.read("preset", preset);
  if (preset.empty() || detail::formats::plain_number<double>(preset)) return {};
  std::string missing;
  for (const std::string& key : noise::Noisiness::preset_gaps(detail::formats::lowered(preset))) {
    std::optional<double> given;
    reader.read(key, given);
    if (!given) missing += (missing.empty() ? "" : " and ") + key;
  }
  if (missing.empty()) return {};
  return {detail::cat("noise ", detail::formats::shown(spec),
                      ": the transfer noise is not known in full, so ", missing,
                      " will be 0. On t2 types the paper has ft from 0.21 to 0.29, and ft_sd from 0.03 to "
                      "0.10; give yours after a comma")};
}

/// What `parse_noise` accepts before the colon.
inline std::vector<std::string> noise_names() { return names_of(detail::formats::named_noises()); }

}  // namespace virga::io
