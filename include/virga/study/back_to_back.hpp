// Runs that follow one another on the same burstable VMs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/study/simulation.hpp>

namespace virga {

/// The settings of `back_to_back`.
struct BackToBackOptions {
  std::size_t runs = 20;   ///< How many follow one another.
  std::uint64_t seed = 1;  ///< Run `i` is replication `i` of this seed.
  Seconds pause{};  ///< The time between two runs. The VMs are idle and earn credits, and it is not billed.
};

/// Runs the workflow again and again on the same VMs, and gives the outcomes in order. Each run begins with
/// the credits that the one before has left. A VM that was given up or lost is a new one.
VIRGA_DECL std::vector<Outcome> back_to_back(const BasicSimulation& simulation,
                                             const BackToBackOptions& options = {});

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/back_to_back.ipp>
#endif
