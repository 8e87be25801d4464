// What a calibration took the engine's overheads from.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include <virga/calibrate/estimators.hpp>
#include <virga/calibrate/fitted_noise.hpp>
#include <virga/calibrate/selection.hpp>
#include <virga/study/simulation.hpp>

namespace virga {

/// The evidence from which a calibration took the engine's overheads.
enum class OverheadsFrom : std::uint8_t {
  nothing,    ///< No run has a makespan or start times, so the overheads are left at 0.
  makespans,  ///< Only the lengths of whole runs.
  starts,     ///< The start times of tasks, which carry over best to other fleets.
};

/// The enumerator's name, as JSON output has it.
constexpr std::string_view name_of(OverheadsFrom source) {
  return std::array{"nothing", "makespans", "starts"}[static_cast<std::size_t>(source)];
}

}  // namespace virga
