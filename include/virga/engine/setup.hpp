// The settings of a simulation that are neither its cloud's nor a policy's.
#pragma once

#include <cstddef>

#include <virga/cloud/scene.hpp>
#include <virga/noise/policy.hpp>
#include <virga/schedule/erased.hpp>

namespace virga {

/// What happens when an attempt fails, by itself or with its VM.
struct Retries {
  /// The most retries of each task. One failure more, and the replication has failed.
  std::size_t limit = 10;
  Seconds delay{};  ///< The time from a failure until the task is ready again.
};

}  // namespace virga
