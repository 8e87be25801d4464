// The settings of a simulation that are neither its cloud's nor a policy's.
#pragma once

#include <cstddef>

#include <virga/cloud/scene.hpp>
#include <virga/noise/policy.hpp>
#include <virga/schedule/erased.hpp>

namespace virga {

/// What happens when an attempt fails, by itself or with its VM.
struct Retries {
  std::size_t limit = 10;  ///< For each task. One failure more, and the replication has failed.
  Seconds delay{};         ///< Until the task is ready again.
};

}  // namespace virga
