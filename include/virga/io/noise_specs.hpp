// Noise policies by name: "uniform:0.1", "noisiness:wien2k/8xt2.medium", "instability:failures=0".
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <virga/io/detail/specs/named_noises.hpp>

namespace virga::io {

/// It gives the same samples as the policy written in code. docs/command-line.md lists the parameters.
inline noise::Any parse_noise(std::string_view spec) {
  return read_policy("noise", spec, detail::formats::named_noises());
}

inline std::vector<std::string> noise_names() { return names_of(detail::formats::named_noises()); }

}  // namespace virga::io
