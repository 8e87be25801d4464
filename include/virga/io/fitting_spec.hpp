// The inputs of Kecskemeti's Algorithm 1 as the command line gives them.
#pragma once

#include <string_view>

#include <virga/forecast/fitting.hpp>
#include <virga/io/detail/text/spec_reader.hpp>

namespace virga::io {

/// Reads text such as "P=50,S=500". The keys are the members of `forecast::FittingOptions`, or the paper's P,
/// I, S and Pi.
inline forecast::FittingOptions parse_fitting(std::string_view text) {
  forecast::FittingOptions fitting;
  detail::formats::SpecReader spec("fitting", text, false);
  spec.require_keys("P=50,S=500");
  spec.read("p", fitting.evaluations).read("i", fitting.rounds).read("s", fitting.window);
  spec.read("pi", fitting.precision).read("Π", fitting.precision);
  spec.read("evaluations", fitting.evaluations).read("rounds", fitting.rounds);
  spec.read("window", fitting.window).read("precision", fitting.precision);
  spec.read("secondary_window", fitting.secondary_window).read("filtered", fitting.filtered);
  spec.read("random_filter", fitting.random_filter).finish();
  detail::validate(fitting);
  return fitting;
}

}  // namespace virga::io
