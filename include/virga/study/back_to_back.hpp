// Runs that follow one another on the same burstable VMs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/study/simulation.hpp>

namespace virga {

struct BackToBackOptions {
  std::size_t runs = 20;
  std::uint64_t seed = 1;
  Seconds pause{};  ///< Between two runs. The VMs are idle and earn credits, and it is not billed.
};

/// Each run begins with the credits that the one before has left. A VM that was given up or lost is a new
/// one.
VIRGA_DECL std::vector<Outcome> back_to_back(const BasicSimulation& simulation,
                                             const BackToBackOptions& options = {});

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/back_to_back.ipp>
#endif
