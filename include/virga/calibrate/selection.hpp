// What cross-validation made of each model that a calibration tried.
#pragma once

#include <cstddef>
#include <string>

#include <virga/core/units.hpp>

namespace virga {

/// A noise family or a set of overheads that was tried.
struct CalibrationCandidate {
  std::string name{};          ///< The family, or the mechanisms of the set.
  std::size_t parameters = 0;  ///< How many numbers it fits. Fewer win a tie.
  double score = 0;            ///< Its mean loss on held-out data, or on the only run; lower is better.
  bool chosen = false;         ///< Whether the model has it.
  bool tied = false;           ///< Whether the data cannot tell it from the best.
};

}  // namespace virga
