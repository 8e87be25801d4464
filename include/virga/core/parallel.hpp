// Sharing numbered jobs among threads.
#pragma once

#include <cstddef>
#include <functional>

#include <virga/core/detail/linkage.hpp>

namespace virga {

/// Told how much of a long job is done. It is only called on the thread that started the job.
using Progress = std::function<void(std::size_t done, std::size_t total)>;

namespace detail {

/// The threads to use for `jobs` jobs; 0 asks for all cores.
VIRGA_DECL std::size_t thread_count(std::size_t asked, std::size_t jobs);

/// Calls `job(index, worker)` for every index below `count`, with `worker` below `thread_count(threads,
/// count)`. If jobs throw, the exception of the lowest index is passed on, so errors too are the same on any
/// threads.
VIRGA_DECL void parallel_for(std::size_t count, std::size_t threads,
                             const std::function<void(std::size_t index, std::size_t worker)>& job,
                             const Progress& progress = {});

}  // namespace detail
}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/core/detail/parallel.ipp>
#endif
