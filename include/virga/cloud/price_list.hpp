// The VM types that a provider sells in one region.
#pragma once

#include <string>
#include <vector>

#include <virga/cloud/vm.hpp>

namespace virga {

/// The VM types on sale in one region. `io::read_price_list` reads one from a file.
struct PriceList {
  /// A type that the list names, but that cannot be simulated as it stands.
  struct LeftOut {
    std::string name{};    ///< The type, as the list spells it.
    std::string reason{};  ///< Such as "has no price in us-east-1".
  };

  std::string source{};             ///< The file that it came from.
  std::string region{};             ///< Where the prices hold, such as "us-east-1".
  std::vector<Vm> types{};          ///< Those that can be simulated, in the order of the list.
  std::vector<LeftOut> left_out{};  ///< The others, each with its reason.
};

}  // namespace virga
