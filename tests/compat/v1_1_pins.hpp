// Pins on what 1.1 added to the API. The macros and the short names are those of 1.0. A struct that gained
// members is listed whole, so that their places are held too.
#pragma once

#include <functional>
#include <map>
#include <string_view>

#include <virga/noise.hpp>

#include "v1_0_pins.hpp"

namespace v1_1 {

using namespace v1_0;

template <class T>
using ByName = std::map<Text, T, std::less<>>;

/// A user's task and VM types.
struct Job {
  Seconds runtime{};
};
struct Node {
  int cores = 1;
};

/// A user's noise that can be fitted and stored, with each kind of parameter.
struct Spikes {
  static constexpr std::string_view name = "spikes";
  double factor = 1;
  Seconds pause{};
  List<double> steps{};

  static Spikes fit(Span<Residual>) { return {}; }
  void parameters(auto& visit) {
    visit("factor", factor);
    visit("pause", pause);
    visit("steps", steps);
  }
  double on_compute(const BasicAttempt&, Rng&) const { return factor; }
};

}  // namespace v1_1
